import type { Finding } from '../findings/findings';
import { BAD, lastTime, signalsOf, type Readings } from '../readings/readings';
import type { Micros } from '../time';
import { Run } from './run';
import { emptyRow, lowestSignal } from './screening';
import { copyState, type State } from './state';
import { withoutVoided, type Timeline } from './timeline';

const ROW = emptyRow();

export interface Evaluation {
  state: State;
  /** The findings that these readings made final. `standing` gives the others. */
  findings: Finding[];
}

/**
 * Folds readings, all later than `before.at`, into the state. Pure: however the readings are cut into calls, the last
 * state and the sum of the findings are the same.
 */
export function evaluate(timeline: Timeline, before: State, readings: Readings): Evaluation {
  const state = copyState(before);
  const findings: Finding[] = [];
  advance(timeline, state, readings, findings);
  return { state, findings };
}

/** As `evaluate`, but it changes the state and adds to the findings that it is given. */
export function advance(timeline: Timeline, state: State, readings: Readings, findings: Finding[]): void {
  const counting = withoutVoided(readings, timeline.voided);
  const { times, columns } = counting;
  const run = new Run(timeline, state, findings);
  const signals = signalsOf(readings);
  for (let row = 0; row < times.length; row++) {
    ROW.time = times[row];
    ROW.good = ROW.bad = 0;
    for (let rest = signals; rest !== 0; rest &= rest - 1) {
      const signal = lowestSignal(rest);
      const value = (ROW.values[signal] = columns[signal]![row]);
      if (value > BAD) ROW.good |= 1 << signal;
      else if (value === BAD) ROW.bad |= 1 << signal;
    }
    if (row === times.length - 1) run.wakeAll();
    if (ROW.good === 0 && ROW.bad === 0) continue;
    run.take(ROW);
    if (row > 0 || run.change <= lastTime(counting) || !run.passOverCalm(counting)) continue;
    state.readings += times.length - 2;
    row = times.length - 2;
  }
}

/** Takes the state on to a time up to which there is no further reading. */
export function moveTo(timeline: Timeline, state: State, time: Micros, findings: Finding[]): void {
  new Run(timeline, state, findings).moveTo(time);
}

/** The findings that later readings may still change, with the effect of work done since the last reading. */
export function standing(timeline: Timeline, state: State): Finding[] {
  const lastWork = timeline.interventions.at(-1)?.at ?? state.at;
  if (lastWork <= state.at) return state.episodes.map(({ alert }) => ({ ...alert }));
  const later = copyState(state);
  const closed: Finding[] = [];
  moveTo(timeline, later, lastWork, closed);
  return [...closed, ...later.episodes.map(({ alert }) => alert)];
}
