import { HandlerTransport } from '@cw/runtime/handler-transport';
import { METRICS } from '@cw/runtime/metrics';
import type { Delivery } from '../delivery';
import type { HostSession } from './host-session';

export const MQTT = Symbol('mqtt');
export const DELIVERIES = 'deliveries';

/** Past either, senders are slowed until commits catch up. */
const MAX_WAITING_BYTES = 32 * 1024 * 1024;
const MAX_WAITING_MESSAGES = 20_000;

/** Called once for each delivery, in the order of arrival: without an error, it is stored and may be acknowledged. */
export type Settle = (error?: Error) => void;

/** A Nest transport that hands MQTT messages over in batches, and acknowledges them after the handler has ended. */
export abstract class MqttTransport extends HandlerTransport {
  private filling?: { deliveries: Delivery[]; settles: Settle[] };
  private settled = Promise.resolve();
  private waitingBytes = 0;
  private waitingMessages = 0;
  private readonly slowed = new Set<() => void>();
  private leaving = false;
  private closing = false;

  private readonly connectionHearers: (() => void)[] = [];

  constructor() {
    super(MQTT);
  }

  abstract readonly host: HostSession;
  abstract get connected(): boolean;
  /** Where gateways publish. */
  abstract get url(): string;
  abstract start(): Promise<void>;
  /** Resolves once the broker has the message; rejects while there is no connection. */
  abstract publish(topic: string, payload: Buffer, options: { qos: 0 | 1; retain: boolean }): Promise<void>;
  /** Receives these filters too from now on. Returns those that the broker refused; undefined while not connected. */
  abstract follow(filters: string[]): Promise<Set<string> | undefined>;
  protected abstract disconnect(): Promise<void>;

  /** Nest would only log a failure here, so connecting is left to `start`. */
  listen(started: () => void): void {
    started();
  }

  /** As the host's `follow`, except that the host stays offline once the transport is closing. */
  async followAsHost(filters: string[]): Promise<Set<string> | undefined> {
    return this.leaving ? undefined : this.host.follow(filters);
  }

  /** Tells Sparkplug edges to keep their data, takes nothing new, acknowledges what is under way, then disconnects. */
  async close(): Promise<void> {
    if (this.leaving) return;
    this.leaving = true;
    await this.host.follow([]);
    this.closing = true;
    this.flush();
    await this.settled;
    await this.disconnect();
  }

  /** Hears of every new connection, after which the broker may have lost its retained messages. */
  onConnected(hear: () => void): void {
    this.connectionHearers.push(hear);
  }

  protected announceConnection(): void {
    for (const hear of this.connectionHearers) hear();
  }

  protected accept(delivery: Delivery, settle: Settle): void {
    if (this.closing) return;
    if (!this.filling) {
      this.filling = { deliveries: [], settles: [] };
      setImmediate(() => this.flush());
    }
    this.filling.deliveries.push(delivery);
    this.filling.settles.push(settle);
    this.waitingBytes += delivery.payload.length;
    this.waitingMessages++;
  }

  /** Calls back in its turn: after all that has been accepted is settled, and before what is accepted later. */
  protected afterAccepted(settle: Settle): void {
    if (this.filling) this.filling.settles.push(settle);
    else this.settled = this.settled.then(() => settle());
  }

  /** The messages that wait for their commit, as a share of the limit. */
  protected fill(): number {
    return Math.max(this.waitingBytes / MAX_WAITING_BYTES, this.waitingMessages / MAX_WAITING_MESSAGES);
  }

  /** If the buffer is full, says so, and calls `resume` when there is room again. */
  protected mustWait(resume: () => void): boolean {
    if (!this.isFull()) return false;
    this.slowed.add(resume);
    return true;
  }

  private isFull(): boolean {
    return this.fill() > 1;
  }

  private flush(): void {
    if (!this.filling) return;
    const { deliveries, settles } = this.filling;
    this.filling = undefined;
    METRICS.waitingMessages.set(this.waitingMessages);
    const outcome = this.call(DELIVERIES, deliveries).then(
      () => undefined,
      (cause: unknown) => new Error('The message could not be stored.', { cause }),
    );
    this.settled = this.settled.then(async () => {
      const error = await outcome;
      for (const { payload } of deliveries) this.waitingBytes -= payload.length;
      this.waitingMessages -= deliveries.length;
      METRICS.waitingMessages.set(this.waitingMessages);
      if (!error) METRICS.messages.inc(deliveries.length);
      for (const settle of settles) settle(error);
      if (this.isFull()) return;
      const slowed = [...this.slowed];
      this.slowed.clear();
      for (const resume of slowed) resume();
    });
  }
}
