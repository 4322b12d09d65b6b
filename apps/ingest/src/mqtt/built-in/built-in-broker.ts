import { may, reaches, type Principal } from '@cw/core/access/roles';
import { siteOfStateTopic } from '@cw/core/payload/topic';
import { matches } from '@cw/core/sources/filters';
import { isSparkplugTopic } from '@cw/core/sources/sparkplug/topic';
import { Batcher } from '@cw/runtime/batcher';
import { now } from '@cw/runtime/clock';
import { explainListenError, localUrl } from '@cw/runtime/listen';
import type { Log } from '@cw/runtime/log';
import type { Settings } from '@cw/runtime/settings';
import type { Database } from '@cw/store/database/database';
import { BridgedMessages } from '@cw/store/sources/bridged-messages';
import type { TokenStore } from '@cw/store/tokens/tokens';
import { once } from 'node:events';
import type { AddressInfo, Server, Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { MqttTransport } from '../mqtt-transport';
import { BridgeCopies } from './bridge-copies';
import { BuiltInHostSession } from './built-in-host-session';
import { ClientSessions, type Will } from './client-sessions';
import { GatewayConnection, type Doorkeeper } from './gateway-connection';
import { mqttListener } from './listener';
import { CODE } from './reasons';
import { refusalLog } from './refusal-log';

const MAX_CONNECTIONS = 20_000;
const SAVE_COPIES_EVERY_MS = 1000;
const LAST_SAVE_MS = 2000;

/**
 * An MQTT broker for gateways, whose password is a token. It passes nothing on from one client to another: what they
 * publish is stored, and what they can subscribe to is the product's own.
 */
export class BuiltInBroker extends MqttTransport {
  readonly host: BuiltInHostSession;
  private readonly server: Server;
  private readonly sockets = new Set<Socket>();
  private readonly connections = new Set<GatewayConnection>();
  private readonly sessions = new ClientSessions((sender, will) => this.acceptWill(sender, will));
  private readonly retained = new Map<string, Buffer>();
  private readonly lookUps = new Map<string, Promise<Principal | undefined>>();
  private readonly bridgeCopies: BridgeCopies;
  private readonly copySaves: Batcher<void>;
  private copyTimer?: NodeJS.Timeout;

  constructor(
    private readonly settings: Settings,
    private readonly tokens: TokenStore,
    database: Database,
    log: Log,
  ) {
    super();
    this.host = new BuiltInHostSession(settings.CW_SPARKPLUG_HOST_ID, this);
    this.bridgeCopies = new BridgeCopies(new BridgedMessages(database));
    // What fails is saved the next time.
    this.copySaves = new Batcher<void>(() => this.bridgeCopies.save().catch(() => {}));
    const doorkeeper: Doorkeeper = {
      sessions: this.sessions,
      bridgeCopies: this.bridgeCopies,
      identify: (token) => this.identify(token),
      accept: (delivery, settle) => this.accept(delivery, settle),
      afterAccepted: (settle) => this.afterAccepted(settle),
      retained: (filter, hearer) => this.retainedFor(filter, hearer),
      fill: () => this.fill(),
      whenRoom: (resume) => this.mustWait(resume) || resume(),
      refused: refusalLog(log),
    };
    this.server = mqttListener(settings, (socket) => {
      const connection = new GatewayConnection(socket, doorkeeper);
      this.connections.add(connection);
      socket.once('close', () => this.connections.delete(connection));
    });
    this.server.on('connection', (socket) => this.sockets.add(socket.once('close', () => this.sockets.delete(socket))));
    this.server.maxConnections = MAX_CONNECTIONS;
    const checkTokens = (): void =>
      void this.dropRevoked().catch((error) => log.error(error, 'Could not check tokens'));
    database.listener.on('tokens', checkTokens);
  }

  get connected(): boolean {
    return this.server.listening;
  }

  get url(): string {
    return localUrl(
      this.settings.CW_TLS_CERT_FILE ? 'mqtts' : 'mqtt',
      this.settings.CW_HOST,
      (this.server.address() as AddressInfo).port,
    );
  }

  async start(): Promise<void> {
    const { CW_HOST: host, CW_MQTT_PORT: port } = this.settings;
    await this.bridgeCopies.load();
    try {
      await once(this.server.listen(port, host), 'listening');
    } catch (error) {
      throw explainListenError(error, 'CW_MQTT_PORT', host, port);
    }
    this.copyTimer = setInterval(() => void this.copySaves.add(), SAVE_COPIES_EVERY_MS).unref();
    this.announceConnection();
  }

  async publish(topic: string, payload: Buffer, { retain }: { qos: 0 | 1; retain: boolean }): Promise<void> {
    if (!this.connected) throw new Error('The broker is not running.');
    if (retain && payload.length === 0) this.retained.delete(topic);
    else if (retain) this.retained.set(topic, payload);
    const mayHear = this.audienceOf(topic, payload);
    for (const { sender, holder } of this.sessions.all()) if (mayHear(sender)) holder?.offer(topic, payload, retain);
  }

  /** Every message comes here anyway. */
  async follow(): Promise<Set<string> | undefined> {
    return this.connected ? new Set() : undefined;
  }

  protected async disconnect(): Promise<void> {
    this.server.close();
    clearInterval(this.copyTimer);
    for (const connection of this.connections)
      connection.close({ code: CODE.shuttingDown, message: 'The service is stopping.' });
    // The last acknowledgements are still on their way out.
    await sleep(20);
    for (const socket of this.sockets) socket.destroy();
    await Promise.race([this.copySaves.add(), sleep(LAST_SAVE_MS, undefined, { ref: false })]);
  }

  /** Those that ask while a look-up is under way share it, and so keep their order. */
  private identify(token: string): Promise<Principal | undefined> {
    if (!this.lookUps.has(token))
      this.lookUps.set(
        token,
        this.tokens.identify(token).finally(() => this.lookUps.delete(token)),
      );
    return this.lookUps.get(token)!;
  }

  private acceptWill(sender: Principal, { topic, payload }: Will): void {
    if (may(sender, 'send-readings') && !topic.startsWith('$SYS/'))
      this.accept({ topic, payload, receivedAt: now(), retained: false, sender }, () => {});
  }

  private retainedFor(filter: string, hearer: Principal): [string, Buffer][] {
    const topics = /[+#]/.test(filter) ? [...this.retained.keys()].filter((topic) => matches(filter, topic)) : [filter];
    return topics.flatMap((topic): [string, Buffer][] => {
      const payload = this.retained.get(topic);
      return payload && this.audienceOf(topic, payload)(hearer) ? [[topic, payload]] : [];
    });
  }

  private audienceOf(topic: string, payload: Buffer): (hearer: Principal) => boolean {
    const site = siteOfStateTopic(topic);
    if (site === undefined) return (hearer) => this.host.isFor(hearer, { topic, payload });
    return (hearer) => may(hearer, 'read') && reaches(hearer, site);
  }

  private async dropRevoked(): Promise<void> {
    // A token that is being looked up may have been read just before it was revoked.
    await Promise.allSettled(this.lookUps.values());
    const ids = new Set([...this.sessions.all()].map(({ sender }) => sender.id));
    if (ids.size === 0) return;
    const valid = await this.tokens.stillValid([...ids]);
    for (const session of [...this.sessions.all()].filter(
      ({ sender }) => ids.has(sender.id) && !valid.has(sender.id),
    )) {
      // An edge node that is thrown out must still be missed.
      const topic = session.will?.topic ?? '';
      if (!(isSparkplugTopic(topic) && topic.includes('/NDEATH/'))) session.will = undefined;
      session.holder?.close({ code: CODE.notAuthorized, message: 'The token has been revoked.' });
      this.sessions.end(session);
    }
  }
}
