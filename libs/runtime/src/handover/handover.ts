import { noticeSchema, type Notice } from '@cw/core/payload/notice';
import { ByteReader, ByteWriter, UnreadableData } from '@cw/core/readings/bytes';
import { readReadings, writeReadings } from '@cw/core/readings/codec';
import { noReadings, type Readings } from '@cw/core/readings/readings';
import type { Micros } from '@cw/core/time';

/** For one coupling's analysis: readings from a gateway or, without any, a nudge to look at its inbox and the clock. */
export interface Message {
  couplingId: string;
  /** When the readings arrived, or when the nudge was sent. */
  at: Micros;
  readings?: Readings;
  /**
   * For a sender that reports changes only, and whose death is announced (Sparkplug). While it is `up`, quiet is no
   * silence. `down`, without readings, makes the coupling silent at once.
   */
  link?: 'up' | 'down';
  /** What was refused or null. It may come without readings, and is then no nudge. */
  notice?: Notice;
}

/** The way to analysis: a direct call, or a Kafka topic keyed by coupling. */
export abstract class Handover {
  /** Resolves once the messages are durable. It keeps trying through an outage, and rejects only at shutdown. */
  abstract send(messages: Message[]): Promise<void>;
}

const VERSION = 1;
/** The length of a notice, the notice as JSON, then a record of format 1. A message without a notice stays in that. */
const WITH_NOTICE = 2;
const [NUDGE, READINGS, LINK_UP, LINK_DOWN] = [0, 1, 2, 3];

/** The value of a Kafka record: version, type, time, packed readings. Its key is the coupling's id. */
export function encodeMessage({ couplingId, at, readings, link, notice }: Message): Buffer {
  const writer = new ByteWriter(64);
  if (notice) {
    const json = Buffer.from(JSON.stringify(notice));
    writer.unsigned(WITH_NOTICE);
    writer.unsigned(json.length);
    return Buffer.concat([writer.bytes(), json, encodeMessage({ couplingId, at, readings, link })]);
  }
  writer.unsigned(VERSION);
  writer.unsigned(link === 'down' ? LINK_DOWN : link ? LINK_UP : readings ? READINGS : NUDGE);
  writer.unsigned(at);
  if (link === 'up' || readings) writeReadings(writer, readings ?? noReadings());
  return writer.bytes();
}

export function decodeMessage(couplingId: string, value: Buffer): Message {
  const reader = new ByteReader(value);
  const version = reader.unsigned();
  if (version === WITH_NOTICE) {
    const end = reader.unsigned() + reader.position;
    if (value[end] !== VERSION) throw new UnreadableData('no record follows its notice');
    return {
      ...decodeMessage(couplingId, value.subarray(end)),
      notice: readNotice(value.subarray(reader.position, end)),
    };
  }
  if (version !== VERSION)
    throw new UnreadableData(`the record has format ${version}; this release reads ${VERSION} and ${WITH_NOTICE}`);
  const type = reader.unsigned();
  if (type > LINK_DOWN) throw new UnreadableData(`the record has the unknown type ${type}`);
  const at = reader.unsigned();
  if (type === NUDGE) return { couplingId, at };
  if (type === LINK_DOWN) return { couplingId, at, link: 'down' };
  const readings = readReadings(reader);
  const inOrder = readings.times.every((time, row) => time > (row === 0 ? 0 : readings.times[row - 1]));
  if (!inOrder) throw new UnreadableData('its times are out of order');
  return { couplingId, at, readings, link: type === LINK_UP ? 'up' : undefined };
}

function readNotice(json: Buffer): Notice {
  try {
    return noticeSchema.parse(JSON.parse(json.toString()));
  } catch {
    throw new UnreadableData('its notice is damaged');
  }
}
