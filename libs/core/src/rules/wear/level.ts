import { NEVER } from '../../engine/state';
import { DAY, type Micros } from '../../time';

/** An indicator's level follows its readings with this lag, or with that of so many readings if they come sooner. */
const LAG = 7 * DAY;
const MOST_READINGS = 40;
/** So many readings in a row that lie clearly higher are a step, which no average should smooth away. */
const STEP_READINGS = 3;

/** The wear that an indicator's readings show together. */
export interface Level {
  mm: number;
  at: Micros;
  /** How many readings are in it. */
  count: number;
  /** The last readings in a row that lay clearly above it. */
  higherMm: number[];
}

export function noLevel(): Level {
  return { mm: 0, at: NEVER, count: 0, higherMm: [] };
}

export function restart(level: Level, time: Micros, mm: number, count: number): void {
  Object.assign(level, { mm, at: time, count, higherMm: [] });
}

export function average(level: Level, time: Micros, mm: number, noiseMm: number): void {
  level.higherMm = level.count > 0 && mm > level.mm + 1.5 * noiseMm ? [...level.higherMm, mm] : [];
  if (level.higherMm.length >= STEP_READINGS) {
    const mean = level.higherMm.reduce((sum, higher) => sum + higher) / STEP_READINGS;
    return restart(level, time, mean, STEP_READINGS);
  }
  level.count = Math.min(level.count + 1, MOST_READINGS);
  level.mm += (mm - level.mm) * Math.min(1, Math.max(1 / level.count, (time - level.at) / LAG));
  level.at = time;
}

/** What it is at least. The noise of a few readings has not averaged out. */
export function sureMm({ mm, count }: Level, noiseMm: number): number {
  return Math.round(100 * (mm - noiseMm * Math.max(0, 1 - (count - 1) / 7))) / 100;
}
