import { NATIVE_TOPICS } from '@cw/core/payload/topic';
import { THINGSBOARD_CALLS, thingsboardAnswer } from '@cw/core/sources/formats/thingsboard';
import { now } from '@cw/runtime/clock';
import type { Log } from '@cw/runtime/log';
import { shown, type Settings } from '@cw/runtime/settings';
import { StartupError } from '@cw/runtime/startup-error';
import type { SubscriptionLedger } from '@cw/store/sources/broker-subscriptions';
import { connect, ErrorWithReasonCode, type IPublishPacket, type MqttClient } from 'mqtt';
import { generate } from 'mqtt-packet';
import { MqttTransport } from './mqtt-transport';
import { PlantHostSession } from './plant-host-session';
import { plantLogin } from './plant-login';
import { Subscriptions } from './subscriptions';

/** Given to mqtt.js in place of success, it makes the library skip its own PUBACK and read on. */
const ACKNOWLEDGED_LATER = new Error('acknowledged after the commit');
/** How long a start waits for the first subscription before it goes on, not ready. */
const FIRST_CONNECTION_MS = 5000;
const REFUSED_CREDENTIALS = [4, 5];

/** Subscribes to the plant's own broker, with a session that keeps messages while this process is away. */
export class PlantBroker extends MqttTransport {
  readonly host: PlantHostSession;
  private client?: MqttClient;
  private subscriptions?: Subscriptions;
  private filters: string[] = [];
  private subscribed = false;
  private lastProblem = '';

  constructor(
    private readonly settings: Settings,
    private readonly ledger: SubscriptionLedger,
    private readonly log: Log,
  ) {
    super();
    this.host = new PlantHostSession(settings, log, ({ topic, payload, retain }, readOn) => {
      this.accept({ topic, payload: payload as Buffer, receivedAt: now(), retained: retain, toHost: true }, () => {});
      if (!this.mustWait(readOn)) readOn();
    });
  }

  get connected(): boolean {
    return this.subscribed;
  }

  get url(): string {
    return shown(this.settings.CW_MQTT_URL!);
  }

  start(): Promise<void> {
    const { settings } = this;
    const client = connect({
      ...plantLogin(settings),
      clientId: settings.CW_MQTT_CLIENT_ID,
      clean: false,
      reconnectPeriod: 500,
      reconnectOnConnackError: true,
    });
    this.client = client;
    const group = settings.CW_MQTT_SHARE_GROUP;
    this.subscriptions = new Subscriptions(client, group && `$share/${group}/`, this.ledger);
    client.handleMessage = (packet, next) => this.receive(client, packet, next);
    client.on('close', () => (this.subscribed = false));

    return new Promise((resolve, reject) => {
      setTimeout(resolve, FIRST_CONNECTION_MS).unref();
      client.on(
        'connect',
        () => void this.subscribe(client).then(resolve, (error: Error) => this.retry(client, error)),
      );
      client.on('error', (error) => {
        if (error instanceof ErrorWithReasonCode && REFUSED_CREDENTIALS.includes(error.code)) {
          reject(new StartupError(`${this.url} refused the login. Check CW_MQTT_USERNAME and CW_MQTT_PASSWORD.`));
        }
        this.report(error);
      });
    });
  }

  async publish(topic: string, payload: Buffer, options: { qos: 0 | 1; retain: boolean }): Promise<void> {
    if (!this.client?.connected) throw new Error("There is no connection to the plant's broker.");
    await this.client.publishAsync(topic, payload, options);
  }

  async follow(filters: string[]): Promise<Set<string> | undefined> {
    this.filters = filters;
    if (!this.subscribed) return undefined;
    return this.subscriptions!.follow([NATIVE_TOPICS, ...filters]).catch((error: unknown) => {
      if (this.subscribed) throw error;
      return undefined;
    });
  }

  protected async disconnect(): Promise<void> {
    await this.client?.endAsync(!this.client.connected);
  }

  /** On every connection, since the broker may have forgotten the session. */
  private async subscribe(client: MqttClient): Promise<void> {
    (client.stream as { setNoDelay?: () => void }).setNoDelay?.();
    const refused = await this.subscriptions!.follow([NATIVE_TOPICS, ...this.filters]);
    if (refused.has(NATIVE_TOPICS)) throw new Error(`The broker refused ${NATIVE_TOPICS}. Let this user read it.`);
    if (!client.connected) throw new Error('The connection was closed.');
    this.subscribed = true;
    this.lastProblem = '';
    this.announceConnection();
    this.log.info("Subscribed to the plant's broker", { url: this.url });
  }

  private receive(client: MqttClient, packet: IPublishPacket, next: (error?: Error) => void): void {
    // A message id means something only on the connection that delivered it.
    const { stream } = client;
    const { topic, payload, retain, qos, messageId } = packet;
    this.accept({ topic, payload: payload as Buffer, receivedAt: now(), retained: retain }, (error) => {
      if (error) stream.destroy();
      else if (qos === 1 && stream.writable) {
        stream.cork();
        stream.write(generate({ cmd: 'puback', messageId }));
        process.nextTick(() => stream.uncork());
      }
    });
    const reply = retain ? undefined : thingsboardAnswer(topic, payload as Buffer);
    if (reply && this.filters.includes(THINGSBOARD_CALLS)) client.publish(reply.topic, reply.payload, () => {});
    const readOn = (): void => next(ACKNOWLEDGED_LATER);
    if (!this.mustWait(readOn)) readOn();
  }

  private retry(client: MqttClient, error: Error): void {
    this.report(error);
    client.stream.destroy();
  }

  private report(error: Error): void {
    if (error.message === this.lastProblem) return;
    this.lastProblem = error.message;
    this.log.error(error, "Cannot subscribe to the plant's broker (CW_MQTT_URL); trying again", { url: this.url });
  }
}
