import { fields, oneOf, text } from '@cw/core/input/fields';
import { SIGNALS } from '@cw/core/readings/signals';
import { z } from 'zod';
import { PAGING } from '../http/lists';
import { moment } from '../http/validation';
import { fileReceiptSchema } from './import.schemas';

export const READING_COLUMNS = ['ts', ...SIGNALS];

export const readingSchema = z.object({
  ts: z.iso.datetime(),
  ...Object.fromEntries(
    SIGNALS.map((signal) => [signal, (signal === 'disengaged' ? z.boolean() : z.number()).optional()]),
  ),
  bad: z.array(z.enum(SIGNALS)).optional().describe('Signals that the gateway marked as bad.'),
  doubted: z.array(z.enum(SIGNALS)).optional().describe('Signals whose value the rules doubt. It counts for nothing.'),
});

export const readingsQuery = fields({
  ...PAGING,
  points: z.coerce
    .number({ error: 'must be a whole number from 1 to 10000' })
    .int()
    .min(1)
    .max(10_000)
    .optional()
    .describe('At most this many buckets, each with the minimum, maximum and mean of every signal.'),
  includeVoided: z
    .stringbool({ error: 'must be true or false' })
    .optional()
    .describe('Also show values that are struck out, and in a trend those that are doubted.'),
});
export type ReadingsQuery = z.infer<typeof readingsQuery>;

export const receiptSchema = fileReceiptSchema
  .partial()
  .required({ accepted: true, rejected: true, errors: true })
  .describe(
    'For a file, every field. For JSON: the required ones, and `ignored` and `warnings` if a value was ignored.',
  );
export type Receipt = z.infer<typeof receiptSchema>;

export const doubtsQuery = fields(PAGING);
export type DoubtsQuery = z.infer<typeof doubtsQuery>;

export const doubtSchema = z.object({
  signal: z.enum(SIGNALS),
  from: z.iso.datetime(),
  to: z.iso.datetime().nullable().describe('Included. Null while the doubt goes on.'),
});
export type DoubtView = z.infer<typeof doubtSchema>;

export const voidRequest = fields({ signal: oneOf(SIGNALS), from: moment, to: moment, reason: text(2000).min(1) });
export type VoidRequest = z.infer<typeof voidRequest>;

export const voidSchema = z.object({
  id: z.number(),
  signal: z.enum(SIGNALS),
  from: z.iso.datetime(),
  to: z.iso.datetime(),
  reason: z.string(),
  createdAt: z.iso.datetime(),
  createdBy: z.string(),
});
export type VoidView = z.infer<typeof voidSchema>;
