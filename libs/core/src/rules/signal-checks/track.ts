import { NEVER } from '../../engine/state';
import { seconds, type Micros } from '../../time';

/** A signal whose values have turned this often has noise, and cannot stand still for long. */
const NOISY_TURNS = 8;
/** The share of repeats is that of about so many readings, and is taken to be at least this. */
const RECENT = 32;
const LEAST_SHARE = 0.01;
/** Equal values that come faster than this may be chance, or a gateway that reads faster than its sensor. */
const SUSPECT_AFTER = seconds(0.05);

/** What the checks remember of one signal: its last values that were no spike and no sentinel. */
export interface Track {
  at: Micros;
  value: number;
  /** The time since the value before, and the change since then. */
  gap: Micros;
  step: number;
  /** How often its direction has turned, and the share of its recent values that repeated the one before. */
  turns: number;
  repeatShare: number;
  count: number;
  /** The repeats in a row that are under way. */
  repeats: number;
  repeatsSince: Micros;
  /** The value that is being doubted as a sentinel, if any. */
  sentinel: number | null;
}

export function newTrack(): Track {
  return {
    at: NEVER,
    value: 0.5,
    gap: 0,
    step: 0.5,
    turns: 0,
    repeatShare: 0.5,
    count: 0,
    repeats: 0,
    repeatsSince: NEVER,
    sentinel: null,
  };
}

export function note(track: Track, time: Micros, value: number): void {
  const first = track.at === NEVER;
  const step = first ? 0 : value - track.value;
  if (step === 0 && !first) {
    if (track.repeats++ === 0) track.repeatsSince = time;
  } else {
    // A standstill or a freeze says nothing about the noise.
    if (track.repeats >= RECENT || (track.repeats > 0 && track.value === 0)) track.repeats = 0;
    const values = track.repeats + 1;
    track.count = Math.min(track.count + values, RECENT);
    track.repeatShare += (track.repeats / values - track.repeatShare) * (values / track.count);
    track.repeats = 0;
    if (step * track.step < 0 && track.turns < NOISY_TURNS) track.turns++;
  }
  track.gap = first ? 0 : time - track.at;
  track.at = time;
  track.value = value;
  track.step = step;
}

/**
 * Whether its repeats are less likely than `chance`, for its noise. Zero is left out: an encoder at rest and a drive
 * that is off have no noise.
 */
export function seemsFrozen(track: Track, chance = 1e-4): boolean {
  const { turns, repeats, repeatShare, value } = track;
  if (repeats < 2 || turns < NOISY_TURNS || value === 0 || repeatShare > 0.7) return false;
  return (
    track.at - track.repeatsSince >= SUSPECT_AFTER && Math.max(repeatShare, LEAST_SHARE) ** repeats <= 1.01 * chance
  );
}
