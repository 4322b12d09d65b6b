import { figure } from '../compare';
import { toIso, type Micros } from '../time';
import type { JobPlan } from './job-plan';
import { firstCheckMark, inspectionMark, nextDate, type CalendarDate, type CountMark } from './intervals';
import { dueAfter, type JobKind } from './job';
import type { ServiceRecord } from './service-record';

interface Due {
  cause: string;
  dueAt: Micros;
  reason: string;
}

/**
 * Queues the inspections and checks that fall due by calendar or by count, and drops untouched ones that no longer do.
 *
 * The plan holds the unfinished jobs, the first checks, and the interval jobs that people cancelled. `trips` are the
 * times of the unit's disengagements, in order. Returns when the next calendar job is to appear.
 */
export function planIntervalJobs(plan: JobPlan, record: ServiceRecord, trips: readonly Micros[]): Micros | null {
  const intervals = { limits: plan.equipment.limits, record, jobs: plan.jobs, trips };
  const inspection = nextDate(intervals, 'inspection');
  const wearCheck = nextDate(intervals, 'wear-check');
  keep(plan, 'first-check', byCount(plan, 'first-check', firstCheckMark(intervals)));
  keep(plan, 'inspection', [
    ...byCalendar(plan, 'An inspection', inspection),
    ...byCount(plan, 'inspection', inspectionMark(intervals)),
  ]);
  keep(plan, 'wear-check', byCalendar(plan, 'A manual wear check', wearCheck));

  const coming = [inspection, wearCheck].flatMap((date) => (date && date.appearsAt > plan.now ? date.appearsAt : []));
  return coming.length > 0 ? Math.min(...coming) : null;
}

function keep(plan: JobPlan, kind: JobKind, dues: Due[]): void {
  const job = plan.unfinished(kind);
  if (dues.length === 0) {
    if (job?.origin === 'interval' && !job.touched) plan.close(job, 'withdrawn');
    return;
  }
  dues.sort((a, b) => a.dueAt - b.dueAt);
  const reason = dues.map((due) => due.reason).join(' ');
  const causes = dues.map((due) => due.cause);
  const order = { kind, origin: 'interval', dueAt: dues[0].dueAt, reason, causes } as const;
  if (job) plan.refresh(job, order);
  else plan.queue(order);
}

function byCalendar({ now }: JobPlan, what: string, date: CalendarDate | undefined): Due[] {
  if (!date || date.appearsAt > now) return [];
  const reason = `${what} is due every ${figure(date.days)} days, counted from ${toIso(date.from).slice(0, 10)}.`;
  return [{ cause: date.cause, dueAt: date.dueAt, reason }];
}

function byCount(plan: JobPlan, kind: 'first-check' | 'inspection', counted: CountMark | undefined): Due[] {
  if (!counted || counted.count < counted.mark) return [];
  const { limits } = plan.equipment;
  // Nobody knows when the prior disengagements happened, so their days run from when the job was first queued.
  const since = counted.reachedAt ?? plan.unfinished(kind)?.createdAt ?? plan.now;
  const reason =
    kind === 'first-check'
      ? `New elements are checked after their first ${counted.mark} disengagements.`
      : `An inspection is due every ${limits.inspectionDisengagements} disengagements; the count stands at ${counted.count}.`;
  return [{ cause: counted.cause, dueAt: dueAfter(kind, since, limits), reason }];
}
