import type { Principal } from '@cw/core/access/roles';
import type { Socket } from 'node:net';
import type { ClientSession } from './client-sessions';
import { Conversation, type Broker, type Line } from './conversation';
import { PacedSocket, type Backlog } from './paced-socket';
import { MAX_CONNECT_BYTES, MAX_PACKET_BYTES, PacketFramer } from './packet-framer';
import { checkTopic, PacketReader, type ClientPacket, type Connect } from './packet-reader';
import { PacketWriter } from './packet-writer';
import { CODE, RETURN_CODES, Violation, type Reason } from './reasons';

const CONNECT_WITHIN_MS = 10_000;
/** For the last acknowledgements to be earned, and then for the client to close its side. */
const [LINGER_MS, HANG_UP_MS] = [10_000, 1000];
const MAX_CLIENT_ID_LENGTH = 1000;

export interface Doorkeeper extends Broker, Backlog {
  /** Undefined for a token that is not known. Connections with one token are answered in the order of their asking. */
  identify(token: string): Promise<Principal | undefined>;
  /** For the log. */
  refused(reason: Reason, from: string | undefined, session?: ClientSession): void;
}

/** One client's connection, from its first byte to its last. What it says once it is signed in is for `Conversation`. */
export class GatewayConnection implements Line {
  readonly writer: PacketWriter;
  private readonly input: PacedSocket;
  private readonly reader = new PacketReader();
  private readonly framer = new PacketFramer((bytes, start, body, end) => {
    if (!this.closed) this.take(this.reader.read(bytes, start, body, end));
  });
  private readonly connectTimer: NodeJS.Timeout;
  private readonly from?: string;
  private conversation?: Conversation;
  /** What has come while the token is looked up. A client need not wait for its CONNACK, and may even be gone by then. */
  private early?: { steps: (() => void)[]; bytes: number; resume?: () => void };
  private unreadable = false;
  private closed = false;

  constructor(
    private readonly socket: Socket,
    private readonly broker: Doorkeeper,
  ) {
    this.from = socket.remoteAddress;
    this.writer = new PacketWriter(socket);
    this.input = new PacedSocket(socket, broker, (bytes) => this.read(bytes));
    this.connectTimer = setTimeout(() => this.close(), CONNECT_WITHIN_MS).unref();
    const ended = (): void => this.inTurn(() => this.close());
    socket.on('end', ended).on('close', ended).on('error', ended);
  }

  /** Takes nothing more. What was taken is still acknowledged, and then an MQTT 5 client hears the reason. */
  close(reason?: Reason): void {
    if (this.closed) return;
    this.closed = true;
    const { socket, conversation } = this;
    clearTimeout(this.connectTimer);
    this.input.watch(0);
    if (reason && reason.code !== CODE.shuttingDown) this.broker.refused(reason, this.from, conversation?.session);
    const destroyAfter = (ms: number): void => {
      if (socket.destroyed) return;
      const timer = setTimeout(() => socket.destroy(), ms).unref();
      socket.once('close', () => clearTimeout(timer));
    };
    const hangUp = (): void => {
      this.writer.flush();
      if (reason) this.explain(reason);
      socket.end();
      destroyAfter(HANG_UP_MS);
    };
    if (!conversation) return hangUp();
    destroyAfter(LINGER_MS);
    conversation.end(hangUp);
  }

  private explain({ code: reasonCode, message }: Reason): void {
    const returnCode = RETURN_CODES.get(reasonCode);
    const hasReasons = this.writer.version === 5;
    if (this.conversation) return void (hasReasons && this.writer.send({ cmd: 'disconnect', reasonCode }, message));
    if (hasReasons || returnCode)
      this.writer.send({ cmd: 'connack', sessionPresent: false, reasonCode, returnCode }, message);
  }

  private read(bytes: Buffer): void {
    if (this.closed || this.unreadable) return;
    try {
      if (!this.framer.push(bytes)) {
        const limits = `${MAX_PACKET_BYTES} bytes, or ${MAX_CONNECT_BYTES} for CONNECT`;
        throw new Violation(CODE.packetTooLarge, `It announced a packet over the limit of ${limits}.`);
      }
    } catch (error) {
      this.unreadable = true;
      this.inTurn(() => this.fail(error));
    }
    const { early } = this;
    if (early && (early.bytes += bytes.length) > MAX_CONNECT_BYTES) early.resume ??= this.input.pause();
  }

  private take(packet: ClientPacket): void {
    if (this.conversation) this.conversation.hear(packet);
    else if (packet.cmd === 'connect') this.signIn(packet);
    else this.inTurn(() => this.conversation?.hear(packet));
  }

  private inTurn(step: () => void): void {
    if (this.early) this.early.steps.push(step);
    else step();
  }

  private signIn(connect: Connect): void {
    clearTimeout(this.connectTimer);
    this.writer.adopt(connect);
    checkConnect(connect);
    const early: GatewayConnection['early'] = (this.early = { steps: [], bytes: 0 });
    // ThingsBoard gateways send their token as the user name, with no password.
    const token = connect.password?.length ? connect.password.toString() : (connect.username ?? '');
    const answered = (sender: Principal | undefined, refusal: Reason): void => {
      this.early = undefined;
      try {
        if (!sender) this.close(refusal);
        else if (!this.closed) this.admit(connect, sender);
        for (const step of early.steps) if (!this.closed) step();
      } catch (error) {
        this.fail(error);
      }
      early.resume?.();
    };
    this.broker.identify(token).then(
      (sender) =>
        answered(sender, { code: CODE.badCredentials, message: 'The password must be a token that is in force.' }),
      () =>
        answered(undefined, { code: CODE.serverUnavailable, message: 'The token cannot be checked now. Try again.' }),
    );
  }

  private admit(connect: Connect, sender: Principal): void {
    this.conversation = new Conversation(connect, sender, this, this.broker);
    const { keepalive = 0 } = connect;
    const message = `Nothing has come for one and a half times the keep-alive of ${keepalive} s.`;
    this.input.watch(1500 * keepalive, () => this.close({ code: CODE.keepAliveTimeout, message }));
  }

  private fail(error: unknown): void {
    this.close(error instanceof Violation ? error : { code: CODE.unspecified, message: String(error) });
  }
}

function checkConnect({ clientId, clean, protocolVersion, properties, will }: Connect): void {
  if (clientId.length > MAX_CLIENT_ID_LENGTH || (clientId === '' && !clean && protocolVersion < 5)) {
    const message = `A client id has up to ${MAX_CLIENT_ID_LENGTH} characters, and a session that is kept needs one.`;
    throw new Violation(CODE.invalidClientId, message);
  }
  if (properties?.authenticationMethod !== undefined)
    throw new Violation(CODE.badAuthenticationMethod, 'Send a token as the password, and no authentication method.');
  if (properties?.receiveMaximum === 0 || properties?.maximumPacketSize === 0 || (will?.qos ?? 0) > 2)
    throw new Violation(CODE.protocolError, 'CONNECT has a limit of 0, or a will at QoS 3.');
  if (will) checkTopic(will.topic);
}
