import { may, type Principal } from '@cw/core/access/roles';
import { thingsboardAnswer } from '@cw/core/sources/formats/thingsboard';
import { now } from '@cw/runtime/clock';
import type { IDisconnectPacket, IPublishPacket, ISubscribePacket } from 'mqtt-packet';
import { randomUUID } from 'node:crypto';
import type { Delivery } from '../../delivery';
import type { Settle } from '../mqtt-transport';
import type { BridgeCopies, BridgeVisit } from './bridge-copies';
import type { ClientSession, ClientSessions, Holder } from './client-sessions';
import type { Subscription } from './client-subscriptions';
import { MAX_PACKET_BYTES } from './packet-framer';
import { MAX_TOPIC_ALIASES, type ClientPacket, type Connect, type Publish } from './packet-reader';
import type { Acknowledgement, PacketWriter } from './packet-writer';
import { CODE, reasonOf, Violation, type Reason } from './reasons';

/** Twice as many as there are packet identifiers. */
const MAX_OWED = 131_072;
const MAY_NOT_SEND = { code: CODE.notAuthorized, message: 'This token may not send readings.' };
const NOT_STORED = { code: CODE.unspecified, message: 'A message could not be stored. Connect and send it again.' };

export interface Broker {
  readonly sessions: ClientSessions;
  readonly bridgeCopies: BridgeCopies;
  accept(delivery: Delivery, settle: Settle): void;
  /** Calls back in its turn: after all that has been accepted is settled, and before what is accepted later. */
  afterAccepted(settle: Settle): void;
  retained(filter: string, hearer: Principal): [topic: string, payload: Buffer][];
}

export interface Line {
  readonly writer: PacketWriter;
  close(reason?: Reason): void;
}

/** Answers a signed-in client's packets. A message is acknowledged only once it is stored. */
export class Conversation implements Holder {
  readonly session: ClientSession;
  private readonly writer: PacketWriter;
  private readonly maySend: boolean;
  private readonly bridge?: BridgeVisit;
  /** Acknowledgements that wait for a commit. */
  private owed = 0;

  constructor(
    connect: Connect,
    private readonly sender: Principal,
    private readonly line: Line,
    private readonly broker: Broker,
  ) {
    const { clean = true, will } = connect;
    const clientId = connect.clientId || randomUUID();
    const { session, present } = broker.sessions.open(sender, clientId, clean, this);
    this.session = session;
    this.writer = line.writer;
    this.maySend = may(sender, 'send-readings');
    if (connect.bridgeMode || will?.topic.startsWith('$SYS/broker/connection/'))
      this.bridge = broker.bridgeCopies.visit(sender);
    const keptFor = clean || connect.protocolVersion === 5 ? 0 : Infinity;
    session.expiryS = connect.properties?.sessionExpiryInterval ?? keptFor;
    const delayS = will?.properties?.willDelayInterval ?? 0;
    session.will = will && { topic: will.topic, payload: Buffer.from(will.payload), delayS };
    const properties = {
      topicAliasMaximum: MAX_TOPIC_ALIASES,
      maximumPacketSize: MAX_PACKET_BYTES,
      sharedSubscriptionAvailable: false,
      ...(clientId !== connect.clientId && { assignedClientIdentifier: clientId }),
    };
    const sessionPresent = present && connect.protocolVersion > 3;
    this.writer.send({ cmd: 'connack', sessionPresent, returnCode: 0, reasonCode: CODE.success, properties });
  }

  /** Throws a Violation. */
  hear(packet: ClientPacket): void {
    switch (packet.cmd) {
      case 'publish':
        return this.receive(packet);
      case 'pubrel':
        return this.release(packet.messageId!);
      case 'pingreq':
        return this.writer.send({ cmd: 'pingresp' });
      case 'subscribe':
        return this.subscribe(packet);
      case 'unsubscribe': {
        const granted = this.session.subscriptions.remove(packet.unsubscriptions);
        return this.writer.send({ cmd: 'unsuback', messageId: packet.messageId, granted });
      }
      case 'disconnect':
        return this.disconnect(packet);
      // Nothing is sent above QoS 0. Some clients acknowledge it all the same.
      case 'puback':
      case 'pubcomp':
        return;
      default:
        throw new Violation(CODE.protocolError, `${packet.cmd.toUpperCase()} is out of place.`);
    }
  }

  offer(topic: string, payload: Buffer, retain: boolean): void {
    const subscriptions = this.session.subscriptions.matching(topic);
    if (subscriptions.length > 0)
      this.send(topic, payload, retain && subscriptions.some((one) => one.retainAsPublished), subscriptions);
  }

  close(reason: Reason): void {
    this.line.close(reason);
  }

  /** Gives up the session, and calls back once no acknowledgement is owed. */
  end(done: () => void): void {
    this.broker.sessions.leave(this.session);
    if (this.owed > 0) this.broker.afterAccepted(done);
    else done();
  }

  private receive(packet: Publish): void {
    const { topic, payload, qos, messageId: id } = packet;
    const { unreleased } = this.session;
    const answer = qos === 1 ? 'puback' : 'pubrec';
    if (!this.maySend) {
      if (qos === 0 || this.writer.version < 5) throw new Violation(MAY_NOT_SEND.code, MAY_NOT_SEND.message);
      return this.writer.acknowledge(answer, id, MAY_NOT_SEND);
    }
    if (qos === 2 && unreleased.has(id)) return this.acknowledgeInTurn('pubrec', id);
    if (qos === 2) unreleased.set(id, false);
    if (topic.startsWith('$SYS/')) return void (qos > 0 && this.acknowledgeInTurn(answer, id));

    const retained = packet.retain && this.bridge !== undefined && this.bridge.isCopy(packet);
    const delivery: Delivery = { topic, payload, receivedAt: now(), retained, sender: this.sender, refusal: undefined };
    this.owed++;
    this.broker.accept(delivery, (error) => {
      this.owed--;
      const reason = delivery.refusal && this.writer.version === 5 ? reasonOf(delivery.refusal) : undefined;
      // A PUBREC that reports a failure ends the exchange.
      if (qos === 2 && (error || (reason && reason.code >= CODE.unspecified))) unreleased.delete(id);
      else if (qos === 2 && unreleased.has(id)) unreleased.set(id, true);
      if (error) return this.failed();
      if (packet.retain) this.bridge?.stored(packet);
      if (qos > 0) this.writer.acknowledge(answer, id, reason);
    });
    const reply = thingsboardAnswer(topic, payload);
    if (reply) this.offer(reply.topic, reply.payload, false);
  }

  private failed(): void {
    this.session.failures++;
    this.close(NOT_STORED);
  }

  private release(id: number): void {
    const stored = this.session.unreleased.get(id);
    this.session.unreleased.delete(id);
    if (stored === false) return this.acknowledgeInTurn('pubcomp', id);
    const unknown = { code: CODE.packetIdNotFound, message: 'No message with this identifier waits for its release.' };
    this.writer.acknowledge('pubcomp', id, stored ? undefined : unknown);
  }

  /** For a packet that stores nothing itself, and must not be answered ahead of those before it. */
  private acknowledgeInTurn(cmd: Acknowledgement, id: number): void {
    if (this.owed > MAX_OWED) throw new Violation(CODE.quotaExceeded, 'Too many packets wait for their answers.');
    this.owed++;
    const { failures } = this.session;
    this.broker.afterAccepted(() => {
      this.owed--;
      if (this.session.failures > failures) this.close(NOT_STORED);
      else this.writer.acknowledge(cmd, id);
    });
  }

  private subscribe(packet: ISubscribePacket): void {
    const { codes, catchingUp } = this.session.subscriptions.add(packet);
    const granted = this.writer.version === 5 ? codes : codes.map((code) => Math.min(code, CODE.unspecified));
    this.writer.send({ cmd: 'suback', messageId: packet.messageId, granted });
    for (const subscription of catchingUp)
      for (const [topic, payload] of this.broker.retained(subscription.filter, this.sender))
        this.send(topic, payload, true, [subscription]);
  }

  private send(topic: string, payload: Buffer, retain: boolean, subscriptions: Subscription[]): void {
    const identifiers = subscriptions.flatMap(({ identifier }) => identifier ?? []);
    const properties = identifiers.length > 0 ? { subscriptionIdentifier: identifiers } : undefined;
    this.writer.send({ cmd: 'publish', topic, payload, qos: 0, dup: false, retain, properties } as IPublishPacket);
  }

  private disconnect({ reasonCode, properties }: IDisconnectPacket): void {
    const expiryS = properties?.sessionExpiryInterval ?? this.session.expiryS;
    if (expiryS > 0 && this.session.expiryS === 0)
      throw new Violation(CODE.protocolError, 'A session that was to end with its connection cannot be kept.');
    this.session.expiryS = expiryS;
    if (!reasonCode) this.session.will = undefined;
    this.line.close();
  }
}
