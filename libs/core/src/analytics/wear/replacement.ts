import type { JobPlan } from '../../maintenance/job-plan';
import type { Job } from '../../maintenance/job';
import { DAY, toIso, type Micros } from '../../time';
import type { Forecast } from './forecast';

/** A job stays until the date is this many horizons away, so that a date near the horizon does not come and go. */
const WITHDRAW_AT_HORIZONS = 1.25;

export type Dates = Pick<Forecast, 'limitMm' | 'rateMmPerDay' | 'reachesLimitAt' | 'earliest' | 'latest' | 'reached'>;

/**
 * Queues `plan-replacement` when the forecast comes within the horizon, and withdraws it when it is disproved.
 *
 * The plan holds all of the coupling's `plan-replacement` and `replace` jobs; `wantedByAlert` says that a wear alert
 * calls for the unfinished one. Returns when time alone will bring the forecast within the horizon.
 */
export function planReplacement(
  plan: JobPlan,
  forecast: Dates,
  unitFrom: Micros,
  wantedByAlert: boolean,
): Micros | null {
  // Wear at the limit is the wear alert's business.
  if (forecast.reached) return null;
  const { now, equipment } = plan;
  const horizon = Math.round(equipment.limits.forecastHorizonDays * DAY);
  const date = forecast.reachesLimitAt ?? Infinity;
  const planned = plan.unfinished('plan-replacement');
  if (planned?.origin === 'forecast') {
    if (date - now <= WITHDRAW_AT_HORIZONS * horizon) planned.reason = reasonFor(forecast);
    else if (!planned.touched && !wantedByAlert) plan.close(planned, 'withdrawn');
  }
  if (date - now > horizon) return Number.isFinite(date) ? date - horizon : null;
  if (planned || plan.unfinished('replace') || dealtWith(plan.jobs, unitFrom)) return null;
  const dueAt = now + Math.round(equipment.limits.planReplacementDueDays * DAY);
  plan.queue({ kind: 'plan-replacement', origin: 'forecast', dueAt, reason: reasonFor(forecast) });
  return null;
}

/** A replacement may be dated back, but the jobs queued before its own job still belong to the old unit. */
function dealtWith(jobs: readonly Job[], unitFrom: Micros): boolean {
  const replacements = jobs.filter(({ kind, state }) => kind === 'replace' && state === 'done');
  const since = Math.max(unitFrom, ...replacements.map(({ createdAt }) => createdAt));
  return jobs.some((job) => job.kind === 'plan-replacement' && job.resolution === 'person' && job.createdAt > since);
}

function reasonFor({ limitMm, rateMmPerDay, reachesLimitAt, earliest, latest }: Dates): string {
  const day = (time: Micros | null): string => (time === null ? 'an unknown date' : toIso(time).slice(0, 10));
  return (
    `The wear forecast reaches the limit of ${limitMm} mm on ${day(reachesLimitAt)} (90 % interval: ` +
    `${day(earliest)} to ${day(latest)}). Wear is growing by ${Number(rateMmPerDay?.toPrecision(2))} mm a day.`
  );
}
