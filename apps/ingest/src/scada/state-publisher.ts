import { stateTopic } from '@cw/core/payload/topic';
import { Batcher } from '@cw/runtime/batcher';
import { Lifetime } from '@cw/runtime/lifetime';
import { Database } from '@cw/store/database/database';
import { allCouplingIds, couplingStates, type CouplingState } from '@cw/store/couplings/coupling-states';
import { couplingsWithEventsAfter, eventSpan } from '@cw/store/events/event-log';
import { Injectable } from '@nestjs/common';
import { setTimeout as sleep } from 'node:timers/promises';
import { MqttTransport } from '../mqtt/mqtt-transport';
import { statePayload } from './state';

/** At QoS 1, a message that the broker answers by hanging up would be sent again on every new connection. */
const RETAINED = { qos: 0, retain: true } as const;
const COUPLINGS_A_QUERY = 500;
const BETWEEN_ROUNDS_MS = 100;
const RETRY_MS = 2000;
/** A connection that is replaced this soon after our first write may have been closed because of it. */
const HUNG_UP_WITHIN_MS = 5000;
const LONGEST_PAUSE_MS = 3_600_000;

/** Keeps each coupling's state retained on the broker. It publishes from the database, so a lost change is made up for. */
@Injectable()
export class StatePublisher {
  private readonly rounds = new Batcher<void>(() => this.round());
  private readonly stale = new Set<string>();
  private readonly published = new Map<string, string>();
  private lastEventId = 0;
  private lookAtAll = true;
  private firstWriteAt?: number;
  private hangUps = 0;
  private pause?: NodeJS.Timeout;
  private stopped = false;

  constructor(
    private readonly database: Database,
    private readonly mqtt: MqttTransport,
    private readonly lifetime: Lifetime,
  ) {
    database.listener.on('events', () => this.wake());
    // A new coupling has no event, but it has a command.
    for (const subject of ['inbox', 'couplings'] as const) {
      database.listener.on(subject, (id) => {
        if (id === undefined) this.lookAtAll = true;
        else if (subject === 'couplings' || !this.published.has(id)) this.stale.add(id);
        else return;
        this.wake();
      });
    }
    mqtt.onConnected(() => this.startOver());
    lifetime.onStop(() => {
      this.stopped = true;
      clearTimeout(this.pause);
      return this.rounds.idle();
    });
  }

  /** Some brokers answer a forbidden write by hanging up. The readings share that connection, and matter more. */
  private startOver(): void {
    const hungUp = this.firstWriteAt !== undefined && performance.now() - this.firstWriteAt < HUNG_UP_WITHIN_MS;
    this.hangUps = hungUp ? this.hangUps + 1 : 0;
    this.firstWriteAt = undefined;
    // After the round that is under way, whose writes may have gone to the old connection.
    void this.rounds.idle().then(() => {
      this.published.clear();
      this.lookAtAll = true;
      this.wake();
    });
    if (this.hangUps < 2) return;
    const pauseMs = Math.min(1000 * 4 ** this.hangUps, LONGEST_PAUSE_MS);
    this.lifetime.log.warn('The broker hangs up after writes to cw/state/#. Allow them in its access rules', {
      pauseMs,
    });
    this.pauseFor(pauseMs);
  }

  private pauseFor(ms: number): void {
    clearTimeout(this.pause);
    this.pause = setTimeout(() => {
      this.pause = undefined;
      this.wake();
    }, ms).unref();
  }

  private wake(): void {
    void this.rounds.add();
  }

  private async round(): Promise<void> {
    if (this.stopped || this.pause || !this.mqtt.connected) return;
    try {
      const ids = await this.takeStale();
      for (let start = 0; start < ids.length; start += COUPLINGS_A_QUERY) {
        for (const state of await couplingStates(this.database, ids.slice(start, start + COUPLINGS_A_QUERY)))
          await this.publish(state);
      }
      await sleep(BETWEEN_ROUNDS_MS);
    } catch (error) {
      this.lifetime.log.debug('Could not publish the state of couplings', { reason: (error as Error).message });
      this.lookAtAll = true;
      if (!this.pause) this.pauseFor(RETRY_MS);
    }
  }

  private async takeStale(): Promise<string[]> {
    const { lookAtAll, lastEventId } = this;
    const named = [...this.stale];
    this.stale.clear();
    this.lookAtAll = false;
    this.lastEventId = (await eventSpan(this.database)).last;
    if (lookAtAll) return allCouplingIds(this.database);
    return [...new Set([...named, ...(await couplingsWithEventsAfter(this.database, lastEventId))])];
  }

  private async publish(state: CouplingState): Promise<void> {
    const payload = statePayload(state);
    const before = this.published.get(state.id);
    if (before === payload) return;
    this.firstWriteAt ??= performance.now();
    // An empty retained message removes what the broker kept under a former site.
    const formerSites = before === undefined ? state.sites : [(JSON.parse(before) as { site: string }).site];
    for (const site of formerSites.filter((former) => former !== state.site))
      await this.write(stateTopic(site, state.id), '');
    await this.write(stateTopic(state.site, state.id), payload);
    this.published.set(state.id, payload);
  }

  /** A write to a connection that breaks may never be answered. */
  private async write(topic: string, payload: string): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    const late = new Promise<never>((_, reject) => {
      timer = setTimeout(() => reject(new Error('The broker did not take the message.')), RETRY_MS);
    });
    await Promise.race([this.mqtt.publish(topic, Buffer.from(payload), RETAINED), late]).finally(() =>
      clearTimeout(timer),
    );
  }
}
