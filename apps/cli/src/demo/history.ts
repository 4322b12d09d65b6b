import { Random } from '@cw/core/simulation/random';
import { TRACE_S } from './drive';
import { DAY_S, type Machine, type Overload } from './machine';

const HISTORY_DAYS = 180;
/** The couplings are told to expect this, so that the history counts as unbroken. */
export const LONGEST_GAP_S = 3 * 3600;
const PERIOD_S = LONGEST_GAP_S - 1;
const TRACE_HZ = 50;

function momentOf({ daysAgo }: Overload): number {
  return Math.round(-(daysAgo + new Random(daysAgo).between(-0.4, 0.4)) * DAY_S);
}

/** Half a year of a machine's readings, up to `startMs`: a sample every few hours, and each overload in detail. */
export function historyOf(machine: Machine, startMs: number): object[] {
  const readings: object[] = [];
  const add = (second: number, signals = machine.signalsAt(second)): number =>
    readings.push({ ts: startMs + Math.round(second * 1000), ...signals });
  const overloads = (machine.overloads ?? []).map((overload) => {
    const at = momentOf(overload);
    return { at, end: at + 60 * (overload.trip?.downMinutes ?? 1), around: overload.around };
  });

  for (let second = -HISTORY_DAYS * DAY_S; second < 0; second += PERIOD_S) {
    if (!overloads.some(({ at, end }) => second >= at - TRACE_S && second <= end)) add(second);
  }
  for (const { at, end, around } of overloads) {
    for (let step = -TRACE_S * TRACE_HZ; step <= TRACE_S * TRACE_HZ; step++)
      add(at + step / TRACE_HZ, around(step / TRACE_HZ));
    add(end);
  }
  return readings;
}
