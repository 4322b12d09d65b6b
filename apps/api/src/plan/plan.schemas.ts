import { fields } from '@cw/core/input/fields';
import { JOB_KINDS, JOB_STATES, PRIORITIES } from '@cw/core/maintenance/job';
import { BASES } from '@cw/core/maintenance/look-ahead';
import { time } from '@cw/store/findings/views';
import { z } from 'zod';
import { LIST } from '../http/lists';
import { JOB_FILTERS } from '../jobs/jobs.schemas';
import { shutdownSchema } from '../sites/sites.schemas';

export const planQuery = fields({ ...LIST, kind: JOB_FILTERS.kind });
export type PlanQuery = z.infer<typeof planQuery>;

export const planItemSchema = z.object({
  coupling: z.string(),
  site: z.string(),
  kind: z.enum(JOB_KINDS),
  priority: z.enum(PRIORITIES),
  dueAt: time,
  overdue: z.boolean(),
  basis: z.enum(BASES).describe('A job that exists, a calendar interval, or a count projected from the trip rate.'),
  tripsPerDay: z.number().nullable().describe('The rate behind a projected count.'),
  job: z.string().nullable(),
  state: z.enum(JOB_STATES).nullable(),
  scheduledFor: time.nullable(),
  scheduledLate: z.boolean().describe('It is scheduled for after its due date.'),
  assignee: z.string().nullable(),
  shutdown: shutdownSchema.nullable().describe('The last one that begins by the due date.'),
  needsOwnStop: z.boolean().describe('No planned shutdown can serve it.'),
});
export type PlanItem = z.infer<typeof planItemSchema>;

const { coupling, site, from, to, format } = LIST;
export const onTimeQuery = fields({
  coupling,
  site,
  from,
  to,
  format,
  kind: JOB_FILTERS.kind,
  assignee: JOB_FILTERS.assignee,
});
export type OnTimeQuery = z.infer<typeof onTimeQuery>;

const figuresSchema = z.object({
  onTime: z.number(),
  late: z.number(),
  overdue: z.number().describe('Unfinished and past the time allowed.'),
  pending: z.number().describe('Unfinished, with time left.'),
  cancelled: z.number(),
  onTimePercent: z.number().nullable().describe('Of those on time, late or overdue.'),
  meanDaysLate: z.number().nullable().describe('Of the late ones.'),
});
export const onTimeRowSchema = z.object({ site: z.string(), kind: z.enum(JOB_KINDS), ...figuresSchema.shape });
export const onTimeSchema = z.object({ items: z.array(onTimeRowSchema), nextCursor: z.null(), total: figuresSchema });
export type OnTimeReport = z.infer<typeof onTimeSchema>;
