import type { Signal } from '../readings/signals';
import { equipmentOf } from './equipment';
import { drawPeriodS, sample } from './gateway';
import type { Installation } from './installation';
import { Random } from './random';
import { breakSensors } from './sensor-faults';
import type { Channel } from './sensors';
import { overlaps, type Run } from './truth';

/** Misalignment shows once sound probes have read it for this long, which no passing deflection lasts. */
const CLEAR_S = 60;

/** A probe's reading of an offset or an angle: the shaft's run-out comes round with each turn, and there is noise. */
export function readProbe(value: number, runOut: number, turns: number, random: Random): number {
  return Math.round(1000 * (value + runOut * (Math.sin(2 * Math.PI * turns) + 0.3 * random.noise()))) / 1000;
}

/**
 * Minutes of a gear coupling with probes for offset and angle. Blows deflect its shafts for up to 0.3 s, at times past
 * what it allows. With the defect, a bearing block shifts and stays there.
 */
export function simulateGearCoupling({ sampling, faults: kinds, defect }: Installation, seed: number): Run {
  const random = new Random(seed, 'gear-coupling');
  const configuration = { type: 'LX', size: random.pick(['0.56', '1.4', '3.5', '8.8']) };
  const { limits } = equipmentOf(configuration);
  const seconds = random.whole(300, 500);
  // Shares of what the coupling allows.
  const figures = {
    radial: random.between(0.1, 0.4),
    angular: random.between(0.05, 0.25),
    runOut: random.between(0.005, 0.03),
    ratedRpm: random.spread(50, 1000),
    shiftAtS: seconds * random.between(0.3, 0.5),
    shiftS: random.spread(0.5, 60),
    shiftedTo: random.between(1.15, 2),
  };
  const { radial, angular, shiftAtS, shiftS } = figures;
  const shift = defect ? figures.shiftedTo - radial - angular : 0;
  const blows = Array.from({ length: 4 }, () => ({
    atS: random.between(5, seconds),
    lastsS: random.between(0.1, 0.3),
    height: random.between(0.3, 1.5),
  }));
  function radialAt(second: number): number {
    let share = radial + shift * Math.max(0, Math.min(1, (second - shiftAtS) / shiftS));
    for (const { atS, lastsS, height } of blows)
      if (second > atS && second < atS + lastsS) share += height * Math.sin((Math.PI * (second - atS)) / lastsS);
    return share;
  }
  const probe = (signal: Signal, scale: number, shareAt: (second: number) => number): Channel => ({
    signal,
    read: (second) =>
      readProbe(scale * shareAt(second), scale * figures.runOut, (second * figures.ratedRpm) / 60, random),
    scale,
    deadBand: 0.05 * scale,
    skewS: 0,
    sharesTime: false,
  });
  const channels = [
    probe('radialMm', limits.maxRadialMm!, radialAt),
    probe('angularDeg', limits.maxAngularDeg!, () => angular),
  ];

  const periodS = drawPeriodS(sampling, random);
  const stretch = { fromS: 0, toS: seconds };
  const moment = (): number => random.between(10, seconds - 10);
  const faults = breakSensors(channels, kinds, { ...stretch, periodS, moment }, random);
  const passes = (share: number): number => shiftAtS + (shiftS * (share - radial - angular)) / shift;
  const shown = !faults.some((fault) => fault.kind === 'frozen' && overlaps(fault, seconds - CLEAR_S, seconds));
  return {
    configuration,
    figures,
    readings: sample(channels, sampling, periodS, stretch),
    periodS,
    seconds,
    truth: {
      trips: [],
      defects: defect ? [{ kind: 'misalignment', fromS: passes(1), toS: seconds, shown }] : [],
      sensorFaults: faults.map((fault) => ({ ...fault, recognisable: 'at-once' })),
      warranted: defect ? [{ alert: 'misalignment', fromS: passes(0.9), toS: seconds }] : [],
      backAtWorkS: [],
    },
  };
}
