import type { Limits } from '../configuration/limits';
import { JOB_KINDS, type JobKind } from '../findings/job-kinds';
import { DAY, type Micros } from '../time';

export { JOB_KINDS, type JobKind };

export const UNFINISHED_STATES = ['open', 'scheduled', 'in-progress'] as const;
export const JOB_STATES = [...UNFINISHED_STATES, 'done', 'cancelled'] as const;
export type JobState = (typeof JOB_STATES)[number];

export const PRIORITIES = ['urgent', 'high', 'normal'] as const;
export type Priority = (typeof PRIORITIES)[number];

export const JOB_ORIGINS = ['alert', 'interval', 'forecast', 'manual'] as const;
export type JobOrigin = (typeof JOB_ORIGINS)[number];

/** What ended a job: a person, readings that showed it done, its cause going away, or a larger job. */
export const RESOLUTIONS = ['person', 'readings', 'withdrawn', 'superseded'] as const;
export type Resolution = (typeof RESOLUTIONS)[number];

/** A job as far as the maintenance plan decides it. */
export interface Job {
  id: string;
  kind: JobKind;
  state: JobState;
  origin: JobOrigin;
  priority: Priority;
  dueAt: Micros;
  reason: string;
  checklist: string[];
  /** The alert that it is for. */
  alertId: string | null;
  /** The intervals that it is for, so that one cancelled is not queued again. */
  causes: string[];
  /** A person has worked with it, so only a person may drop it. */
  touched: boolean;
  createdAt: Micros;
  closedAt: Micros | null;
  resolution: Resolution | null;
  /** Set by people. A job that is reopened goes on from where they had got. */
  scheduledFor?: Micros | null;
  startedAt?: Micros | null;
}

export function isUnfinished({ state }: Pick<Job, 'state'>): boolean {
  return state !== 'done' && state !== 'cancelled';
}

/** The jobs that are due at once. Finishing one ends its alert. */
export const AT_ONCE: readonly JobKind[] = ['re-engage', 'replace'];

/** When a job is due whose cause arose at `since`. */
export function dueAfter(kind: JobKind, since: Micros, limits: Limits): Micros {
  if (AT_ONCE.includes(kind)) return since;
  return since + Math.round((kind === 'plan-replacement' ? limits.planReplacementDueDays : limits.jobDueDays) * DAY);
}

export function priorityOf(kind: JobKind): Priority {
  if (AT_ONCE.includes(kind)) return 'urgent';
  return ['release-check', 'overload-inspection', 'realign'].includes(kind) ? 'high' : 'normal';
}

/** The jobs that belong to one unit, and so end when it is replaced. */
export const UNIT_JOBS: readonly JobKind[] = ['plan-replacement', 'first-check', 'inspection', 'wear-check'];
