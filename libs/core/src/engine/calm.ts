import type { Readings } from '../readings/readings';
import { SIGNAL } from '../readings/signals';
import { rememberLoads } from '../rules/recent-load';
import { seconds } from '../time';
import type { Fold } from './fold';
import { NEVER, type State } from './state';

/**
 * Most fast samples are torque and speed far from any limit. Their rules are monotonic: if the highest magnitudes of
 * a stretch start nothing, no reading of it does. The fold tries that one reading, and passes over the stretch.
 */

/** Fewer readings are quicker to judge one by one. */
const MIN_READINGS = 16;

/** Whether no alert, trip or overload time is under way. */
export function isCalm({ episodes, suspicion, trip, aboveNominalSince }: State): boolean {
  return episodes.length === 0 && !suspicion && !trip && aboveNominalSince === NEVER;
}

/**
 * With the first of the readings judged: one reading that is as bad as the worst of them. Undefined where that would
 * prove nothing, as with other signals, gaps, or a low torque or a slip that could be a trip.
 */
export function worstOf({ state, time, equipment }: Fold, { times, columns }: Readings): Readings | undefined {
  if (times.length < MIN_READINGS || !isCalm(state) || state.valueTimes[SIGNAL.outputSpeedRpm] !== NEVER) return;
  if (time - state.load.reachedAt <= seconds(equipment.limits.releaseWithinS)) return;
  const worst: Readings = { times: [times[1]], columns: [] };
  for (let signal = 0; signal < columns.length; signal++) {
    const column = columns[signal];
    if (!column) continue;
    if (signal !== SIGNAL.torqueNm && signal !== SIGNAL.speedRpm) return;
    let highest = 0;
    for (let row = 0; row < column.length; row++) {
      const magnitude = Math.abs(column[row]);
      if (magnitude <= highest) continue;
      if (!Number.isFinite(magnitude)) return;
      highest = magnitude;
    }
    worst.columns[signal] = [highest];
  }
  return worst;
}

/** Leaves the trace that calm readings leave, for all but the first and the last. */
export function passOver(fold: Fold, { times, columns }: Readings): void {
  const { setpointNm } = fold.equipment;
  const torque = columns[SIGNAL.torqueNm];
  fold.state.readings += times.length - 2;
  if (setpointNm !== undefined && torque) rememberLoads(fold, times, torque, 1, times.length - 2);
}
