import { equipmentOf } from './equipment';
import { drawPeriodS, sample } from './gateway';
import type { Installation } from './installation';
import { Random } from './random';
import { breakSensors } from './sensor-faults';
import type { Channel } from './sensors';
import { overlaps, type Run } from './truth';

const DAY_S = 86_400;
/** Several readings of a pointer tell the wear to about this much, so a job this early is no false one. */
const TOLERANCE_MM = 0.2;
/** Wear shows once the pointer has been read under load so often, with all its noise past the limit. */
const CLEAR_READINGS = 10;

export interface Pointer {
  noiseMm: number;
  loadDirections: number;
  /** The share of readings that are taken with a load on the hook. */
  loadedShare: number;
}

/**
 * One reading of a drum coupling's wear pointer. The load presses the worn flanks together. With two load directions
 * that is to either side, and without load the pointer rests somewhere near the middle.
 */
export function readPointer(wearMm: number, pointer: Pointer, random: Random): { valueMm: number; loaded: boolean } {
  const loaded = pointer.loadDirections === 1 || random.chance(pointer.loadedShare);
  const side = pointer.loadDirections === 1 ? 1 : random.sign();
  const travelMm = side * wearMm * (loaded ? 1 : random.between(0, 0.3));
  return { valueMm: Math.round(100 * (travelMm + pointer.noiseMm * random.between(-1, 1))) / 100, loaded };
}

/** Months of a hoist's drum coupling. A sound one ends up to 94 % worn; a worn one passes its limit. */
export function simulateHoist({ sampling, faults: kinds, defect }: Installation, seed: number): Run {
  const random = new Random(seed, 'hoist');
  const pointer = {
    noiseMm: random.between(0.15, 0.3),
    loadDirections: random.whole(1, 2),
    loadedShare: random.between(0.5, 0.9),
  };
  const configuration = { type: 'TTXs', size: random.pick(['1', '6', '21']), loadDirections: pointer.loadDirections };
  const { limits } = equipmentOf(configuration);
  const limitMm = limits.wearLimitMm!;
  const seconds = DAY_S * random.whole(150, 400);
  const firstMm = limitMm * random.between(0.1, 0.6);
  const lastMm = defect ? limitMm + random.between(0.7, 1.5) : limitMm * random.between(0.65, 0.94);
  /** Above 1, wear speeds up as the hardened layer goes. */
  const curve = random.between(1, 2);
  const wearAt = (second: number): number => firstMm + (lastMm - firstMm) * (second / seconds) ** curve;
  const reaches = (wearMm: number): number =>
    seconds * (Math.max(0, wearMm - firstMm) / (lastMm - firstMm)) ** (1 / curve);

  const clearS: number[] = [];
  const channel: Channel = {
    signal: 'wearMm',
    read(second) {
      const { valueMm, loaded } = readPointer(wearAt(second), pointer, random);
      if (loaded && wearAt(second) > limitMm + pointer.noiseMm) clearS.push(second);
      return valueMm;
    },
    scale: limitMm,
    deadBand: 0,
    skewS: 0,
    sharesTime: false,
  };
  const periodS = drawPeriodS(sampling, random);
  const stretch = { fromS: 0, toS: seconds };
  const moment = (): number => random.between(0.05, 0.9) * seconds;
  const faults = breakSensors([channel], kinds, { ...stretch, periodS, moment }, random);
  const readings = sample([channel], sampling, periodS, stretch);

  const clear = clearS.filter((second) => !faults.some((fault) => overlaps(fault, second, second)));
  const warningMm = (limitMm * limits.wearWarningPercent) / 100;
  return {
    configuration,
    figures: { ...pointer, limitMm, firstMm, lastMm, curve },
    readings,
    periodS,
    seconds,
    truth: {
      trips: [],
      defects: defect
        ? [{ kind: 'wear', fromS: reaches(limitMm), toS: seconds, shown: clear.length >= CLEAR_READINGS }]
        : [],
      // A wild value may be a broken tooth, until the next reading says otherwise.
      sensorFaults: faults.map((fault) => ({ ...fault, recognisable: fault.kind === 'spike' ? 'later' : 'at-once' })),
      warranted: [
        { alert: 'wear', severity: 'warning', fromS: reaches(warningMm - pointer.noiseMm), toS: Infinity },
        { alert: 'wear', fromS: reaches(limitMm - TOLERANCE_MM), toS: Infinity },
      ],
      backAtWorkS: [],
    },
  };
}
