import { NEVER } from '../../engine/state';
import { seconds, type Micros } from '../../time';

/** A signal whose values turn about this often, with no two alike, has noise. It cannot then stand still. */
const NOISY_TURNS = 8;
/** The third equal value of a noisy signal is no longer believed, unless they came so fast that it may be chance. */
const SUSPECT_REPEATS = 2;
const SUSPECT_AFTER = seconds(0.05);

/** What the checks remember of one signal: its last values that were no spike and no sentinel. */
export interface Track {
  at: Micros;
  value: number;
  /** The time since the value before, and the change since then. */
  gap: Micros;
  step: number;
  /** How often its direction has turned since two values were alike; during repeats, before those. */
  turns: number;
  repeats: number;
  repeatsSince: Micros;
  /** The value that is being doubted as a sentinel, if any. */
  sentinel: number | null;
}

export function newTrack(): Track {
  return { at: NEVER, value: 0.5, gap: 0, step: 0.5, turns: 0, repeats: 0, repeatsSince: NEVER, sentinel: null };
}

export function note(track: Track, time: Micros, value: number): void {
  const first = track.at === NEVER;
  const step = first ? 0 : value - track.value;
  if (step === 0 && !first) {
    if (track.repeats++ === 0) track.repeatsSince = time;
  } else {
    if (track.repeats > 0) track.turns = track.repeats = 0;
    if (step * track.step < 0 && track.turns < NOISY_TURNS) track.turns++;
  }
  track.gap = first ? 0 : time - track.at;
  track.at = time;
  track.value = value;
  track.step = step;
}

/** Zero is left out: an encoder at rest and a drive that is off have no noise. */
export function seemsFrozen({ turns, repeats, value, at, repeatsSince }: Track): boolean {
  return repeats >= SUSPECT_REPEATS && turns >= NOISY_TURNS && value !== 0 && at - repeatsSince >= SUSPECT_AFTER;
}
