import { between, fields, nullish, oneOf, text } from '@cw/core/input/fields';
import { JOB_KINDS, JOB_STATES, PRIORITIES } from '@cw/core/maintenance/job';
import { z } from 'zod';
import { LIST, someOf } from '../http/lists';
import { moment } from '../http/validation';

const filled = (maxLength: number): z.ZodString =>
  text(maxLength).refine((value) => value.trim() !== '', 'must not be empty');

const assignee = filled(200);
const externalId = filled(200).describe('Its number in another system, such as a CMMS.');
const priority = oneOf(PRIORITIES);

export const JOB_FILTERS = { kind: someOf(JOB_KINDS), state: someOf(JOB_STATES), assignee: text(200).optional() };
export const jobsQuery = fields({ ...LIST, ...JOB_FILTERS, externalId: text(200).optional() });
export type JobsQuery = z.infer<typeof jobsQuery>;

export const newJob = fields({
  coupling: text(100),
  kind: oneOf(JOB_KINDS),
  ...nullish({
    site: text(100).describe("If given, it must be the coupling's."),
    dueAt: moment.describe('Unless given: as if its cause had arisen now.'),
    reason: filled(2000),
    priority,
    checklist: z
      .array(filled(500), { error: 'must list at most 50 steps as text' })
      .max(50)
      .describe("In place of the kind's own."),
    scheduledFor: moment,
    assignee,
    externalId,
  }),
});
export type NewJob = z.infer<typeof newJob>;

export const scheduling = fields({ scheduledFor: moment, ...nullish({ assignee, externalId }) });
export type Scheduling = z.infer<typeof scheduling>;

export const assignment = fields({ assignee: assignee.nullable().describe('Null for nobody.') });
export type Assignment = z.infer<typeof assignment>;

export const amendment = fields({ externalId: externalId.nullish(), priority: priority.optional() });
export type Amendment = z.infer<typeof amendment>;

export const cancellation = fields({ reason: filled(2000) });
export type Cancellation = z.infer<typeof cancellation>;

export const completion = fields(
  nullish({
    completedAt: moment.describe('When the work was done; now unless given.'),
    note: text(10_000),
    measurements: fields(
      nullish({ wearMm: between(-1000, 1000), gapMm: between(0, 1000), backlashMm: between(0, 1000) }),
    ),
    regreased: z.boolean({ error: 'must be true or false' }),
    serialNumber: text(100).describe("For `replace`: the new unit's."),
  }),
);
export type Completion = z.infer<typeof completion>;
