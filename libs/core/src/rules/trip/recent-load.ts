import { NEVER } from '../../engine/state';
import { SECOND, seconds, type Micros } from '../../time';
import type { TripFold } from './limits';

/** A gap of this many sample periods breaks a run of fast samples; less is jitter or a single lost sample. */
const BREAKING_GAP_PERIODS = 2.5;
/** Fewer samples than this show no sampling rate. */
const MIN_RUN_SAMPLES = 10;
const ENTRY = 3;

/** The last seconds of the load: torque less its zero, or force on linear elements. Values are magnitudes. */
export interface RecentLoad {
  at: Micros;
  value: number;
  previous: number;
  /** The time between the last two readings. */
  gap: Micros;
  /** Time, signed value and the rise that led to it, with falling magnitudes: the first recent one is the peak. */
  peaks: number[];
  /** The unbroken run of fast samples in this second of the clock and the one before: first time and count. */
  runAt: Micros;
  runCount: number;
  earlierRunAt: Micros;
  earlierRunCount: number;
}

export interface Peak {
  signed: number;
  value: number;
  rise: number;
}

export function noRecentLoad(): RecentLoad {
  const runs = { runAt: NEVER, runCount: 0, earlierRunAt: NEVER, earlierRunCount: 0 };
  return { at: NEVER, value: 0, previous: 0, gap: 0, peaks: [], ...runs };
}

export function remember({ time, limits }: TripFold, load: RecentLoad, signed: number): void {
  const twoBefore = load.previous;
  load.previous = load.value;
  load.value = Math.abs(signed);
  countSample(load, time, breakingGap(limits));
  addPeak(load, time, signed, riseOf(twoBefore, load.previous, load.value));
  dropPeaksBefore(load, time - seconds(limits.peakWindowS));
}

/** As `remember` for each row from `first` to `last`, with the row before them remembered already. */
export function rememberAll(
  { limits, state: { zeroNm } }: TripFold,
  load: RecentLoad,
  times: Micros[],
  values: number[],
  first: number,
  last: number,
): void {
  const gap = breakingGap(limits);
  const twoBefore = load.previous;
  const size = (row: number): number => (row < first - 1 ? twoBefore : Math.abs(values[row] - zeroNm));
  for (let row = first; row <= last; row++) countSample(load, times[row], gap);
  load.previous = size(last - 1);
  load.value = size(last);

  const oldest = times[last] - seconds(limits.peakWindowS);
  const unbeaten: number[] = [];
  for (let row = last, highest = -1; row >= first && times[row] >= oldest; row--) {
    if (size(row) <= highest) continue;
    highest = size(row);
    unbeaten.push(row);
  }
  for (const row of unbeaten.reverse())
    addPeak(load, times[row], values[row] - zeroNm, riseOf(size(row - 2), size(row - 1), size(row)));
  dropPeaksBefore(load, oldest);
}

/** For each reading. A peak between the last two may hide a steep rise, so the one before counts too. */
function riseOf(twoBefore: number, previous: number, value: number): number {
  return Math.max(value - previous, (value - twoBefore) / 2);
}

/** The highest reading from this time on. */
export function peakSince({ peaks }: RecentLoad, oldest: Micros): Peak {
  let at = peaks.length;
  while (at > 0 && peaks[at - ENTRY] >= oldest) at -= ENTRY;
  const signed = peaks[at + 1] ?? 0;
  return { signed, value: Math.abs(signed), rise: peaks[at + 2] ?? 0 };
}

/** Whether it has been read at `earlyReleaseMinHz` or more, up to now. */
export function isSampledFast({ time, limits }: TripFold, load: RecentLoad): boolean {
  const samples = load.earlierRunCount + load.runCount;
  return (
    samples >= MIN_RUN_SAMPLES &&
    time - load.at <= breakingGap(limits) &&
    // A gateway's clock may run a thousandth slow.
    ((samples - 1) * SECOND) / (load.at - load.earlierRunAt) >= limits.earlyReleaseMinHz * 0.999
  );
}

function breakingGap(limits: TripFold['limits']): Micros {
  return (BREAKING_GAP_PERIODS * SECOND) / limits.earlyReleaseMinHz;
}

function countSample(load: RecentLoad, time: Micros, breaking: Micros): void {
  load.gap = time - load.at;
  if (load.gap > breaking) {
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

function addPeak({ peaks }: RecentLoad, time: Micros, signed: number, rise: number): void {
  while (peaks.length > 0 && Math.abs(peaks[peaks.length - 2]) <= Math.abs(signed)) {
    peaks.pop();
    peaks.pop();
    peaks.pop();
  }
  peaks.push(time, signed, rise);
}

function dropPeaksBefore({ peaks }: RecentLoad, oldest: Micros): void {
  let first = 0;
  while (peaks[first] < oldest) first += ENTRY;
  if (first > 0) peaks.splice(0, first);
}
