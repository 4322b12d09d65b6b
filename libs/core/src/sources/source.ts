import { IANAZone } from 'luxon';
import { z } from 'zod';
import { quoted } from '../input/nearest';
import { between, check, fields, given, nullish, oneOf, text } from '../input/fields';
import { identifierSchema } from '../configuration/schema';
import { InvalidInput } from '../invalid-input';
import { isRecord } from '../payload/decoded';
import { SIGNALS, type Signal } from '../readings/signals';
import { converter } from '../readings/units';
import { filterFault, isOwnTopic, matches } from './filters';
import { MAX_TAG_LENGTH } from './formats/samples';
import { isSparkplugTopic } from './sparkplug/topic';

export const FORMATS = [
  'kepware',
  'thingsboard',
  'telegraf',
  'influx',
  'opcua',
  'siemens',
  'json',
  'value',
  'sparkplug',
] as const;
export type Format = (typeof FORMATS)[number];

export const TIMES = ['payload', 'arrival'] as const;

export const MAX_MAPPINGS = 5000;
const MAX_CONDITIONS = 20;
/** The formats in which a quality is just another value. */
const WITHOUT_QUALITY: Format[] = ['json', 'telegraf', 'influx', 'thingsboard'];

export interface Mapping {
  coupling: string;
  signal: Signal;
  /** The unit of `value × scale + offset`. */
  unit?: string;
  scale?: number;
  offset?: number;
  where?: Record<string, string>;
  goodWhen?: Record<string, string>;
}

/** Which of a gateway's tags is which signal of which coupling. */
export interface Source {
  site: string;
  format: Format;
  topic: string;
  timePath?: string;
  /** Absent means `payload`. */
  time?: (typeof TIMES)[number];
  timezone?: string;
  /** The names are the gateway's, and may be any: read them with `mappingsOf`. */
  tags: Record<string, Mapping | Mapping[]>;
}

const labelsSchema = z.record(
  z.string(),
  z.union([text(MAX_TAG_LENGTH), z.number(), z.boolean()], 'must be text or a number'),
  { error: 'must be an object, such as {"asset": "s1"}' },
);

const mappingSchema = fields({
  coupling: identifierSchema,
  signal: oneOf(SIGNALS),
  ...nullish({
    unit: text(40).describe('The unit of value × scale + offset.'),
    scale: between(-1e12, 1e12).refine((scale) => scale !== 0, 'must not be 0'),
    offset: between(-1e12, 1e12),
    where: labelsSchema.describe("Labels that the value must have: Telegraf's tags, or topic."),
    goodWhen: labelsSchema.describe(
      'Other values of the message, such as {"quality": 192}, without which this one is bad.',
    ),
  }),
});

const HEAD = {
  site: identifierSchema,
  format: oneOf(FORMATS),
  topic: text(MAX_TAG_LENGTH).describe('An MQTT topic filter.'),
  timePath: text(MAX_TAG_LENGTH).min(1).nullish().describe('For json: the dotted path of the time.'),
  time: oneOf(TIMES)
    .nullish()
    .describe('What dates a value: the time in its `payload` (the default), or its `arrival`.'),
  timezone: text(100)
    .refine((name) => IANAZone.isValidZone(name), 'must be a time zone such as Europe/Berlin')
    .nullish()
    .describe('For times that have no offset.'),
};

/** Describes the body of PUT /v1/sources/{id}. It is `parseSource` that checks it, since zod drops a tag `__proto__`. */
export const sourceSchema = fields({
  ...HEAD,
  tags: z.record(z.string(), z.union([mappingSchema, z.array(mappingSchema)])).optional(),
});

const headSchema = fields({ ...HEAD, tags: z.unknown().optional() });

export function mappingsOf({ tags }: Pick<Source, 'tags'>): [tag: string, mapping: Mapping][] {
  return Object.entries(tags).flatMap(([tag, entry]) => [entry].flat().map((one): [string, Mapping] => [tag, one]));
}

/** Checks a source, or throws InvalidInput. Its own result passes again unchanged. */
export function parseSource(body: unknown): Source {
  const { tags: givenTags, ...head } = given(check(headSchema, body, 'The source'));
  checkTopic(head);
  if (head.timePath !== undefined && head.format !== 'json')
    throw new InvalidInput('timePath', `timePath is for the format json; ${head.format} has its own. Leave it out.`);
  if (head.timezone !== undefined && ['influx', 'value', 'sparkplug'].includes(head.format))
    throw new InvalidInput('timezone', `timezone is for times that are text; ${head.format} has none. Leave it out.`);
  const tags = givenTags ?? {};
  if (!isRecord(tags)) throw new InvalidInput('tags', 'tags must be an object: {"TAG": {"coupling", "signal"}}.');
  if (Object.values(tags).reduce<number>((sum, entry) => sum + ([entry].flat().length || 1), 0) > MAX_MAPPINGS)
    throw new InvalidInput('tags', `tags has more than ${MAX_MAPPINGS} mappings. Spread them over several sources.`);
  const entries = Object.entries(tags).map(([tag, entry]): [string, Mapping | Mapping[]] => {
    try {
      checkTag(head, tag);
      const parse = (one: unknown): Mapping => parseMapping(head.format, one);
      return [tag, Array.isArray(entry) ? entry.map(parse) : parse(entry)];
    } catch (error) {
      if (!(error instanceof InvalidInput)) throw error;
      throw new InvalidInput(`tags.${tag.slice(0, 100)}.${error.field}`, `tags, ${quoted(tag)}: ${error.message}`);
    }
  });
  return { ...head, tags: Object.fromEntries(entries) };
}

function checkTopic({ format, topic }: Pick<Source, 'format' | 'topic'>): void {
  let fault = filterFault(topic);
  if (isOwnTopic(topic)) fault = "must lie outside cw/v1/ and cw/state/, which are the product's own";
  if (format === 'sparkplug' && !isSparkplugTopic(topic)) fault = 'must start with spBv1.0/ for Sparkplug';
  if (format !== 'sparkplug' && isSparkplugTopic(topic)) fault = 'is a Sparkplug topic. Set format to sparkplug';
  if (fault) throw new InvalidInput('topic', `topic ${fault}.`);
}

function checkTag({ format, topic }: Pick<Source, 'format' | 'topic'>, tag: string): void {
  check(text(MAX_TAG_LENGTH).min(1, 'must not be empty'), tag, 'name');
  if (format === 'value' && (/[+#]/.test(tag) || !matches(topic, tag)))
    throw new InvalidInput('name', `for the format value, a tag is a whole topic that matches ${quoted(topic)}.`);
  if (format === 'sparkplug' && tag.split('/').length < 3)
    throw new InvalidInput('name', 'a Sparkplug tag is group/node/device/metric, or group/node/metric.');
}

/** Checks one mapping, or throws InvalidInput. */
export function parseMapping(format: Format, entry: unknown): Mapping {
  const { where, goodWhen, ...mapping } = given(check(mappingSchema, entry, 'mapping'));
  if (mapping.unit !== undefined) converter(mapping.signal, mapping.unit);
  if (goodWhen && !WITHOUT_QUALITY.includes(format))
    throw new InvalidInput('goodWhen', `goodWhen is for the formats ${WITHOUT_QUALITY.join(', ')}. Leave it out.`);
  return {
    ...mapping,
    ...(where && { where: labelsIn(entry, 'where') }),
    ...(goodWhen && { goodWhen: labelsIn(entry, 'goodWhen') }),
  };
}

function labelsIn(entry: unknown, field: 'where' | 'goodWhen'): Record<string, string> {
  const conditions = Object.entries((entry as Record<string, object>)[field]);
  if (conditions.length > MAX_CONDITIONS || conditions.some(([, value]) => typeof value === 'object'))
    throw new InvalidInput(field, `${field} must have at most ${MAX_CONDITIONS} labels, each text or a number.`);
  return Object.fromEntries(conditions.map(([label, value]) => [label, String(value)]));
}
