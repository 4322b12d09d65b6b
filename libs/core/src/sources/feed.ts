import { tidy } from '../compare';
import { toNumber, toSwitch } from '../payload/decoded';
import { SIGNAL } from '../readings/signals';
import { converter } from '../readings/units';
import { matches } from './filters';
import type { Sample } from './formats/samples';
import { LocalTimes } from './local-times';
import { mappingsOf, type Format, type Mapping, type Source } from './source';
import { isSparkplugTopic, nodeOfTag, wholeNodes } from './sparkplug/topic';

export interface Target {
  couplingId: string;
  signal: number;
  where: [label: string, value: string][];
  /** By the mapping's `goodWhen` if it has one, or else by the format. */
  isBad: (sample: Sample) => boolean;
  /** NaN for what is no value of the signal. */
  convert: (raw: unknown) => number;
}

const NO_TARGETS: readonly Target[] = [];

/** A source, made ready for messages. */
export class Feed {
  readonly site: string;
  readonly format: Format;
  readonly filter: string;
  /** For Sparkplug: the edge nodes of its tags, as `group/node`. */
  readonly nodes = new Set<string>();
  readonly targets = new Map<string, Target[]>();
  readonly localTimes?: LocalTimes;

  constructor(
    readonly id: string,
    readonly source: Source,
  ) {
    const sparkplug = source.format === 'sparkplug';
    this.site = source.site;
    this.format = source.format;
    this.filter = filterOf(source);
    if (source.timezone !== undefined) this.localTimes = new LocalTimes(source.timezone);
    for (const [name, mapping] of mappingsOf(source)) {
      // A node's own metric may be written with an empty device.
      const tag = sparkplug ? name.replace(/^([^/]*\/[^/]*\/)\//, '$1') : name;
      if (sparkplug) this.nodes.add(nodeOfTag(tag));
      if (!this.targets.has(tag)) this.targets.set(tag, []);
      this.targets.get(tag)!.push(targetOf(mapping));
    }
  }

  hears(topic: string): boolean {
    return isSparkplugTopic(topic) === (this.format === 'sparkplug') && matches(this.filter, topic);
  }

  targetsOf({ tag, labels, siblings }: Sample, topic: string): readonly Target[] {
    const holds = ([label, wanted]: [string, string]): boolean =>
      wanted === (labels?.get(label) ?? siblings?.get(label)) || (label === 'topic' && wanted === topic);
    return this.targets.get(tag)?.filter(({ where }) => where.every(holds)) ?? NO_TARGETS;
  }
}

/** The topics that a source needs. */
export function filterOf({ format, topic }: Pick<Source, 'format' | 'topic'>): string {
  return format === 'sparkplug' ? wholeNodes(topic) : topic;
}

export function targetOf({ coupling, signal, unit, scale = 1, offset = 0, where = {}, goodWhen }: Mapping): Target {
  const scaled = (value: number): number => (scale === 1 && offset === 0 ? value : affine(value, scale, offset));
  const inUnit = unit === undefined ? undefined : converter(signal, unit);
  const convert = (raw: unknown): number => {
    if (signal === 'disengaged') return toSwitch(scaled(Number.isNaN(toNumber(raw)) ? toSwitch(raw) : toNumber(raw)));
    const value = scaled(toNumber(raw));
    return toNumber(inUnit ? inUnit(value) : value);
  };
  const signs = goodWhen && Object.entries(goodWhen);
  const isBad = ({ value, bad = false, labels, siblings }: Sample): boolean => {
    if (!signs || (bad && value === null)) return bad;
    return signs.some(([name, wanted]) => wanted !== (labels?.get(name) ?? siblings?.get(name)));
  };
  return { couplingId: coupling, signal: SIGNAL[signal], where: Object.entries(where), isBad, convert };
}

/** Rounded to the digits that the operands hold, so that 4 mA comes out as 0 and not as a remainder of arithmetic. */
function affine(value: number, scale: number, offset: number): number {
  const sum = value * scale + offset;
  return Math.abs(sum) < Math.abs(offset) * 1e-13 ? 0 : tidy(sum);
}
