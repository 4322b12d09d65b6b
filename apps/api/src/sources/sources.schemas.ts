import { fields, text } from '@cw/core/input/fields';
import { DEAD_LETTER_REASONS } from '@cw/core/payload/decoded';
import { SIGNALS } from '@cw/core/readings/signals';
import { FORMATS, TIMES } from '@cw/core/sources/source';
import { toIso } from '@cw/core/time';
import type { UnmappedTag } from '@cw/store/sources/unmapped-tags';
import { z } from 'zod';
import { PAGING } from '../http/lists';

const mappingSchema = z.object({
  coupling: z.string(),
  signal: z.enum(SIGNALS),
  unit: z.string().optional(),
  scale: z.number().optional(),
  offset: z.number().optional(),
  where: z.record(z.string(), z.string()).optional(),
  goodWhen: z.record(z.string(), z.string()).optional(),
});

export const sourceViewSchema = z.object({
  id: z.string(),
  site: z.string(),
  format: z.enum(FORMATS),
  topic: z.string(),
  timePath: z.string().nullable(),
  tags: z.record(z.string(), mappingSchema.or(z.array(mappingSchema))),
  time: z.enum(TIMES),
  timezone: z.string().nullable(),
  state: z
    .enum(['listening', 'pending', 'refused'])
    .describe("pending: no ingest has taken up this version yet. refused: the plant's broker denies the topic."),
  warnings: z.array(z.string()),
  unmappedTags: z.number().describe('How many are listed.'),
  lastMessageAt: z.iso.datetime().nullable(),
  createdAt: z.iso.datetime(),
  updatedAt: z.iso.datetime(),
});
export type SourceView = z.infer<typeof sourceViewSchema>;

const seenSchema = z.object({
  tag: z.string(),
  where: z.record(z.string(), z.string()).describe('The labels that tell it from other tags of its name.'),
  value: z.union([z.number(), z.boolean(), z.string()]).nullable(),
  bad: z.boolean(),
});

export const unmappedSchema = z.object({
  source: z.string(),
  site: z.string(),
  topic: z.string(),
  ...seenSchema.shape,
  count: z.number(),
  firstSeenAt: z.iso.datetime(),
  lastSeenAt: z.iso.datetime(),
});
export type UnmappedView = z.infer<typeof unmappedSchema>;

export function unmappedView(row: UnmappedTag): UnmappedView {
  const { sourceId: source, site, topic, tag, bad, count } = row;
  const seen = { firstSeenAt: toIso(row.firstSeenAt), lastSeenAt: toIso(row.lastSeenAt) };
  return { source, site, topic, tag, where: JSON.parse(row.labels), value: JSON.parse(row.value), bad, count, ...seen };
}

export const unmappedQuery = fields({
  source: text(100).optional(),
  site: text(100).optional(),
  search: text(500).optional().describe("A part of the tag's name, in any letter case."),
  ...PAGING,
});
export type UnmappedQuery = z.infer<typeof unmappedQuery>;

const MESSAGE = {
  topic: text(1000).optional().describe("The message's topic. Needed for value and sparkplug, and for where.topic."),
  payload: z.unknown().optional().describe('As text, or as the JSON itself.'),
  payloadBase64: z.base64('must be Base64').optional().describe('In place of payload, for bytes.'),
};
export const messageSchema = fields(MESSAGE);
export type PastedMessage = z.infer<typeof messageSchema>;

export const trialSchema = fields({ source: z.unknown().describe('As for PUT /v1/sources/{id}.'), ...MESSAGE });
export type Trial = z.infer<typeof trialSchema>;

export const previewSchema = z.object({
  readings: z.array(
    z.object({
      tag: z.string(),
      coupling: z.string(),
      signal: z.enum(SIGNALS),
      ts: z.iso.datetime(),
      value: z.union([z.number(), z.boolean()]).nullable().describe('Null for bad quality.'),
      bad: z.boolean(),
    }),
  ),
  unmapped: z.array(seenSchema),
  problems: z.array(z.object({ reason: z.enum(DEAD_LETTER_REASONS), message: z.string() })),
  warnings: z.array(z.string()).describe("Values that look a thousand times off their coupling's limits."),
  truncated: z.boolean().describe('Whether a list was cut at 1000 entries.'),
});
export type Preview = z.infer<typeof previewSchema>;

export const mappingTrialSchema = fields({
  mapping: z.unknown().describe("One entry of a source's `tags`."),
  values: z.array(seenSchema.shape.value).max(100).describe('As the gateway sends them.'),
});
export type MappingTrial = z.infer<typeof mappingTrialSchema>;

export const mappingPreviewSchema = z.object({
  values: z.array(
    z.object({
      sent: seenSchema.shape.value,
      value: z.union([z.number(), z.boolean()]).nullable().describe("In the signal's unit."),
      bad: z.boolean().describe('Whether it is no value of the signal.'),
    }),
  ),
  limit: z.object({ name: z.string(), value: z.number() }).nullable().describe('What the values are held against.'),
  warning: z.string().nullable(),
});
export type MappingPreview = z.infer<typeof mappingPreviewSchema>;
