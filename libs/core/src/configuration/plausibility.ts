import type { Equipment } from '../equipment/equipment';
import type { Signal } from '../readings/signals';
import { QUANTITY, unitNames } from '../readings/units';

/** The figure of a coupling that a signal's values are held against, in the signal's unit. */
export interface ReferenceLimit {
  /** In words: `setpoint`, `top speed`. */
  name: string;
  value: number;
  unit: string;
}

type Rated = Pick<Equipment, 'limits' | 'setpointNm' | 'setpointN'>;

/** No coupling survives twenty times its limit, and a fiftieth of it read a thousand times too large is beyond that. */
const TOO_LARGE = 20;
/** A thousand times these values would be at most three times the limit. */
const TOO_SMALL = 3 / 1000;
/** Wear, misalignment and speed are often near zero, so only a load can look too small. */
const LOADS: readonly Signal[] = ['torqueNm', 'forceN', 'radialLoadN'];
/** Nm × rpm in one kW. */
const NM_RPM_PER_KW = 9550;

function candidates(signal: Signal, { limits, setpointNm, setpointN }: Rated): Record<string, number | undefined> {
  const torque = { setpoint: setpointNm, 'rated torque': limits.nominalTorqueNm, 'top torque': limits.maxTorqueNm };
  const powerKw = ((Object.values(torque).find(Boolean) ?? 0) * (limits.maxSpeedRpm ?? 0)) / NM_RPM_PER_KW;
  const bySignal: Partial<Record<Signal, Record<string, number | undefined>>> = {
    torqueNm: torque,
    forceN: { setpoint: setpointN },
    powerKw: { 'power at top speed': powerKw },
    speedRpm: { 'top speed': limits.maxSpeedRpm },
    outputSpeedRpm: { 'top speed': limits.maxSpeedRpm },
    wearMm: { 'wear limit': limits.wearLimitMm },
    radialLoadN: { 'top radial load': limits.maxRadialLoadN },
    axialMm: { 'axial limit': limits.maxAxialMm },
    radialMm: { 'radial limit': limits.maxRadialMm },
    angularDeg: { 'angular limit': limits.maxAngularDeg },
    temperatureC: { 'top temperature': limits.maxTemperatureC },
  };
  return bySignal[signal] ?? {};
}

/** Undefined where the coupling has no limit for the signal. */
export function referenceLimit(signal: Signal, equipment: Rated): ReferenceLimit | undefined {
  const quantity = QUANTITY[signal];
  const [name, value] = Object.entries(candidates(signal, equipment)).find(([, figure]) => figure) ?? [];
  return quantity && name && value ? { name, value, unit: unitNames(quantity)[0] } : undefined;
}

/**
 * A warning if a signal's first values, in the signal's unit, look a thousand times too large or too small for the
 * coupling. Undefined if they fit, and also if there is no limit or no value to judge by.
 */
export function scaleWarning(signal: Signal, values: readonly number[], equipment: Rated): string | undefined {
  const limit = referenceLimit(signal, equipment);
  const peak = values.reduce((most, value) => (Number.isFinite(value) ? Math.max(most, Math.abs(value)) : most), 0);
  if (!limit || peak === 0) return undefined;
  const shown = (value: number): string => `${Number(value.toPrecision(6))} ${limit.unit}`;
  const facts = `The values reach ${shown(peak)}, and the ${limit.name} is ${shown(limit.value)}.`;
  if (peak > TOO_LARGE * limit.value) return `${facts} They look a thousand times too large: check the unit.`;
  if (!LOADS.includes(signal) || peak > TOO_SMALL * limit.value) return undefined;
  return `${facts} Unless the machine was idle, they are a thousand times too small: are they in k${limit.unit}?`;
}
