/** Limits that a maker states or that follow from the maker's figures. An absent limit means no check. */
export interface Ratings {
  setpointMinNm?: number;
  setpointMaxNm?: number;
  /** The adjustable range of elements in linear use. */
  setpointMinN?: number;
  setpointMaxN?: number;
  elementForceMinN?: number;
  elementForceMaxN?: number;
  nominalTorqueNm?: number;
  maxTorqueNm?: number;
  maxSpeedRpm?: number;
  /** Fr max, or Fr korr where the duty is configured. */
  maxRadialLoadN?: number;
  /** In force: already halved for two load directions. */
  wearLimitMm?: number;
  maxAxialMm?: number;
  /** Only where axial travel is one-sided (S-NX: 0). Absent means -maxAxialMm. */
  minAxialMm?: number;
  maxRadialMm?: number;
  maxAngularDeg?: number;
  maxGapGrowthMm?: number;
  minTemperatureC?: number;
  maxTemperatureC?: number;
  /** The intervals are in force: already shortened for a harsh environment. */
  inspectionDays?: number;
  inspectionDisengagements?: number;
  wearCheckDays?: number;
  firstCheckDisengagements?: number;
}

/** This product's own figures, which no maker states. Each can be overridden for one coupling. */
export const DEFAULTS = {
  silentAfterS: 300,
  powerMinSpeedRpm: 1,

  slipPercent: 10,
  slipMinRpm: 2,
  tripHoldS: 0.5,
  releasedTorquePercent: 10,
  releaseWithinS: 2,
  reengagedTorquePercent: 20,
  bounceS: 2,
  peakWindowS: 5,
  traceBeforeS: 10,
  traceAfterS: 10,

  clearPercent: 95,
  clearAfterS: 10,
  overloadWarningPercent: 90,
  failedToReleasePercent: 115,
  earlyReleasePercent: 80,
  earlyReleaseMinHz: 100,
  sustainedOverloadS: 60,
  misalignmentWarningPercent: 80,
  axialWarningPercent: 80,
  wearWarningPercent: 75,
  wearDropMm: 1,
  temperatureClearK: 2,

  jobDueDays: 7,
  planReplacementDueDays: 30,
  forecastHorizonDays: 90,
  calendarLeadDays: 30,
  harshIntervalPercent: 50,
} as const;

export type Defaults = Record<keyof typeof DEFAULTS, number>;
export type Limits = Ratings & Defaults;
export type LimitName = keyof Limits;
