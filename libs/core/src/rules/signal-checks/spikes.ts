import type { Fold } from '../../engine/fold';
import { NEVER } from '../../engine/state';
import { SIGNAL } from '../../readings/signals';
import { seconds, type Micros } from '../../time';
import { isLoad } from './impossible';
import type { Track } from './track';

/** No shaft rings so fast that one such reading could hold a whole swing. */
const LOAD_GAP = seconds(0.0125);
/** No mass moves there and back within two such readings. */
const MOTION_GAP = seconds(0.2);
/** Read more slowly, these are judged at once, and an alert is taken back if the next reading shows a spike. */
const HINDSIGHT_GAPS: Record<number, Micros | undefined> = {
  [SIGNAL.speedRpm]: seconds(1.5),
  [SIGNAL.outputSpeedRpm]: seconds(1.5),
  [SIGNAL.temperatureC]: seconds(60),
  [SIGNAL.gapMm]: Infinity,
};

/** The size against which a change of this signal counts as a jump. Infinity where there is none. */
export function jumpFrom({ limits, equipment }: Fold, signal: number, size: number): number {
  switch (signal) {
    case SIGNAL.torqueNm:
      return 0.3 * (equipment.setpointNm ?? limits.nominalTorqueNm ?? limits.maxTorqueNm ?? Infinity);
    case SIGNAL.forceN:
      return 0.3 * (equipment.setpointN ?? Infinity);
    case SIGNAL.radialLoadN:
      return 0.3 * (limits.maxRadialLoadN ?? Infinity);
    case SIGNAL.powerKw:
      return Math.max(0.6 * size, 10);
    case SIGNAL.speedRpm:
    case SIGNAL.outputSpeedRpm:
      return Math.max(0.4 * size, 10);
    case SIGNAL.radialMm:
      return 0.5 * (limits.maxRadialMm ?? Infinity);
    case SIGNAL.angularDeg:
      return 0.5 * (limits.maxAngularDeg ?? Infinity);
    case SIGNAL.axialMm:
      return 0.5 * (limits.maxAxialMm ?? Infinity);
    case SIGNAL.gapMm:
      return 1;
    case SIGNAL.temperatureC:
      return 20;
    default:
      return Infinity;
  }
}

function isJump(fold: Fold, signal: number, from: number, to: number): boolean {
  return Math.abs(to - from) > jumpFrom(fold, signal, Math.max(Math.abs(from), Math.abs(to)));
}

/** Whether the value jumps in a stream so fast that the next one is worth waiting for. */
export function mayBeSpike(fold: Fold, track: Track, signal: number, time: Micros, value: number): boolean {
  const fast = track.at !== NEVER && time - track.at <= (isLoad(signal) ? LOAD_GAP : MOTION_GAP);
  return fast && isJump(fold, signal, track.value, value);
}

/** One value far from two neighbours that agree. Undefined if only the value after the next can tell. */
export function isSpike(
  fold: Fold,
  { value: before, step }: Track,
  signal: number,
  value: number,
  [next, afterNext]: number[],
): boolean | undefined {
  const height = Math.min(Math.abs(value - before), Math.abs(value - next));
  const apart = Math.abs(next - before);
  if (!isLoad(signal)) return apart < 0.35 * height;
  const rated = jumpFrom(fold, signal, Math.abs(value)) / 0.3;
  if (height > 1.6 * rated || (height > rated && value * before < 0)) return apart < 0.6 * height;
  // A real blow announces itself in the reading before. One that releases the coupling leaves no load behind.
  const announced = step * Math.sign(value - before) > 0.12 * height;
  if (announced) return false;
  const going = Math.abs(next) < 0.25 * rated && Math.abs(before) - Math.abs(next) > 0.08 * rated;
  if (going && afterNext === undefined) return undefined;
  if (going && Math.abs(afterNext) < 0.15 * rated) return false;
  // Beyond the rating, a ringing shaft is no excuse.
  if (Math.abs(value) > 1.1 * rated) return apart < 0.6 * height;
  return apart < 0.25 * height && Math.abs(step) < 0.2 * height;
}

/** Whether this value shows that the last one, which has been judged already, was a spike. */
export function wasSpike(fold: Fold, track: Track, signal: number, time: Micros, value: number): boolean {
  if (Math.abs(value - track.value + track.step) >= 0.35 * Math.abs(track.step)) return false;
  const longest = HINDSIGHT_GAPS[signal] ?? 0;
  return track.gap <= longest && time - track.at <= longest && isJump(fold, signal, value, track.value);
}
