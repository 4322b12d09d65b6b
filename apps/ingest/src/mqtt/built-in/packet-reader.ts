import { parser, type IConnectPacket, type IPublishPacket, type Packet } from 'mqtt-packet';
import { isUtf8 } from 'node:buffer';
import { MAX_CONNECT_BYTES } from './packet-framer';
import { CODE, Violation } from './reasons';

export const MAX_TOPIC_ALIASES = 100;
/** Of a packet, all but a message's payload. */
const MAX_HEAD_BYTES = MAX_CONNECT_BYTES;
const [CONNECT, PUBLISH] = [1, 3];
const WILDCARD_OR_NUL = /[+#\0]/;

export interface Publish {
  cmd: 'publish';
  topic: string;
  payload: Buffer;
  qos: number;
  messageId: number;
  retain: boolean;
  dup: boolean;
}

export type Connect = IConnectPacket & { protocolVersion: 3 | 4 | 5; bridgeMode?: boolean };
export type ClientPacket = Publish | Connect | Exclude<Packet, IPublishPacket | IConnectPacket>;

/**
 * Reads one client's packets, with mqtt-packet. The head of a PUBLISH is read here, since the library would spend
 * longer on it than judging and storing take.
 */
export class PacketReader {
  private version = 0;
  private aliases?: Map<number, string>;
  private parsed?: Packet | Error;
  private readonly parser = parser()
    .on('packet', (packet) => (this.parsed ??= packet))
    .on('error', (error: Error) => (this.parsed = error));

  /** Takes a whole packet from the framer. Throws a Violation, after which nothing more may be read. */
  read(bytes: Buffer, start: number, body: number, end: number): ClientPacket {
    const type = bytes[start] >> 4;
    if ((type === CONNECT) !== (this.version === 0))
      throw new Violation(CODE.protocolError, 'CONNECT must be the first packet, and come only once.');
    if (type === PUBLISH) return this.publish(bytes, start, body, end);
    if (end - body > MAX_HEAD_BYTES) throw headTooLarge();
    const packet = this.parse(bytes.subarray(start, end)) as ClientPacket;
    if (packet.cmd === 'connect') this.version = packet.protocolVersion;
    else if (packet.messageId !== undefined) checkId(packet.messageId);
    else if (end > body && (packet.cmd === 'pingreq' || this.version < 5)) throw malformed('It is too long');
    return packet;
  }

  private publish(bytes: Buffer, start: number, body: number, end: number): Publish {
    const flags = bytes[start];
    const qos = (flags >> 1) & 3;
    if (qos === 3) throw malformed('There is no QoS 3');
    const topicEnd = end - body < 2 ? Infinity : body + 2 + bytes.readUInt16BE(body);
    const idEnd = topicEnd + (qos > 0 ? 2 : 0);
    const payloadStart = idEnd + (this.version === 5 ? 1 : 0);
    if (payloadStart > end) throw malformed('It ends within its head');
    let topic = bytes.toString('utf8', body + 2, topicEnd);
    if (topic.includes('\uFFFD') && !isUtf8(bytes.subarray(body + 2, topicEnd)))
      throw malformed('Its topic is not UTF-8');
    const messageId = qos > 0 ? checkId(bytes.readUInt16BE(topicEnd)) : 0;
    let payload = bytes.subarray(payloadStart, end);
    if (this.version === 5 && bytes[idEnd] !== 0) {
      if (lengthAt(bytes, idEnd, end) > MAX_HEAD_BYTES) throw headTooLarge();
      const whole = this.parse(bytes.subarray(start, end)) as IPublishPacket;
      if (whole.properties?.subscriptionIdentifier !== undefined)
        throw new Violation(CODE.protocolError, 'Only a broker may send a subscription identifier.');
      payload = whole.payload as Buffer;
      topic = this.resolve(topic, whole.properties?.topicAlias);
    }
    checkTopic(topic);
    return { cmd: 'publish', topic, payload, qos, messageId, retain: (flags & 1) !== 0, dup: (flags & 8) !== 0 };
  }

  private resolve(topic: string, alias: number | undefined): string {
    if (alias === undefined) return topic;
    if (!(alias >= 1 && alias <= MAX_TOPIC_ALIASES))
      throw new Violation(CODE.invalidTopicAlias, `A topic alias must be from 1 to ${MAX_TOPIC_ALIASES}.`);
    this.aliases ??= new Map();
    if (topic !== '') this.aliases.set(alias, topic);
    const known = this.aliases.get(alias);
    if (known === undefined) throw new Violation(CODE.protocolError, `The topic alias ${alias} has not been set.`);
    return known;
  }

  private parse(bytes: Buffer): Packet {
    try {
      this.parser.parse(bytes);
    } catch (error) {
      this.parsed = error as Error;
    }
    const { parsed = new Error('It is cut short') } = this;
    this.parsed = undefined;
    if (parsed instanceof Error || !('cmd' in parsed)) {
      if (parsed.message !== 'Invalid protocol version') throw malformed(parsed.message);
      throw new Violation(CODE.unsupportedVersion, 'This broker speaks MQTT 3.1, 3.1.1 and 5.');
    }
    const { properties = {} } = parsed as { properties?: object };
    if (Object.values(properties).some((value) => Array.isArray(value) || value === null || value === -1))
      throw new Violation(CODE.protocolError, 'A property is repeated or cut short.');
    return parsed;
  }
}

/** Throws unless a message may have this topic. */
export function checkTopic(topic: string): void {
  if (topic === '') throw new Violation(CODE.protocolError, 'A message needs a topic.');
  if (WILDCARD_OR_NUL.test(topic))
    throw new Violation(CODE.invalidTopicName, "A message's topic may not hold +, # or a zero byte.");
}

function checkId(id: number): number {
  if (id > 0) return id;
  throw new Violation(CODE.protocolError, 'A packet identifier must be from 1 to 65535.');
}

/** A variable byte integer. */
function lengthAt(bytes: Buffer, at: number, end: number): number {
  let length = 0;
  for (let shift = 0; shift < 28 && at < end; shift += 7) {
    length += (bytes[at] & 127) << shift;
    if (bytes[at++] < 128 && at + length <= end) return length;
    if (bytes[at - 1] < 128) break;
  }
  throw malformed('Its properties are longer than itself');
}

function malformed(cause: string): Violation {
  return new Violation(CODE.malformedPacket, `A packet is malformed. ${cause}.`);
}

function headTooLarge(): Violation {
  return new Violation(CODE.packetTooLarge, `Apart from its payload, a packet may have ${MAX_HEAD_BYTES} bytes.`);
}
