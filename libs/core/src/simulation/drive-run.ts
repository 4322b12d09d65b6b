import { equipmentOf } from './equipment';
import { drawPeriodS, sample } from './gateway';
import type { Fault, Installation } from './installation';
import { drawMachine, type Drive } from './machines';
import { STEPS_PER_S, type Motion } from './motion';
import { operate } from './operation';
import { Random } from './random';
import { breakSensors } from './sensor-faults';
import { drawSensorFigures, driveChannels } from './sensors';
import type { Release, Run, TrueDefect, Truth } from './truth';
import { recognisable, showsSeizure, showsWeakness, witnessesOf, type Measured } from './visibility';

/** Sizes of `LX-SE`, with the setpoints that suit them. */
const SIZES: [size: string, lowNm: number, highNm: number][] = [
  ['0.56-10', 2000, 7500],
  ['0.56-20', 6000, 15_000],
  ['1.4-20', 15_000, 40_000],
  ['3.5-30', 45_000, 100_000],
  ['5.6-30', 70_000, 150_000],
];

/** A machine with a safety coupling. With one seed, every set of sensors watches the same events. */
export function simulateDrive(installation: Installation, drive: Drive, seed: number, overloads: number): Run {
  const { sensors, sampling, defect } = installation;
  const plant = new Random(seed, 'plant');
  const [size, lowNm, highNm] = plant.pick(SIZES);
  const setpointNm = 100 * Math.round(plant.between(lowNm, highNm) / 100);
  const [seized, weak] = [plant.between(1.3, 1.55), plant.between(0.5, 0.7)];
  const strength = defect === 'seized' ? seized : defect === 'weak-springs' ? weak : 1;
  const machine = drawMachine(drive, plant, strength);
  const { releases, backAtWorkS } = operate(machine, plant, overloads, strength);
  const { motion, figures: driveFigures } = machine.train;

  const random = new Random(seed, 'sensors');
  const periodS = drawPeriodS(sampling, random);
  const figures = drawSensorFigures(installation, periodS, random);
  const channels = driveChannels(installation, motion, { setpointNm, ...driveFigures }, figures, random);
  // At standstill an inverted switch is a trip to anyone, so its readings begin with the machine at work.
  const beginS = installation.faults.includes('inverted-switch') ? firstLoadS(motion) : 0;
  const stretch = { fromS: beginS + random.whole(0, periodS * STEPS_PER_S - 1) / STEPS_PER_S, toS: motion.seconds };
  const moment = (kind: Fault): number => faultMoment(kind, motion, stretch.fromS, random);
  const faults = breakSensors(channels, installation.faults, { ...stretch, periodS, moment }, random);
  const readings = sample(channels, sampling, periodS, stretch);

  const measured: Measured = { installation, motion, readings, faults, figures, periodS, setpointNm };
  const torqueSensor = sensors.includes('motor-torque') ? 'motor' : 'shaft';
  const configuration = { type: 'LX-SE', size, setpointNm, torqueSensor };
  const maxTorque = equipmentOf(configuration).limits.maxTorqueNm! / setpointNm;
  return {
    configuration,
    figures: { ...driveFigures, ...figures, strength },
    readings,
    periodS,
    seconds: motion.seconds,
    truth: {
      trips: releases.map((release) => ({ ...release, shownBy: witnessesOf(measured, release) })),
      defects: releases.flatMap((release) => defectsAt(measured, release)),
      sensorFaults: faults.map((fault) => ({ ...fault, recognisable: recognisable(measured, fault) })),
      warranted: releases.flatMap((release) => warrantedBy(release, maxTorque)),
      backAtWorkS,
    },
  };
}

function firstLoadS(motion: Motion): number {
  const step = motion.shaftTorque.findIndex((torque, at) => torque > 0.3 && motion.inputSpeed[at] > 0.9);
  return Math.max(0, step) / STEPS_PER_S;
}

/** Most faults come while the machine turns, since vibration and the drive's own currents cause them. */
function faultMoment(kind: Fault, motion: Motion, fromS: number, random: Random): number {
  const track = kind === 'frozen' || random.chance(0.5) ? motion.shaftTorque : motion.inputSpeed;
  const anyTime = kind !== 'frozen' && random.chance(0.15);
  for (let tries = 1; ; tries++) {
    const second = random.between(fromS + 3, motion.seconds - 3);
    if (anyTime || tries === 200 || Math.abs(track[motion.stepAt(second)]) > 0.3) return second;
  }
}

function defectsAt(measured: Measured, release: Release): TrueDefect[] {
  const { defect: kind } = measured.installation;
  if (!kind) return [];
  const shown = (kind === 'seized' ? showsSeizure : showsWeakness)(measured, release);
  return [{ kind, shown, fromS: release.atS, toS: release.reengagedAtS }];
}

function warrantedBy({ atS, torque, reengagedAtS }: Release, maxTorque: number): Truth['warranted'] {
  // A blockage may take this long to build.
  const stretch = { fromS: atS - 15, toS: reengagedAtS };
  const warranted: Truth['warranted'] = [];
  if (torque > 1.05) warranted.push({ alert: 'failed-to-release', ...stretch });
  if (torque < 0.95) warranted.push({ alert: 'early-release', ...stretch });
  if (torque > 0.95 * maxTorque) warranted.push({ alert: 'overtorque', ...stretch });
  return warranted;
}
