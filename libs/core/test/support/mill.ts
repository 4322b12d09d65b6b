import { nextConfirmation } from '@cw/core/engine/confirmations';
import { evaluate, moveTo } from '@cw/core/engine/evaluate';
import { initialState } from '@cw/core/engine/state';
import { given, readingsOf, safetyCoupling, signal } from './history';

/** A mill with a setpoint of 100 kNm, and its simulated sensors. Values are 1 s apart unless a rate is given. */
export const mill = (more?) => given(safetyCoupling(more));
export const kNm = (values, timing?) =>
  signal(
    'torqueNm',
    values.map((value) => (value === 'bad' ? value : 1000 * value)),
    timing,
  );
export const input = (values, timing?) => signal('speedRpm', values, timing);
export const output = (values, timing?) => signal('outputSpeedRpm', values, timing);
export const bothSides = (values, timing?) => [...input(values, timing), ...output(values, timing)];
export const limitSwitch = (values, timing?) => signal('disengaged', values, timing);

export const times = (count, value) => Array(count).fill(value);
/** Like a live sensor, never the same twice in a row. */
export const live = (count, value) => times(count, value).map((mean, row) => mean * (1 + ((row % 5) - 2) / 1000));

export const spans = ({ disengagements }) => disengagements.map(({ at, reengagedAt }) => [at, reengagedAt]);
export const faults = ({ of }) =>
  of('sensor-fault').map(({ subject, raisedAt, clearedAt }) => [subject, raisedAt, clearedAt]);

export const stateAfter = ({ timeline }, ...rows) => evaluate(timeline, initialState(), readingsOf(rows.flat())).state;

/** Nothing follows the readings, on a live link. Records the pauses that the rules ask for, ten at most, and counts them. */
export function fallSilent(plant, ...rows) {
  const { timeline } = plant;
  const state = stateAfter(plant, ...rows);
  let count = 0;
  for (let pause; count < 10 && (pause = nextConfirmation(timeline, state, true)); count++) {
    timeline.interventions.push(pause);
    moveTo(timeline, state, pause.at, []);
  }
  return { ...plant.when(...rows), pauses: count };
}
