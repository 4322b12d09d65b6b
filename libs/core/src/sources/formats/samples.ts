import { MAX_PAYLOAD_READINGS, MAX_PROBLEMS, quoted, Refusal, type DeadLetterReason } from '../../payload/decoded';
import { markedBad } from './quality';

export const MAX_TAG_LENGTH = 500;

/** One value of one tag as the gateway wrote it. It is checked only if a source maps the tag. */
export interface Sample {
  tag: string;
  value: unknown;
  /** Absent or null: the time of arrival. */
  time?: unknown;
  /** The source's `timePath`, if the message has nothing there. */
  missingTime?: string;
  /** From the sender's buffer, so its arrival cannot date it. */
  historical?: boolean;
  /** The gateway does not vouch for the value. */
  bad?: boolean;
  /** They tell tags of one name apart. */
  labels?: ReadonlyMap<string, string>;
  /** The message's other values, which a mapping's `where` and `goodWhen` may also ask for. */
  siblings?: Pick<ReadonlyMap<string, string>, 'get'>;
}

/** What a decoder finds in one message. */
export class Samples {
  readonly list: Sample[] = [];
  readonly faults: { reason: DeadLetterReason; message: string }[] = [];

  add(sample: Sample): void {
    if (this.list.length === MAX_PAYLOAD_READINGS)
      throw new Refusal('too-large', `The payload has more than ${MAX_PAYLOAD_READINGS} values; split it.`);
    // No source can map a longer name.
    if (sample.tag.length <= MAX_TAG_LENGTH) this.list.push(sample);
  }

  /** Notes a part that cannot be read. The rest of the message is used. */
  skip(message: string, reason: DeadLetterReason = 'malformed'): void {
    if (this.faults.length < MAX_PROBLEMS) this.faults.push({ reason, message });
  }
}

export function isScalar(value: unknown): value is string | number | boolean {
  return typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean';
}

export function labelsOf(entries: [string, unknown, ...unknown[]][]): Map<string, string> {
  return new Map(entries.filter(([, value]) => isScalar(value)).map(([name, value]) => [name, String(value)]));
}

/** One sample for each field of an object, in a format where a quality is just another field. */
export function fieldSamples(
  prefix: string,
  fields: [string, unknown][],
  time: unknown,
  labels?: Sample['labels'],
): Sample[] {
  const isBad = markedBad(labels?.size ? [...fields, ...labels] : fields);
  let others: Map<string, string> | undefined;
  const siblings = { get: (name: string) => (others ??= labelsOf(fields)).get(name) };
  return fields.map(([name, value]) => ({ tag: prefix + name, value, time, labels, siblings, bad: isBad(name) }));
}

export interface GatewayMessage {
  topic: string;
  payload: Buffer;
}

export type Decoder = (message: GatewayMessage, samples: Samples, timePath?: string) => void;

const SHOWN_LENGTH = 200;
const SHOWN_LABELS = 20;

export interface ShownSample {
  tag: string;
  where: Record<string, string>;
  value: number | boolean | string | null;
  bad: boolean;
}

/** A sample for a list that people pick from, cut to a size that can be kept. */
export function shownSample({ tag, labels, value, bad = false }: Sample): ShownSample {
  const where: [string, string][] = [];
  for (const [name, label] of labels ?? [])
    if (where.push([name.slice(0, SHOWN_LENGTH), label.slice(0, SHOWN_LENGTH)]) === SHOWN_LABELS) break;
  return { tag, where: Object.fromEntries(where.sort()), value: shownValue(value), bad };
}

function shownValue(value: unknown): ShownSample['value'] {
  if (typeof value === 'string') return value.slice(0, SHOWN_LENGTH);
  if (typeof value === 'boolean' || Number.isFinite(value)) return value as number | boolean;
  return value === null || value === undefined ? null : quoted(value);
}
