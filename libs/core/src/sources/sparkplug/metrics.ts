import { Refusal } from '../../payload/decoded';
import { MAX_TAG_LENGTH, type Decoder, type Samples } from '../formats/samples';
import { decodePayload, type Metric, type Payload } from './payload';
import { parseAddress, tagPrefix, type Address } from './topic';

/** What a birth says of a metric, and its data leaves out. */
export interface Definition {
  name: string;
  alias?: string;
  datatype?: number;
}

export class Definitions {
  readonly byName = new Map<string, Definition>();
  readonly byAlias = new Map<string, Definition>();

  constructor(definitions: Iterable<Definition> = []) {
    for (const definition of definitions) this.add(definition);
  }

  add(definition: Definition): void {
    this.byName.set(definition.name, definition);
    if (definition.alias !== undefined) this.byAlias.set(definition.alias, definition);
  }
}

/** By data type: Int8, Int16, Int32 and Int64. */
const SIGNED_BITS = new Map([1, 2, 3, 4].map((datatype) => [datatype, 4 << datatype]));
const GOOD_QUALITY = 192;

export function addressOf(topic: string): Address {
  const address = parseAddress(topic);
  if (address) return address;
  throw new Refusal('bad-topic', 'A Sparkplug topic is spBv1.0/group/TYPE/node, with /device after the D types.');
}

/** The metrics with their names, the members of templates as `template/member`. An unknown alias has no name. */
function* named(metrics: Metric[] = [], known: Definitions, path = '', time?: string): Generator<Metric> {
  for (const metric of metrics) {
    const own = metric.name ? path + metric.name : known.byAlias.get(metric.alias ?? '')?.name;
    const timestamp = metric.timestamp ?? time;
    if ((own?.length ?? 0) > MAX_TAG_LENGTH || metric.template?.isDefinition) continue;
    yield { ...metric, name: own, timestamp };
    if (own !== undefined) yield* named(metric.template?.metrics, known, `${own}/`, timestamp);
  }
}

export function definitionsOf(birth: Payload): Definitions {
  const definitions = new Definitions();
  for (const { name, alias, datatype } of named(birth.metrics, new Definitions()))
    if (name !== undefined) definitions.add({ name, alias, datatype });
  return definitions;
}

/** The number that pairs a node's death with its birth. */
export function birthNumber({ metrics }: Payload, known: Definitions): string | undefined {
  for (const { name, long, int } of named(metrics, known)) if (name === 'bdSeq') return long ?? int?.toString();
  return undefined;
}

/** Adds the samples of a birth or of data. Returns how many metrics cannot be read without a birth. */
export function addMetrics(address: Address, payload: Payload, known: Definitions, samples: Samples): number {
  const prefix = tagPrefix(address);
  let unknown = 0;
  for (const metric of named(payload.metrics, known, '', payload.timestamp)) {
    const { name, timestamp, template, isHistorical: historical } = metric;
    const datatype = known.byName.get(name ?? '')?.datatype || metric.datatype;
    // Without its type, an integer's sign is anyone's guess.
    if (name === undefined || (!datatype && (metric.int ?? metric.long) !== undefined)) unknown++;
    else if (!template && name !== 'bdSeq' && !/^(Node|Device) Control\//.test(name))
      samples.add({
        tag: prefix + name,
        value: valueOf(metric, datatype),
        time: timestamp,
        historical,
        bad: isBad(metric),
      });
  }
  return unknown;
}

export function noteUnknown(count: number, samples: Samples): void {
  if (count === 0) return;
  const message = `No birth has given the name and type of ${count} of the metrics. The node must send its birth first.`;
  samples.skip(message, 'unknown-alias');
}

/** One message by itself: a birth, or data that names its metrics. */
export const sparkplug: Decoder = ({ topic, payload }, samples) => {
  const [address, decoded] = [addressOf(topic), decodePayload(payload)];
  if (address.kind !== 'DEATH') noteUnknown(addMetrics(address, decoded, new Definitions(), samples), samples);
};

function valueOf(metric: Metric, datatype = 0): unknown {
  if (metric.isNull) return null;
  const integer = metric.int ?? metric.long;
  const bits = SIGNED_BITS.get(datatype);
  // Senders differ in how far they extend the sign, so only the type's own bits count.
  if (integer !== undefined) return Number(bits ? BigInt.asIntN(bits, BigInt(integer)) : integer);
  return metric.float === undefined ? (metric.double ?? metric.boolean ?? metric.string) : decimalOf(metric.float);
}

/** The shortest decimal that a 32-bit float stands for: 0.3 and not 0.30000001, which would be above a limit of 0.3. */
function decimalOf(float: number): number {
  for (let digits = 6; digits < 10; digits++) {
    const decimal = Number(float.toPrecision(digits));
    if (Math.fround(decimal) === float) return decimal;
  }
  return float;
}

function isBad({ properties: { keys = [], values = [] } = {} }: Metric): boolean {
  const quality: (typeof values)[number] | undefined = values[keys.indexOf('Quality')];
  return Number(quality?.int ?? quality?.long ?? GOOD_QUALITY) !== GOOD_QUALITY;
}
