import type { Limits } from '../configuration/limits';
import { DAY, type Micros } from '../time';
import type { Job, JobKind } from './job';
import type { Counter, ServiceRecord } from './service-record';

/** What decides when a coupling's inspections and checks are due. */
export interface Intervals {
  limits: Limits;
  record: ServiceRecord;
  /** At least the unfinished jobs, the first checks, and the interval jobs that people cancelled. */
  jobs: readonly Job[];
  /** The times of the installed unit's disengagements, in order. */
  trips: readonly Micros[];
}

export type CalendarKind = 'inspection' | 'wear-check';

export interface CalendarDate {
  cause: string;
  from: Micros;
  days: number;
  dueAt: Micros;
  appearsAt: Micros;
}

export interface CountMark {
  cause: string;
  count: number;
  /** The count at which the job is queued. */
  mark: number;
  /** When the counter got there, unless it has not, or did so before the coupling was monitored. */
  reachedAt?: Micros;
}

/** A cause reads `series:figure`. The figures of the series' jobs that people cancelled, with when they did. */
function cancelled(jobs: readonly Job[], kind: JobKind, series: string): { figure: number; at: Micros }[] {
  return jobs
    .filter((job) => job.kind === kind && job.state === 'cancelled' && job.resolution === 'person')
    .flatMap(({ causes, closedAt }) =>
      causes
        .filter((cause) => cause.startsWith(`${series}:`))
        .map((cause) => ({ figure: Number(cause.slice(series.length + 1)), at: closedAt! })),
    );
}

/** Cancelling a job skips its date and those already past; it does not end the checks. */
export function nextDate({ limits, record, jobs }: Intervals, kind: CalendarKind): CalendarDate | undefined {
  const [from, days] =
    kind === 'inspection'
      ? [record.inspectionDaysFrom, limits.inspectionDays]
      : [record.wearCheckDaysFrom, limits.wearCheckDays];
  if (days === undefined) return undefined;
  const series = `calendar:${from}`;
  const period = Math.round(days * DAY);
  const skips = cancelled(jobs, kind, series);
  const skippedUntil = Math.max(from, ...skips.flatMap(({ figure, at }) => [figure, at]));
  const dueAt = from + (Math.floor((skippedUntil - from) / period) + 1) * period;
  const inSightAt = dueAt - Math.round(limits.calendarLeadDays * DAY);
  // A job that came back the moment it was cancelled would look like the same one, so it waits for its date.
  const appearsAt = skips.some(({ at }) => at >= inSightAt) ? dueAt : inSightAt;
  return { cause: `${series}:${dueAt}`, from, days, dueAt, appearsAt };
}

function progress({ from, prior }: Counter, trips: readonly Micros[], mark: number): Omit<CountMark, 'cause'> {
  const counted = trips.filter((at) => at >= from);
  return { mark, count: prior + counted.length, reachedAt: mark > prior ? counted[mark - prior - 1] : undefined };
}

/** Cancelling a job skips the rounds that were full by then. */
export function inspectionMark({ limits, record, jobs, trips }: Intervals): CountMark | undefined {
  const every = limits.inspectionDisengagements;
  if (every === undefined) return undefined;
  const series = `count:${record.sinceInspection.from}`;
  const fullRounds = (count: number): number => Math.floor(count / every) * every;
  const skipped = Math.max(0, ...cancelled(jobs, 'inspection', series).map(({ figure }) => figure));
  const reached = progress(record.sinceInspection, trips, fullRounds(skipped) + every);
  return { ...reached, cause: `${series}:${fullRounds(reached.count)}` };
}

/**
 * Undefined once the unit needs no first check. One that was past the count before it was monitored is taken to have
 * had it. A check made by hand before the count was full does not stand in for it.
 */
export function firstCheckMark({ limits, record: { unit }, jobs, trips }: Intervals): CountMark | undefined {
  const mark = limits.firstCheckDisengagements;
  if (mark === undefined || unit.prior >= mark) return undefined;
  const cause = `unit:${unit.from}`;
  const { reachedAt, count } = progress(unit, trips, mark);
  const settles = (job: Job): boolean =>
    job.causes.includes(cause) || (job.state === 'done' && job.closedAt! >= (reachedAt ?? Infinity));
  const settled = jobs.some((job) => job.kind === 'first-check' && job.resolution === 'person' && settles(job));
  return settled ? undefined : { cause, mark, count, reachedAt };
}
