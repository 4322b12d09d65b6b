import { NEVER } from '../../engine/state';
import { seconds, type Micros } from '../../time';

/** A signal whose values have turned this often has noise, and cannot stand still for long. */
const NOISY_TURNS = 8;
/** The share of repeats is that of about so many readings, and is taken to be at least this. */
const RECENT = 32;
const LEAST_SHARE = 0.01;
/** Beyond this, one more repeat changes nothing, so that a replay meets its checkpoints again. */
const MOST_REPEATS = 100;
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
  /** They began with a leap upwards, as where a load runs into a limit. A freeze holds the value that there was. */
  leapt: boolean;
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
    leapt: false,
    sentinel: null,
  };
}

const [ONE_TIME, ONE_VALUE] = [[0.5], [0.5]];

export function note(track: Track, time: Micros, value: number): void {
  if (track.at === NEVER) {
    Object.assign(track, { at: time, value, step: 0 });
    return;
  }
  ONE_TIME[0] = time;
  ONE_VALUE[0] = value;
  noteAll(track, track, ONE_TIME, ONE_VALUE, 0, 0);
}

/**
 * Writes into `to` what `from` becomes with the rows from `first` to `last`. Returns their largest step, or Infinity if
 * they may hold a freeze. It runs for every value of a calm stretch, so it works on local variables.
 */
export function noteAll(
  from: Track,
  to: Track,
  times: Micros[],
  values: number[],
  first: number,
  last: number,
): number {
  let { value, step, turns, repeatShare, count, repeats, repeatsSince, leapt } = from;
  let largest = 0;
  for (let row = first; row <= last; row++) {
    const change = values[row] - value;
    if (change === 0) {
      if (repeats === 0) {
        repeatsSince = times[row];
        leapt = step / value > 0.1;
      }
      if (repeats < MOST_REPEATS) repeats++;
      else if (turns < NOISY_TURNS) turns = count = repeatShare = repeatsSince = 0;
      if (turns >= NOISY_TURNS && times[row] - repeatsSince >= SUSPECT_AFTER && value !== 0) largest = Infinity;
    } else if (repeats === 0 && count === RECENT) repeatShare = Math.max(repeatShare * (1 - 1 / RECENT), LEAST_SHARE);
    else {
      // A standstill or a freeze says nothing about the noise.
      const run = repeats >= RECENT || value === 0 ? 1 : repeats + 1;
      count = Math.min(count + run, RECENT);
      repeatShare = Math.round(1000 * (repeatShare + ((run - 1) / run - repeatShare) * (run / count))) / 1000;
      repeats = repeatsSince = 0;
    }
    if (turns < NOISY_TURNS && change * step < 0) turns++;
    if (Math.abs(change) > largest) largest = Math.abs(change);
    value = values[row];
    step = change;
  }
  to.gap = times[last] - (last > first ? times[last - 1] : from.at);
  to.at = times[last];
  to.value = value;
  to.step = step;
  to.turns = turns;
  to.repeatShare = repeatShare;
  to.count = count;
  to.repeats = repeats;
  to.repeatsSince = repeatsSince;
  to.leapt = leapt && repeatsSince !== NEVER;
  return largest;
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
