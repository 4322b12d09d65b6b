import {
  isUnfinished,
  JOB_KINDS,
  JOB_ORIGINS,
  JOB_STATES,
  PRIORITIES,
  RESOLUTIONS,
  type Job,
} from '@cw/core/maintenance/job';
import { toIso } from '@cw/core/time';
import { z } from 'zod';
import type * as Model from '../generated/client';
import { about, isoOrNull, time, type Narrowed } from '../findings/views';

export type JobRow = Narrowed<Model.Job, Required<Job> & { measurements: Record<string, number> | null }>;
export type JobEvent = {
  type: `job.${'queued' | 'reopened' | 'updated' | 'scheduled' | 'started' | 'done' | 'cancelled'}`;
  data: JobView;
};

/** What people add to a job, as it starts out. */
export const UNHANDLED_JOB = {
  scheduledFor: null,
  assignee: null,
  closedBy: null,
  note: null,
  measurements: null,
  externalId: null,
  createdBy: null,
  startedAt: null,
  regreased: null,
};

export const jobSchema = z.object({
  ...about,
  kind: z.enum(JOB_KINDS),
  state: z.enum(JOB_STATES),
  priority: z.enum(PRIORITIES),
  dueAt: time,
  scheduledFor: time.nullable(),
  assignee: z.string().nullable(),
  reason: z.string(),
  checklist: z.array(z.string()),
  origin: z.enum(JOB_ORIGINS),
  alert: z.string().nullable().describe('The alert that queued it.'),
  externalId: z.string().nullable().describe('Its number in another system, such as a CMMS.'),
  createdAt: time,
  createdBy: z.string().nullable().describe('Null unless it was made by hand.'),
  startedAt: time.nullable(),
  completedAt: time.nullable(),
  cancelledAt: time.nullable(),
  resolution: z.enum(RESOLUTIONS).nullable().describe('What finished or cancelled it.'),
  closedBy: z.string().nullable(),
  note: z.string().nullable().describe('The findings, or why it was cancelled.'),
  measurements: z.record(z.string(), z.number()).nullable(),
  regreased: z.boolean().nullable(),
});
export type JobView = z.infer<typeof jobSchema>;

export function jobView(row: JobRow): JobView {
  return {
    id: row.id,
    coupling: row.couplingId,
    site: row.site,
    kind: row.kind,
    state: row.state,
    priority: row.priority,
    dueAt: toIso(row.dueAt),
    scheduledFor: isoOrNull(row.scheduledFor),
    assignee: row.assignee,
    reason: row.reason,
    checklist: row.checklist,
    origin: row.origin,
    alert: row.alertId,
    externalId: row.externalId,
    createdAt: toIso(row.createdAt),
    createdBy: row.createdBy,
    startedAt: isoOrNull(row.startedAt),
    completedAt: row.state === 'done' ? isoOrNull(row.closedAt) : null,
    cancelledAt: row.state === 'cancelled' ? isoOrNull(row.closedAt) : null,
    resolution: row.resolution,
    closedBy: row.closedBy,
    note: row.note,
    measurements: row.measurements,
    regreased: row.regreased,
  };
}

const JOB_STEPS = {
  open: 'reopened',
  scheduled: 'scheduled',
  'in-progress': 'started',
  done: 'done',
  cancelled: 'cancelled',
} as const;

/** A change to one of these is news to a system that mirrors the job. */
const MIRRORED = ['dueAt', 'scheduledFor', 'assignee', 'priority', 'externalId', 'closedAt'] as const;

export function jobEvents(before: JobRow | undefined, after: JobRow): JobEvent[] {
  const data = jobView(after);
  const events: JobEvent[] = before ? [] : [{ type: 'job.queued', data }];
  if (before && !isUnfinished(before) && isUnfinished(after)) events.push({ type: 'job.reopened', data });
  else if (after.state !== (before?.state ?? 'open')) events.push({ type: `job.${JOB_STEPS[after.state]}`, data });
  else if (before && MIRRORED.some((field) => before[field] !== after[field]))
    events.push({ type: 'job.updated', data });
  return events;
}
