import { atLeast, tidy } from '../compare';
import type { RuleFold } from '../engine/rule';
import { NEVER } from '../engine/state';
import { SECOND, seconds, type Micros } from '../time';

/** A trip that is not yet proven, with what was known at its first reading. */
export interface Suspicion {
  at: Micros;
  peak: number | null;
  sampledFast: boolean;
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

type Fold = RuleFold<'peakWindowS' | 'earlyReleaseMinHz' | 'tripHoldS'>;

export function noLoad(): RecentLoad {
  const runs = { runAt: NEVER, runCount: 0, earlierRunAt: NEVER, earlierRunCount: 0 };
  return { at: NEVER, value: 0, previous: null, reachedAt: NEVER, peaks: [], ...runs };
}

/** A gap of this many sample periods breaks a run of fast samples; less is jitter or a single lost sample. */
const BREAKING_GAP_PERIODS = 2.5;
/** Fewer samples than this show no sampling rate. */
const MIN_RUN_SAMPLES = 10;

export function rememberLoad({ time, limits }: Fold, load: RecentLoad, value: number, setpoint: number): void {
  load.previous = load.at === NEVER ? null : load.value;
  countSample(load, time, breakingGap(limits));
  load.value = value;
  if (atLeast(value, setpoint)) load.reachedAt = time;
  addPeak(load, time, value);
  dropPeaksBefore(load, time - seconds(limits.peakWindowS));
}

/** As `rememberLoad` for the magnitude in each row from `first` to `last`: at least two, all under the setpoint. */
export function rememberLoads(
  { limits }: Fold,
  load: RecentLoad,
  times: Micros[],
  values: number[],
  first: number,
  last: number,
): void {
  const gap = breakingGap(limits);
  for (let row = first; row <= last; row++) countSample(load, times[row], gap);
  load.previous = Math.abs(values[last - 1]);
  load.value = Math.abs(values[last]);

  const oldest = times[last] - seconds(limits.peakWindowS);
  const unbeaten: number[] = [];
  for (let row = last, highest = -1; row >= first && times[row] >= oldest; row--) {
    if (Math.abs(values[row]) <= highest) continue;
    highest = Math.abs(values[row]);
    unbeaten.push(row);
  }
  for (const row of unbeaten.reverse()) addPeak(load, times[row], Math.abs(values[row]));
  dropPeaksBefore(load, oldest);
}

function breakingGap(limits: Fold['limits']): Micros {
  return (BREAKING_GAP_PERIODS * SECOND) / limits.earlyReleaseMinHz;
}

function countSample(load: RecentLoad, time: Micros, gap: Micros): void {
  if (time - load.at > gap) {
    load.earlierRunAt = load.runAt = time;
    load.earlierRunCount = load.runCount = 0;
  } else if (Math.floor(time / SECOND) !== Math.floor(load.at / SECOND)) {
    load.earlierRunAt = load.runAt;
    load.earlierRunCount = load.runCount;
    load.runAt = time;
    load.runCount = 0;
  }
  load.runCount++;
  load.at = time;
}

function addPeak({ peaks }: RecentLoad, time: Micros, value: number): void {
  while (peaks.length > 0 && peaks[peaks.length - 1] <= value) {
    peaks.pop();
    peaks.pop();
  }
  peaks.push(time, value);
}

function dropPeaksBefore({ peaks }: RecentLoad, oldest: Micros): void {
  let first = 0;
  while (peaks[first] < oldest) first += 2;
  if (first > 0) peaks.splice(0, first);
}

/** What is known of the load, should the reading at hand turn out to be the start of a trip. */
export function suspect({ time, limits }: Fold, load: RecentLoad): Suspicion {
  if (load.at === NEVER) return { at: time, peak: null, sampledFast: false };
  const lastBefore = load.at === time ? (load.previous ?? 0) : load.value;
  const oldest = time - seconds(limits.peakWindowS);
  let first = 0;
  while (load.peaks[first] < oldest) first += 2;

  const samples = load.earlierRunCount + load.runCount;
  const sampledFast =
    samples >= MIN_RUN_SAMPLES &&
    time - load.at <= seconds(limits.tripHoldS) &&
    // A gateway's clock may run a thousandth slow.
    ((samples - 1) * SECOND) / (load.at - load.earlierRunAt) >= limits.earlyReleaseMinHz * 0.999;
  return { at: time, peak: tidy(Math.max(lastBefore, load.peaks[first + 1] ?? 0)), sampledFast };
}
