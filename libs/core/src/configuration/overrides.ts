import type { z } from 'zod';
import { between, forceN, positive, speedRpm, torqueNm, whole } from '../input/fields';
import type { Ratings } from '../equipment/limits';
import { LIMIT_DEFINITIONS, type Defaults } from './limits';

const travelMm = positive(1000);
const temperatureC = between(-273, 2000);
const intervalDays = positive(36_500);
const count = whole(1, 1e9);

export const RATING_BOUNDS = {
  setpointMinNm: between(0, 1e9),
  setpointMaxNm: torqueNm,
  setpointMinN: between(0, 1e9),
  setpointMaxN: forceN,
  elementForceMinN: forceN,
  elementForceMaxN: forceN,
  nominalTorqueNm: torqueNm,
  maxTorqueNm: torqueNm,
  maxSpeedRpm: speedRpm,
  maxRadialLoadN: forceN,
  wearLimitMm: travelMm,
  maxAxialMm: travelMm,
  minAxialMm: between(-1000, 0),
  maxRadialMm: travelMm,
  maxAngularDeg: positive(90),
  maxGapGrowthMm: travelMm,
  minTemperatureC: temperatureC,
  maxTemperatureC: temperatureC,
  inspectionDays: intervalDays,
  inspectionDisengagements: count,
  wearCheckDays: intervalDays,
  firstCheckDisengagements: count,
} satisfies Record<keyof Ratings, z.ZodNumber>;

export const DEFAULT_BOUNDS = Object.fromEntries(
  Object.entries(LIMIT_DEFINITIONS).map(([name, { min, max }]) => [name, between(min, max)]),
) as Record<keyof Defaults, z.ZodNumber>;

export const RATING_NAMES = Object.keys(RATING_BOUNDS) as (keyof Ratings)[];

/** Null switches a rating's check off. A default has no such state. */
export type Overrides = { [Name in keyof Ratings]?: number | null } & Partial<Defaults>;
