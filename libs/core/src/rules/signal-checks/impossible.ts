import { above, below } from '../../compare';
import type { Fold } from '../../engine/fold';
import { NEVER } from '../../engine/state';
import { SIGNAL, SIGNALS } from '../../readings/signals';
import { SECOND, type Micros } from '../../time';
import type { Track } from './track';

/** No coupling survives this many times its rating, so such a value is in another unit, or no value at all. */
const TIMES_RATED = 20;
/** What a register holds when it has no value, or more than it can hold. */
const REGISTER_ENDS = [32_767, -32_767, -32_768, 65_535, -9999, 2 ** 31 - 1, -(2 ** 31), 2 ** 32 - 1];
const SENTINELS = new Set(REGISTER_ENDS.flatMap((end) => [end, end / 10, end / 100, end * 10, end * 100, end * 1000]));
/** From this gap on, a load may well double between two readings. */
const SLOW = 5 * SECOND;

export function isLoad(signal: number): boolean {
  return signal <= SIGNAL.powerKw || signal === SIGNAL.radialLoadN;
}

/** Outside the sensor's range where that is stated, and else beyond all physics. A value on the edge is saturation. */
export function isImpossible(fold: Fold, signal: number, value: number): boolean {
  const range = fold.equipment.signalRanges?.[SIGNALS[signal]];
  if (range) return below(value, range.min ?? -Infinity) || above(value, range.max ?? Infinity);
  return Math.abs(value) > largest(fold, signal) || (signal === SIGNAL.temperatureC && value < -273);
}

function largest({ limits, equipment }: Fold, signal: number): number {
  switch (signal) {
    case SIGNAL.torqueNm:
      return TIMES_RATED * Math.max(limits.maxTorqueNm ?? 0, equipment.setpointNm ?? 0) || Infinity;
    case SIGNAL.forceN:
      return TIMES_RATED * (equipment.setpointN ?? Infinity);
    case SIGNAL.radialLoadN:
      return TIMES_RATED * (limits.maxRadialLoadN ?? Infinity);
    case SIGNAL.speedRpm:
    case SIGNAL.outputSpeedRpm:
      return TIMES_RATED * (limits.maxSpeedRpm ?? Infinity);
    case SIGNAL.powerKw:
      return Infinity;
    case SIGNAL.angularDeg:
      return 90;
    case SIGNAL.temperatureC:
      return 2000;
    default:
      return 1000;
  }
}

export function isRegisterEnd(value: number): boolean {
  return SENTINELS.has(value);
}

/** A jump to a register's end. A load that climbs into it is saturation, and real. */
export function isSentinel(track: Track, signal: number, time: Micros, value: number): boolean {
  if (value === track.sentinel) return true;
  const near = track.at !== NEVER && Math.abs(value - track.value) <= 0.1 * Math.abs(value);
  if (near || !SENTINELS.has(value)) return false;
  const share = track.value / value;
  if (!isLoad(signal) || track.at === NEVER || share > 1) return true;
  const onItsWay = share >= 0.5 && (time - track.at >= SLOW || (track.value + track.step) / value >= 1);
  return share < 0.8 && !onItsWay;
}
