import { SIGNALS } from '../readings/signals';
import type { Micros } from '../time';
import type { AlertFinding, DisengagementFinding } from '../findings/findings';

/** Raise this whenever the state's shape or meaning changes: checkpoints of another version are passed over. */
export const STATE_VERSION = 1;

/** The time of something that has not happened. Readings date from 2000 on, and the state must survive JSON. */
export const NEVER: Micros = 0;

export interface Episode {
  alert: AlertFinding;
  /** How bad `alert.value` is. */
  rank: number;
  quietSince: Micros;
}

/** A trip that is not yet proven, with what was known at its first reading. */
export interface Suspicion {
  at: Micros;
  peak: number | null;
  sampledFast: boolean;
}

export interface Trip {
  disengagement: DisengagementFinding;
  /** The load that the peak should have reached, if the coupling let go early. */
  earlyBelow: number | null;
}

/** What the trip rules remember of the load (torque, or force on linear elements), as magnitudes. */
export interface RecentLoad {
  at: Micros;
  value: number;
  previous: number | null;
  /** When it was last at the setpoint or above. */
  reachedAt: Micros;
  /** Pairs of time and value, with falling values: the first that is recent enough is the peak. */
  peaks: number[];
  /** The unbroken run of fast samples in this second of the clock and the one before: first time and count. */
  runAt: Micros;
  runCount: number;
  earlierRunAt: Micros;
  earlierRunCount: number;
}

/** All that the rules remember between two readings. Plain JSON. */
export interface State {
  /** The last reading folded in. */
  at: Micros;
  /** Distinct times with a good value. No rule depends on it. */
  readings: number;
  /** By signal number: the last good value and its time. */
  values: number[];
  valueTimes: Micros[];
  episodes: Episode[];
  load: RecentLoad;
  suspicion: Suspicion | null;
  /** The disengagement under way, or one that ended so recently that it may bounce. */
  trip: Trip | null;
  speedsAgreeSince: Micros;
  torqueNm: number;
  aboveNominalSince: Micros;
  aboveNominalPeakNm: number;
  highestWearMm: number;
  firstGapMm: number | null;
}

export function initialState(): State {
  return {
    at: NEVER,
    readings: 0,
    values: SIGNALS.map(() => 0),
    valueTimes: SIGNALS.map(() => NEVER),
    episodes: [],
    load: {
      at: NEVER,
      value: 0,
      previous: null,
      reachedAt: NEVER,
      peaks: [],
      runAt: NEVER,
      runCount: 0,
      earlierRunAt: NEVER,
      earlierRunCount: 0,
    },
    suspicion: null,
    trip: null,
    speedsAgreeSince: NEVER,
    torqueNm: 0,
    aboveNominalSince: NEVER,
    aboveNominalPeakNm: 0,
    highestWearMm: 0,
    firstGapMm: null,
  };
}

/** Field by field, in the order of `initialState`: spreading would cost more than judging a reading does. */
export function copyState(state: State): State {
  const { load, trip } = state;
  return {
    at: state.at,
    readings: state.readings,
    values: state.values.slice(),
    valueTimes: state.valueTimes.slice(),
    episodes: state.episodes.map((episode) => ({ ...episode, alert: { ...episode.alert } })),
    load: {
      at: load.at,
      value: load.value,
      previous: load.previous,
      reachedAt: load.reachedAt,
      peaks: load.peaks.slice(),
      runAt: load.runAt,
      runCount: load.runCount,
      earlierRunAt: load.earlierRunAt,
      earlierRunCount: load.earlierRunCount,
    },
    suspicion: state.suspicion,
    trip: trip && { ...trip, disengagement: { ...trip.disengagement } },
    speedsAgreeSince: state.speedsAgreeSince,
    torqueNm: state.torqueNm,
    aboveNominalSince: state.aboveNominalSince,
    aboveNominalPeakNm: state.aboveNominalPeakNm,
    highestWearMm: state.highestWearMm,
    firstGapMm: state.firstGapMm,
  };
}

/** Whether two states judge all later readings alike. */
export function sameFuture(a: State, b: State): boolean {
  return JSON.stringify({ ...a, readings: 0 }) === JSON.stringify({ ...b, readings: 0 });
}
