import { SIGNALS } from '@cw/core/readings/signals';
import { z } from 'zod';

export const usedColumnSchema = z.object({
  name: z.string().describe('The heading, or the tag.'),
  use: z.string(),
  unit: z.string().optional().describe('The unit that its values were taken to be in.'),
});

const signalPreviewSchema = z.object({
  signal: z.enum(SIGNALS),
  first: z.array(z.object({ ts: z.iso.datetime(), value: z.number() })).describe("The first 5, in the signal's unit."),
  min: z.number(),
  max: z.number(),
  limit: z.object({ name: z.string(), value: z.number() }).nullable(),
});

const couplingPreviewSchema = z.object({
  id: z.string(),
  accepted: z.number(),
  from: z.iso.datetime(),
  to: z.iso.datetime(),
  signals: z.array(signalPreviewSchema),
});
export type CouplingPreview = z.infer<typeof couplingPreviewSchema>;

export const fileReceiptSchema = z.object({
  dryRun: z.boolean(),
  accepted: z.number().describe('Readings: the times that have a good value.'),
  bad: z.number().describe('Values that the file marks as bad.'),
  ignored: z.number().describe('Values that gave way to another at the same time, or fell in a voided range.'),
  rejected: z.number().describe('Rows that were left out, whole or in part.'),
  errors: z.array(z.object({ row: z.number(), message: z.string() })).describe('The first 100.'),
  values: z
    .object({ read: z.number(), stored: z.number(), bad: z.number(), ignored: z.number(), rejected: z.number() })
    .describe('The filled cells of the signals. `read` is the sum of the others.'),
  otherRows: z.number().describe('Rows of other couplings, machines or tags.'),
  columns: z.array(usedColumnSchema),
  ignoredColumns: z.array(z.string()),
  ignoredTags: z.array(z.string()).describe('The first 200.'),
  timezone: z.string().nullable().describe('In which times without an offset were read; null if there were none.'),
  notes: z.array(z.string()).describe('What was assumed.'),
  warnings: z.array(z.string()).describe('What is probably wrong. The first 100.'),
  couplings: z.array(couplingPreviewSchema).describe('The first 200.'),
});
export type FileReceipt = z.infer<typeof fileReceiptSchema>;
