import { z } from 'zod';
import { usedColumnSchema } from '../readings/import.schemas';

export const fleetReceiptSchema = z.object({
  dryRun: z.boolean(),
  created: z.number(),
  updated: z.number(),
  unchanged: z.number(),
  columns: z.array(usedColumnSchema),
  ignoredColumns: z.array(z.string()),
  keptFields: z
    .array(z.string())
    .describe('Stored fields that stay as they are, because the list has no column for them.'),
  notes: z.array(z.string()),
  changes: z
    .array(
      z.object({
        id: z.string(),
        created: z.boolean(),
        fields: z.array(z.object({ field: z.string(), from: z.string().nullable(), to: z.string().nullable() })),
      }),
    )
    .describe('The first 1000 couplings that change, those that exist before the new ones.'),
  errors: z
    .array(z.never())
    .describe('With any bad row the answer is 422, and its `errors` are {row, column, message}.'),
});
export type FleetReceipt = Omit<z.infer<typeof fleetReceiptSchema>, 'errors'>;
