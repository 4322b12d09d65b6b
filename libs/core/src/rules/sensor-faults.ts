import { clear, findEpisode, raise, watchQuiet } from '../engine/episodes';
import type { Fold } from '../engine/fold';
import type { AlertDefinition } from '../engine/rule';
import type { Episode } from '../engine/state';
import { doubtedTimes } from '../findings/doubts';
import { SIGNAL_WORDS, SIGNALS, type Signal } from '../readings/signals';
import type { Micros } from '../time';

/** What the rules that find sensor faults share. The subject of such an alert is `cause:signal`. */

const KIND = 'sensor-fault';
/** An alert keeps this many stretches of doubted values. The next begins another. */
const MOST_STRETCHES = 100;

export function sensorFault(
  cause: string,
  message: (sensor: string, value: number | null) => string,
  action = 'Check the sensor and its wiring.',
): Record<string, AlertDefinition> {
  const sensorOf = (subject: string): string => SIGNAL_WORDS[subject.split(':')[1] as Signal];
  const words: AlertDefinition['message'] = (_, { subject, value }) => message(sensorOf(subject), value);
  return { [`${KIND}/${cause}`]: { label: 'Sensor fault', unit: null, message: words, action } };
}

function subjectOf(cause: string, signal: number): string {
  return `${cause}:${SIGNALS[signal]}`;
}

export function findFault(fold: Fold, cause: string, signal: number): Episode | undefined {
  return fold.state.episodes.length === 0 ? undefined : findEpisode(fold, KIND, subjectOf(cause, signal));
}

/** `value` is the first that was doubted. */
export function raiseFault(
  fold: Fold,
  cause: string,
  signal: number,
  since: Micros,
  value: number | null = null,
): Episode {
  const breach = { severity: 'warning', value, limit: null, rank: 0, raisedAt: since } as const;
  return raise(fold, KIND, breach, subjectOf(cause, signal));
}

/** Raises the fault, and marks the signal's values as doubted from this time on. */
export function beginDoubt(fold: Fold, cause: string, signal: number, from: Micros, value: number | null): void {
  const earlier = findFault(fold, cause, signal);
  if (earlier && doubtedTimes(earlier.alert).length === 2 * MOST_STRETCHES) clear(fold, earlier, from);
  const { alert } = raiseFault(fold, cause, signal, from, value);
  const times = doubtedTimes(alert);
  if (times.length % 2 === 0) alert.detail = { doubted: [...times, from] };
}

/** Ends the doubted stretch, with this time as its last. The alert goes on. */
export function endDoubt(fold: Fold, cause: string, signal: number, to: Micros): void {
  const alert = findFault(fold, cause, signal)?.alert;
  const times = alert ? doubtedTimes(alert) : [];
  if (alert && times.length % 2 === 1) alert.detail = { doubted: [...times, to] };
}

/** Call with each sound value: the fault clears once those have lasted. */
export function watchFault(fold: Fold, cause: string, signal: number): void {
  endDoubt(fold, cause, signal, fold.time - 1);
  watchQuiet(fold, KIND, true, subjectOf(cause, signal));
}

export function clearFault(fold: Fold, cause: string, signal: number): void {
  endDoubt(fold, cause, signal, fold.time - 1);
  clear(fold, findFault(fold, cause, signal));
}
