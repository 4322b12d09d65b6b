import type { z } from 'zod';
import { between, forceN, positive, speedRpm, torqueNm, whole } from '../input/fields';
import type { Defaults, Ratings } from '../equipment/limits';

const travelMm = positive(1000);
const temperatureC = between(-273, 2000);
const intervalDays = positive(36_500);
const count = whole(1, 1e9);
const share = between(1, 100);
/** The rules hold the readings of these windows in memory. */
const windowS = between(0, 3600);
const days = between(0, 3650);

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

export const DEFAULT_BOUNDS = {
  silentAfterS: between(0.1, 366 * 86_400),
  powerMinSpeedRpm: speedRpm,

  slipPercent: between(0, 100),
  slipMinRpm: between(0, 1e6),
  tripHoldS: windowS,
  releasedTorquePercent: between(0, 99),
  releaseWithinS: windowS,
  reengagedTorquePercent: between(0, 100),
  bounceS: windowS,
  peakWindowS: windowS,
  traceBeforeS: windowS,
  traceAfterS: windowS,

  clearPercent: share,
  clearAfterS: windowS,
  overloadWarningPercent: share,
  failedToReleasePercent: between(100, 1000),
  earlyReleasePercent: between(0, 100),
  earlyReleaseMinHz: positive(1e6),
  sustainedOverloadS: windowS,
  misalignmentWarningPercent: share,
  axialWarningPercent: share,
  wearWarningPercent: share,
  wearDropMm: travelMm,
  temperatureClearK: between(0, 100),

  jobDueDays: days,
  planReplacementDueDays: days,
  forecastHorizonDays: days,
  calendarLeadDays: days,
  harshIntervalPercent: share,
} satisfies Record<keyof Defaults, z.ZodNumber>;

export const RATING_NAMES = Object.keys(RATING_BOUNDS) as (keyof Ratings)[];

/** Null switches a rating's check off. A default has no such state. */
export type Overrides = { [Name in keyof Ratings]?: number | null } & Partial<Defaults>;
