import { fields } from '@cw/core/input/fields';
import { z } from 'zod';
import { moment } from '../http/validation';

export const rejudgeRequest = fields({
  from: moment.nullish().describe('Without it, from the first reading.'),
  to: moment.nullish().describe('Without it, up to the last reading.'),
  dryRun: z.boolean({ error: 'must be true or false' }).nullish().describe('Only count, and change nothing.'),
});
export type RejudgeRequest = z.infer<typeof rejudgeRequest>;

export const rejudgedSchema = z.object({
  raised: z.number().describe('Alerts that only today’s rules find.'),
  withdrawn: z.number().describe('Alerts that today’s rules do not find.'),
  changed: z.number().describe('Alerts whose times, severity or figures differ.'),
  dryRun: z.boolean(),
  pending: z.boolean().describe('True if analysis is still at work on it.'),
  closedUntil: z.iso
    .datetime()
    .nullable()
    .describe('Retention has closed the time up to here, which is left as it is.'),
});
export type Rejudged = z.infer<typeof rejudgedSchema>;
