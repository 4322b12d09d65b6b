import { above } from '../../compare';
import { NEVER } from '../../engine/state';
import { SECOND, seconds, type Micros } from '../../time';
import type { TripFold } from './limits';

/** The output may lag by a filter, or by being read at another moment. It is held against this much of the input's past. */
const LAG = SECOND;
const BUCKET = LAG / 4;
/** Two dead bands may hide this share of the highest speed of the last minute or so, and noise alone the next. */
const DEAD_BANDS = 0.06;
const NOISE = 0.02;
const TOP_BUCKET = 30 * SECOND;
/** No gateway that reports changes takes longer to report one. */
export const REPORTED_WITHIN = seconds(1.5);
/** After so many readings at an even pace, a signal no longer counts as reported by exception. */
const EVEN_READINGS = 200;

/** By these shares a steady speed may vary within a second. */
const UNDER_LOAD = 0.05;
export const UNDER_OVERLOAD = 0.2;

export interface Side {
  at: Micros;
  rpm: number;
  previousRpm: number;
  changedAt: Micros;
  gap: Micros;
  /** Whether the last two gaps were alike. */
  even: boolean;
  /** Above 0 while its silence means that its value holds. Each reading at an even pace counts it down. */
  byException: number;
  trusted: boolean;
}

export interface Slip {
  at: Micros;
  outputRpm: number;
  /** If the output fell to 0 from one reading to the next: the time between the two. */
  stoppedWithin: Micros | null;
}

export interface SpeedWitness {
  input: Side;
  output: Side;
  /** The input's last second, as triples: when a bucket began, its lowest and its highest speed. */
  buckets: number[];
  top: { since: Micros; rpm: number; earlierRpm: number };
  /** By how many tolerances the output lies outside the input's range. Null unless both are trusted. */
  apart: number | null;
  slip: Slip | null;
}

function noSide(): Side {
  return { at: NEVER, rpm: 0, previousRpm: 0, changedAt: NEVER, gap: 0, even: false, byException: 0, trusted: false };
}

export function noSpeeds(): SpeedWitness {
  const top = { since: NEVER, rpm: 0, earlierRpm: 0 };
  return { input: noSide(), output: noSide(), buckets: [], top, apart: null, slip: null };
}

export function valuesHold({ input, output }: SpeedWitness): void {
  input.byException = output.byException = EVEN_READINGS;
}

/** Call before `noteSpeed`: a reading that comes after a long gap shows that the last value held. */
export function noteGap(side: Side, time: Micros): void {
  const gap = time - side.at;
  if (side.trusted && side.gap > 0 && gap > REPORTED_WITHIN && gap > 2.5 * side.gap) side.byException = EVEN_READINGS;
}

export function noteSpeed(side: Side, time: Micros, rpm: number): void {
  const gap = side.at === NEVER ? 0 : time - side.at;
  side.even = gap > 0 && Math.abs(gap - side.gap) <= 0.2 * gap;
  if (side.even && side.byException > 0) side.byException--;
  if (rpm !== side.rpm || !side.trusted) side.changedAt = time;
  side.previousRpm = side.trusted ? side.rpm : rpm;
  side.at = time;
  side.rpm = rpm;
  side.gap = gap;
  side.trusted = true;
}

/** Without an output to compare it with, all that counts is whether the input turns. */
export function noteLoneSpeed(side: Side, time: Micros, rpm: number): void {
  side.at = time;
  side.rpm = side.previousRpm = rpm;
  side.trusted = true;
}

export function noteInputRange({ buckets, top, input: { at, rpm } }: SpeedWitness): void {
  const last = buckets.length - 3;
  if (last < 0 || Math.floor(at / BUCKET) > Math.floor(buckets[last] / BUCKET)) buckets.push(at, rpm, rpm);
  else {
    buckets[last + 1] = Math.min(buckets[last + 1], rpm);
    buckets[last + 2] = Math.max(buckets[last + 2], rpm);
  }
  while (buckets[3] <= at - LAG) buckets.splice(0, 3);
  const since = at - (at % TOP_BUCKET);
  if (since > top.since) Object.assign(top, { since, rpm: 0, earlierRpm: top.rpm });
  top.rpm = Math.max(top.rpm, Math.abs(rpm));
}

function inputRange({ buckets, input }: SpeedWitness, time: Micros): [low: number, high: number] {
  let [low, high] = [input.rpm, input.rpm];
  for (let at = 0; at < buckets.length; at += 3) {
    if (Math.min(buckets[at + 3] ?? Infinity, input.at + BUCKET) <= time - LAG) continue;
    low = Math.min(low, buckets[at + 1]);
    high = Math.max(high, buckets[at + 2]);
  }
  return [low, high];
}

/** Undefined where the input's speed is not known. */
export function isSteady(fold: TripFold, speeds: SpeedWitness, share = UNDER_LOAD): boolean | undefined {
  if (!speeds.input.trusted) return undefined;
  const [low, high] = inputRange(speeds, fold.time);
  const rpm = Math.abs(speeds.input.rpm);
  const slowed = rpm < (1 - UNDER_LOAD) * Math.max(-low, high);
  return turns(fold, speeds.input) && !slowed && high - low <= share * rpm;
}

export function turns({ limits }: TripFold, { trusted, rpm }: Side): boolean {
  return trusted && above(Math.abs(rpm), limits.slipMinRpm);
}

export function toleranceRpm({ limits }: TripFold, { input, output, top }: SpeedWitness): number {
  const share = limits.slipPercent / 100;
  const topRpm = Math.max(top.rpm, top.earlierRpm);
  // A side that is sent again without having changed has no dead band.
  const polled = (side: Side): boolean =>
    side.even && side.gap < TOP_BUCKET && Math.abs(side.rpm - side.previousRpm) < (NOISE * topRpm) / 2;
  const hidden = Math.min(polled(input) && polled(output) ? NOISE : DEAD_BANDS, share) * topRpm;
  return Math.max(limits.slipMinRpm, share * Math.abs(input.rpm), hidden, 1e-9);
}

/** Call when either speed has been read, or doubted. */
export function compareSpeeds(fold: TripFold, speeds: SpeedWitness): void {
  const { input, output } = speeds;
  if (!input.trusted || !output.trusted) {
    speeds.apart = null;
    return;
  }
  const [low, high] = inputRange(speeds, fold.time);
  // The output may also be read up to half a period ahead.
  const ahead = input.rpm + (fold.time - input.at <= LAG ? (input.rpm - input.previousRpm) / 2 : 0);
  const outside = Math.max(Math.min(low, ahead) - output.rpm, output.rpm - Math.max(high, ahead), 0);
  speeds.apart = outside / toleranceRpm(fold, speeds);
  if (!above(speeds.apart, 1)) speeds.slip = null;
  else if (!speeds.slip) {
    const stopped = output.rpm === 0 && output.previousRpm !== 0;
    speeds.slip = { at: fold.time, outputRpm: output.rpm, stoppedWithin: stopped ? output.gap : null };
  }
}

/** A slip that began just after a ramp shows only when the ramp has left the last second, and no reading may come then. */
export function compareHeldSpeeds(fold: TripFold, speeds: SpeedWitness): void {
  const { input, output } = speeds;
  const lastRead = Math.max(input.at, output.at);
  if (speeds.slip || fold.time - lastRead < REPORTED_WITHIN || input.byException + output.byException === 0) return;
  compareSpeeds(fold, speeds);
  if (speeds.slip) (speeds.slip as Slip).at = lastRead;
}

/** Whether the last two values are so far apart that they are a slip if they hold. */
export function mayHideSlip({ input, output }: SpeedWitness): boolean {
  return input.trusted && output.trusted && Math.abs(output.rpm) < Math.abs(input.rpm) / 2;
}

/** Both turn alike. */
export function agree(fold: TripFold, speeds: SpeedWitness, tolerances = 0.5): boolean {
  return speeds.apart !== null && speeds.apart <= tolerances && turns(fold, speeds.input) && turns(fold, speeds.output);
}

/** Enough to back up another witness. */
export function drift({ apart }: SpeedWitness): boolean {
  return apart !== null && apart > 0.5;
}

/** A free output slows down. One that keeps its speed, to the last digit or above the input's, is a broken sensor. */
export function isPlausible({ input, output, slip }: SpeedWitness): boolean {
  if (output.rpm === 0) return true;
  const overruns = output.rpm * input.rpm >= 0 && Math.abs(output.rpm) > Math.abs(input.rpm);
  return overruns ? Math.abs(output.rpm) < 0.97 * Math.abs(slip!.outputRpm) : output.changedAt >= slip!.at;
}

/**
 * Whether the slip has lasted. Each side must have been read again, so that a stale value proves nothing, unless its
 * silence shows that it holds. With `bySilence`, only that counts: the readings of this moment are not in yet.
 */
export function hasSlipped({ time, limits }: TripFold, speeds: SpeedWitness, bySilence: boolean): boolean {
  const { input, output, slip } = speeds;
  const hold = seconds(limits.tripHoldS);
  if (!slip || speeds.apart === null || time - slip.at < hold || !isPlausible(speeds)) return false;
  const silent = ({ at, even, gap, byException }: Side): boolean =>
    time - slip.at >= REPORTED_WITHIN &&
    time - at >= Math.max(REPORTED_WITHIN, even && byException === 0 ? 1.5 * gap : 0);
  const justStopped = output.rpm === 0 && output.previousRpm !== 0 && output.at >= slip.at - REPORTED_WITHIN;
  const outputHolds = silent(output) && (justStopped || (output.byException > 0 && output.at >= slip.at));
  const inputHolds = silent(input) && input.byException > 0;
  if (bySilence && !outputHolds && !inputHolds) return false;
  return (outputHolds || output.at - slip.at >= Math.max(1, hold)) && (inputHolds || input.at > slip.at);
}
