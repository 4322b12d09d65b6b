import { figure } from '../compare';
import { withdrawRaisedAt } from '../engine/episodes';
import type { Fold } from '../engine/fold';
import { defineRule, type RuleFold } from '../engine/rule';
import { lowestSignal, WAIT, type Row } from '../engine/screening';
import { NEVER } from '../engine/state';
import { percent } from '../equipment/limits';
import { SIGNAL, SIGNALS } from '../readings/signals';
import { SECOND } from '../time';
import { beginDoubt, endDoubt, findFault, sensorFault, watchFault } from './sensor-faults';
import { isImpossible, isLoad, isRegisterEnd, isSentinel } from './signal-checks/impossible';
import { isSpike, jumpFrom, mayBeSpike, wasSpike } from './signal-checks/spikes';
import { newTrack, note, noteAll, seemsFrozen, type Track } from './signal-checks/track';
import { STANDING_RPM, takeZero, type Rest } from './signal-checks/zero';

const ID = 'signal-checks';
const CAUSES = ['range', 'sentinel', 'spike', 'frozen'];
const SWITCH = 1 << SIGNAL.disengaged;
/** Loads and speeds are never still in a working machine. A temperature or a pointer may be. */
const CAN_FREEZE = (1 << SIGNAL.disengaged) - 1;
const FROZEN_REPEATS = 10;

/** `isCalm` leaves here the tracks that `passOver` takes, so that the values are gone through only once. */
const AFTER_CALM = SIGNALS.map(newTrack);

interface Memory {
  /** By signal number. */
  tracks: (Track | null)[];
  rest: Rest;
}

export const signalChecks = defineRule({
  id: ID,
  version: 1,
  summary: 'A value cannot be real: out of range, a sentinel, a spike, or frozen. No other rule sees it.',
  signals: SIGNALS.filter((signal) => signal !== 'disengaged'),
  settings: ['signalRanges'],
  limits: { zeroOffsetPercent: percent('Largest zero offset that is taken off the torque, of the setpoint', 15, 0) },
  alerts: {
    ...sensorFault(
      'range',
      (sensor, value) => `The ${sensor} read ${figure(value!)}, which is out of its range. Such values are not judged.`,
      'Check the sensor, its wiring, and the unit that the gateway sends.',
    ),
    ...sensorFault(
      'sentinel',
      (sensor, value) =>
        `The ${sensor} jumped to ${figure(value!)}, which controllers send for "no value". It is not judged.`,
    ),
    ...sensorFault(
      'spike',
      (sensor, value) =>
        `The ${sensor} read ${figure(value!)} once, far from its neighbours. Such spikes are not judged.`,
      'Check the sensor, and the shielding of its cable.',
    ),
    ...sensorFault(
      'frozen',
      (sensor, value) => `The ${sensor} is frozen at ${figure(value!)}, so it is not being checked.`,
    ),
  },
  memory: (): Memory => ({ tracks: [], rest: { since: NEVER, meanNm: 0, count: 0 } }),

  screen(fold, { tracks, rest }, row, later, mayWait) {
    const spikes = spikesIn(fold, tracks, row, later, mayWait);
    if (spikes === WAIT) return WAIT;
    let doubted = 0;
    for (let left = row.good & ~SWITCH; left !== 0; left &= left - 1) {
      const signal = lowestSignal(left);
      while (tracks.length <= signal) tracks.push(null);
      const track = (tracks[signal] ??= newTrack());
      if (!believe(fold, track, signal, row.values[signal], (spikes & (1 << signal)) !== 0)) doubted |= 1 << signal;
    }
    if ((row.good & ~doubted & (1 << SIGNAL.torqueNm)) !== 0) takeZero(fold, rest, tracks);
    return doubted;
  },
  configured(fold: RuleFold<'zeroOffsetPercent'>) {
    const { equipment, limits, state } = fold;
    const largestNm = equipment.holdsLoad ? 0 : ((equipment.setpointNm ?? 0) * limits.zeroOffsetPercent) / 100;
    if (Math.abs(state.zeroNm) > largestNm || state.valueTimes[SIGNAL.torqueNm] < fold.installedAt) state.zeroNm = 0;
  },

  isCalm({ columns, times, first, last, lowest, highest }, fold, { tracks, rest }) {
    const speedRpm = lowest[SIGNAL.speedRpm] ?? Math.abs(tracks[SIGNAL.speedRpm]?.value ?? Infinity);
    if (speedRpm < STANDING_RPM || rest.since !== NEVER || fold.equipment.signalRanges) return false;
    for (let signal = 0; signal < columns.length; signal++) {
      const column = columns[signal];
      if (!column || signal === SIGNAL.disengaged) continue;
      if (signal > SIGNAL.disengaged || isImpossible(fold, signal, highest[signal]!)) return false;
      const track = tracks[signal]!;
      const largest = Math.max(Math.abs(track.step), noteAll(track, AFTER_CALM[signal], times, column, first, last));
      AFTER_CALM[signal].sentinel = null;
      if (largest > 0.7 * Math.min(jumpFrom(fold, signal, lowest[signal]!), Number.MAX_VALUE)) return false;
      if (largest > 0.1 * lowest[signal]! && column.some(isRegisterEnd)) return false;
    }
    return true;
  },
  passOver({ columns }, _, { tracks }) {
    for (let signal = 0; signal < SIGNAL.disengaged; signal++)
      if (columns[signal]) [tracks[signal], AFTER_CALM[signal]] = [AFTER_CALM[signal], tracks[signal]!];
  },
});

/** A bit for each signal whose value is a spike, or WAIT. It changes nothing. */
function spikesIn(fold: Fold, tracks: Memory['tracks'], row: Row, later: readonly Row[], mayWait: boolean): number {
  let spikes = 0;
  for (let left = row.good & ~SWITCH; left !== 0; left &= left - 1) {
    const signal = lowestSignal(left);
    const track = tracks[signal];
    const value = row.values[signal];
    if (!track || !mayBeSpike(fold, track, signal, row.time, value)) continue;
    const dueBy = row.time + 3.5 * (row.time - track.at);
    const next = later.filter(({ good, time }) => (good & (1 << signal)) !== 0 && time <= dueBy);
    const spike =
      next.length > 0
        ? isSpike(
            fold,
            track,
            signal,
            value,
            next.map(({ values }) => values[signal]),
          )
        : undefined;
    const moreDue = mayWait && (later.at(-1) ?? row).time <= dueBy;
    if (spike === undefined && moreDue && ![row, ...later].some((one) => opensSwitch(fold, one))) return WAIT;
    if (spike) spikes |= 1 << signal;
  }
  return spikes;
}

/** A limit switch never waits for another signal. */
function opensSwitch({ state }: Fold, { good, values }: Row): boolean {
  return (good & SWITCH) !== 0 && values[SIGNAL.disengaged] !== 0 && state.values[SIGNAL.disengaged] === 0;
}

function believe(fold: Fold, track: Track, signal: number, value: number, spike: boolean): boolean {
  const { time } = fold;
  const sentinel = isSentinel(track, signal, time, value);
  track.sentinel = sentinel ? value : null;
  let cause = sentinel ? 'sentinel' : isImpossible(fold, signal, value) ? 'range' : spike ? 'spike' : undefined;
  if (cause) beginDoubt(fold, cause, signal, time, value);
  else {
    if (wasSpike(fold, track, signal, time, value) && withdrawRaisedAt(fold, SIGNALS[signal], track.at)) {
      beginDoubt(fold, 'spike', signal, track.at, track.value);
      endDoubt(fold, 'spike', signal, track.at);
    }
    note(track, time, value);
    if (isFrozen(fold, track, signal)) {
      cause = 'frozen';
      const lasted = track.repeats >= FROZEN_REPEATS && seemsFrozen(track, 1e-9) && time - track.repeatsSince >= SECOND;
      if (lasted || findFault(fold, cause, signal)) beginDoubt(fold, cause, signal, track.repeatsSince, value);
    }
  }
  if (fold.state.episodes.some(({ rule }) => rule === ID))
    for (const other of CAUSES) if (other !== cause) watchFault(fold, other, signal);
  return cause === undefined;
}

/** A load that stands at the end of its register, of its range or near the setpoint is saturated, and real. */
function isFrozen({ equipment }: Fold, track: Track, signal: number): boolean {
  if (!seemsFrozen(track) || (CAN_FREEZE & (1 << signal)) === 0) return false;
  const { value } = track;
  const range = equipment.signalRanges?.[SIGNALS[signal]];
  const setpoint = signal === SIGNAL.torqueNm ? equipment.setpointNm : signal === SIGNAL.forceN && equipment.setpointN;
  const high = setpoint ? Math.abs(value) >= 0.9 * setpoint : false;
  return !(
    high ||
    (track.leapt && isLoad(signal)) ||
    isRegisterEnd(value) ||
    value === range?.max ||
    value === range?.min
  );
}
