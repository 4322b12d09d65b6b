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

export const RATING_LABELS: Record<keyof Ratings, [label: string, unit: string]> = {
  setpointMinNm: ['Lowest setpoint', 'Nm'],
  setpointMaxNm: ['Highest setpoint', 'Nm'],
  setpointMinN: ['Lowest setpoint', 'N'],
  setpointMaxN: ['Highest setpoint', 'N'],
  elementForceMinN: ['Element force Fu min', 'N'],
  elementForceMaxN: ['Element force Fu max', 'N'],
  nominalTorqueNm: ['Nominal torque TKN', 'Nm'],
  maxTorqueNm: ['Peak torque TKmax', 'Nm'],
  maxSpeedRpm: ['Top speed nmax', 'rpm'],
  maxRadialLoadN: ['Radial load', 'N'],
  wearLimitMm: ['Wear limit', 'mm'],
  maxAxialMm: ['Axial travel ΔKa', 'mm'],
  minAxialMm: ['Axial travel the other way', 'mm'],
  maxRadialMm: ['Radial offset ΔKr', 'mm'],
  maxAngularDeg: ['Angle ΔKw', '°'],
  maxGapGrowthMm: ['Growth of a1', 'mm'],
  minTemperatureC: ['Lowest temperature', '°C'],
  maxTemperatureC: ['Highest temperature', '°C'],
  inspectionDays: ['Inspection every', 'days'],
  inspectionDisengagements: ['Inspection every', 'disengagements'],
  wearCheckDays: ['Wear check every', 'days'],
  firstCheckDisengagements: ['First check after', 'disengagements'],
};

/** One of this product's own figures, which no maker states. It can be overridden for one coupling. */
export interface LimitDefinition {
  label: string;
  unit: string;
  default: number;
  min: number;
  max: number;
}

export function percent(label: string, value: number, min = 1, max = 100): LimitDefinition {
  return { label, unit: '%', default: value, min, max };
}

/** At most an hour, because rules hold the readings of such a window in memory. */
export function windowS(label: string, value: number): LimitDefinition {
  return { label, unit: 's', default: value, min: 0, max: 3600 };
}

function days(label: string, value: number): LimitDefinition {
  return { label, unit: 'days', default: value, min: 0, max: 3650 };
}

/** The figures that belong to no single rule. */
export const COMMON_LIMITS = {
  silentAfterS: { label: 'Silent after', unit: 's', default: 300, min: 0.1, max: 366 * 86_400 },
  powerMinSpeedRpm: { label: 'Torque from power, from a speed of', unit: 'rpm', default: 1, min: 0.001, max: 1e6 },
  clearPercent: percent('An alert clears under this share of its threshold', 95),
  clearAfterS: windowS('An alert clears after', 10),
  traceBeforeS: windowS('Trace before a trip', 10),
  traceAfterS: windowS('Trace after a trip', 10),
  jobDueDays: days('A job is due after', 7),
  planReplacementDueDays: days('Planning a replacement is due after', 30),
  forecastHorizonDays: days('The wear forecast looks ahead', 90),
  calendarLeadDays: days('A calendar job is queued ahead by', 30),
  harshIntervalPercent: percent('Intervals in a harsh environment', 50),
} satisfies Record<string, LimitDefinition>;

/** The limits that every rule knows. A rule adds its own. */
export type CommonLimits = Ratings & Record<keyof typeof COMMON_LIMITS, number>;
