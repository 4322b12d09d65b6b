import type { Finding } from '../findings/findings';
import { SIGNALS } from '../readings/signals';
import type { Micros } from '../time';
import type { Row } from './screening';

/** The time of something that has not happened. Readings date from 2000 on, and the state must survive JSON. */
export const NEVER: Micros = 0;

/** An alert that later readings may still change. */
export interface Episode {
  /** The id of the rule that it belongs to. */
  rule: string;
  alert: Finding;
  /** How bad `alert.value` is. */
  rank: number;
  quietSince: Micros;
}

/** All that the fold carries from one reading to the next. Plain JSON. */
export interface State {
  /** The last reading folded in. */
  at: Micros;
  /** Distinct times with a good value. No rule depends on it. */
  readings: number;
  /** By signal number: the last value that was believed, and its time. */
  values: number[];
  valueTimes: Micros[];
  /** The torque that the sensor shows without any. */
  zeroNm: number;
  /** Readings that the rules have not seen yet, because the first of them waits for its next sample. */
  waiting: Row[];
  episodes: Episode[];
  /** By the rule's place in its set. Null or missing for a rule that remembers nothing so far. */
  memories: unknown[];
}

export function initialState(): State {
  return {
    at: NEVER,
    readings: 0,
    values: SIGNALS.map(() => 0),
    valueTimes: SIGNALS.map(() => NEVER),
    zeroNm: 0,
    waiting: [],
    episodes: [],
    memories: [],
  };
}

export function copyState(state: State): State {
  return {
    at: state.at,
    readings: state.readings,
    values: state.values.slice(),
    valueTimes: state.valueTimes.slice(),
    zeroNm: state.zeroNm,
    waiting: state.waiting.slice(),
    episodes: state.episodes.map((episode) => ({ ...episode, alert: { ...episode.alert } })),
    memories: state.memories.map(copyOf),
  };
}

/** Many times faster than `structuredClone`. */
function copyOf(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.some((item) => typeof item === 'object') ? value.map(copyOf) : value.slice();
  const copy: Record<string, unknown> = { ...value };
  for (const name in copy) if (typeof copy[name] === 'object') copy[name] = copyOf(copy[name]);
  return copy;
}

/** Whether two states judge all later readings alike. */
export function sameFuture(a: State, b: State): boolean {
  return JSON.stringify({ ...a, readings: 0 }) === JSON.stringify({ ...b, readings: 0 });
}
