import { may, reaches, type Principal } from '@cw/core/access/roles';
import { siteOfStateTopic } from '@cw/core/payload/topic';
import { isSparkplugTopic } from '@cw/core/sources/sparkplug/topic';
import { now } from '@cw/runtime/clock';
import { explainListenError, localUrl } from '@cw/runtime/listen';
import type { Log } from '@cw/runtime/log';
import type { Settings } from '@cw/runtime/settings';
import type { Listener } from '@cw/store/database/listener';
import type { TokenStore } from '@cw/store/tokens/tokens';
import { Aedes, type AuthenticateError, type Client, type PublishPacket } from 'aedes';
import { once } from 'node:events';
import type { AddressInfo, Server, Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { BuiltInHostSession } from './built-in-host-session';
import { GatewayConnection, type Receiver } from './gateway-connection';
import { mqttListener } from './listener';
import { MqttTransport, type Settle } from './mqtt-transport';

const MAX_CONNECTIONS = 20_000;
const [SERVER_UNAVAILABLE, BAD_CREDENTIALS] = [3, 4];

/** An MQTT 3.1.1 broker for gateways, whose password is a token. It passes nothing on from one client to another. */
export class BuiltInBroker extends MqttTransport {
  readonly host: BuiltInHostSession;
  private readonly server: Server;
  private readonly sockets = new Set<Socket>();
  private readonly senders = new WeakMap<Client, Principal>();
  private readonly signedIn = new Set<Client>();
  private readonly broker = new Aedes({
    connectTimeout: 10_000,
    maxClientsIdLength: 1000,
    queueLimit: 1000,
    authenticate: (client, name, password, done) => {
      // ThingsBoard gateways send their token as the user name, with no password.
      this.signIn(client, password?.length ? password.toString() : name).then(
        (known) => (known ? done(null, true) : done(refusal(BAD_CREDENTIALS), false)),
        () => done(refusal(SERVER_UNAVAILABLE), false),
      );
    },
    // This hook runs before the PUBACK, so holding it back until the commit makes PUBACK mean stored.
    authorizePublish: (client, { topic, payload }, done) => this.receive(client, topic, payload as Buffer, done),
    // At QoS 0 nothing piles up for a subscriber that has gone.
    authorizeSubscribe: (_client, subscription, done) => done(null, { ...subscription, qos: 0 }),
    authorizeForward: (client, packet) => (this.mayHear(client, packet) ? packet : null),
  });

  constructor(
    private readonly settings: Settings,
    private readonly tokens: TokenStore,
    listener: Listener,
    log: Log,
  ) {
    super();
    this.host = new BuiltInHostSession(settings.CW_SPARKPLUG_HOST_ID, this);
    const receiver: Receiver = {
      receive: (client, topic, payload, settle) => this.receive(client, topic, payload, settle),
      mustWait: (resume) => this.mustWait(resume),
      refused: ({ remoteAddress: from }) =>
        log.warn('Closed an MQTT connection that announced a packet over the limit', { from }),
    };
    this.server = mqttListener(settings, (socket) => new GatewayConnection(socket, this.broker, receiver));
    this.server.on('connection', (socket) => this.sockets.add(socket.once('close', () => this.sockets.delete(socket))));
    this.server.maxConnections = MAX_CONNECTIONS;
    listener.on('tokens', () => void this.dropRevoked().catch((error) => log.error(error, 'Could not check tokens')));
    // What clients publish has been stored by now. Routing and retaining it would only cost time and memory.
    const publish = this.broker.publish.bind(this.broker) as (...args: unknown[]) => void;
    this.broker.publish = ((packet: PublishPacket, from: unknown, done?: () => void) =>
      done ? done() : publish(packet, from)) as Aedes['publish'];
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
    await this.broker.listen();
    try {
      await once(this.server.listen(port, host), 'listening');
    } catch (error) {
      throw explainListenError(error, 'CW_MQTT_PORT', host, port);
    }
    this.announceConnection();
  }

  publish(topic: string, payload: Buffer, options: { qos: 0 | 1; retain: boolean }): Promise<void> {
    return new Promise((resolve, reject) => {
      if (!this.connected) return reject(new Error('The broker is not running.'));
      this.broker.publish({ cmd: 'publish', dup: false, topic, payload, ...options }, (error) =>
        error ? reject(error) : resolve(),
      );
    });
  }

  /** Every message comes here anyway. */
  async follow(): Promise<Set<string> | undefined> {
    return this.connected ? new Set() : undefined;
  }

  protected async disconnect(): Promise<void> {
    this.server.close();
    // The last acknowledgements are still on their way out.
    await sleep(20);
    await new Promise<void>((resolve) => this.broker.close(resolve));
    for (const socket of this.sockets) socket.destroy();
  }

  private async signIn(client: Client, token: string | undefined): Promise<boolean> {
    const sender = token && (await this.tokens.identify(token));
    if (!sender) return false;
    // Otherwise one site's gateway could throw out another's by taking its client id.
    client.id = `${sender.id}/${client.id}`;
    this.senders.set(client, sender);
    if (!client.closed) this.signedIn.add(client);
    client.conn.once('close', () => this.signedIn.delete(client));
    return true;
  }

  private receive(client: Client | null, topic: string, payload: Buffer, done: Settle): void {
    const sender = client && this.senders.get(client);
    if (!sender || !may(sender, 'send-readings')) return done(new Error('This token may not send readings.'));
    this.accept({ topic, payload, receivedAt: now(), retained: false, sender }, done);
  }

  private mayHear(client: Client, packet: Pick<PublishPacket, 'topic' | 'payload'>): boolean {
    const hearer = this.senders.get(client);
    if (!hearer) return false;
    const site = siteOfStateTopic(packet.topic);
    return site === undefined ? this.host.isFor(hearer, packet) : may(hearer, 'read') && reaches(hearer, site);
  }

  private async dropRevoked(): Promise<void> {
    const clients = [...this.signedIn].map((client) => ({ client, id: this.senders.get(client)?.id ?? '' }));
    if (clients.length === 0) return;
    const valid = await this.tokens.stillValid([...new Set(clients.map(({ id }) => id))]);
    for (const { client } of clients.filter(({ id }) => !valid.has(id))) {
      // An edge node that is thrown out must still be missed.
      const { will } = client as { will?: PublishPacket | null };
      if (will && isSparkplugTopic(will.topic) && will.topic.includes('/NDEATH/'))
        this.receive(client, will.topic, will.payload as Buffer, () => {});
      this.senders.delete(client);
      client.close();
    }
  }
}

function refusal(returnCode: number): AuthenticateError {
  return Object.assign(new Error('Not signed in.'), { returnCode });
}
