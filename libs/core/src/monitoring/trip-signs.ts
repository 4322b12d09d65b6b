import type { Equipment } from '../equipment/equipment';
import type { SignalValue } from '../payload/decoded';
import type { Readings } from '../readings/readings';
import { SIGNAL } from '../readings/signals';

const [NEAR_SETPOINT, RELEASED, SLIPPING, TURNING_RPM] = [0.9, 0.1, 0.5, 5];
/** A load must fall within this many values, and slip must last as many. */
const VALUES = 2;

/**
 * Looks for a trip in values whose times are no use, so by their order alone. It errs towards finding one: it only
 * decides how loudly a fault is told.
 */
export interface TripSigns {
  seen: boolean;
  /** How many more values of the load may show its fall. */
  fallWithin: number;
  inputRpm: number;
  slipping: number;
}

export function noTripSigns(): TripSigns {
  return { seen: false, fallWithin: 0, inputRpm: 0, slipping: 0 };
}

export function lookAtValues(signs: TripSigns, values: SignalValue[], equipment: Equipment): void {
  for (const [signal, value] of values) look(signs, signal, value, equipment);
}

export function lookAtReadings(signs: TripSigns, { times, columns }: Readings, equipment: Equipment): void {
  if (signs.seen || (equipment.setpointNm ?? equipment.setpointN) === undefined) return;
  for (let row = 0; row < times.length; row++) {
    for (let signal = 0; signal <= SIGNAL.disengaged; signal++) {
      const column = columns[signal];
      if (column) look(signs, signal, column[row], equipment);
    }
  }
}

function look(signs: TripSigns, signal: number, value: number, { setpointNm, setpointN }: Equipment): void {
  const setpoint = setpointNm ?? setpointN;
  if (setpoint === undefined || !Number.isFinite(value)) return;
  const size = Math.abs(value);
  if (signal === SIGNAL.disengaged) signs.seen ||= value === 1;
  else if (signal === SIGNAL.speedRpm) signs.inputRpm = size;
  else if (signal === SIGNAL.outputSpeedRpm) {
    signs.slipping = signs.inputRpm >= TURNING_RPM && size < SLIPPING * signs.inputRpm ? signs.slipping + 1 : 0;
    signs.seen ||= signs.slipping >= VALUES;
  } else if (signal === (setpointNm === undefined ? SIGNAL.forceN : SIGNAL.torqueNm)) {
    signs.seen ||= signs.fallWithin > 0 && size <= RELEASED * setpoint;
    signs.fallWithin = size >= NEAR_SETPOINT * setpoint ? VALUES : Math.max(0, signs.fallWithin - 1);
  }
}
