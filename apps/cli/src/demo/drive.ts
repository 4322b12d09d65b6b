import type { Sensor } from '@cw/core/simulation/installation';
import { drawMachine, type Drive } from '@cw/core/simulation/machines';
import { STEPS_PER_S } from '@cw/core/simulation/motion';
import { Random } from '@cw/core/simulation/random';
import { drawSensorFigures, driveChannels, type Rating } from '@cw/core/simulation/sensors';
import type { Machine, Overload, Signals } from './machine';

/** An overload is recorded for so long before and after its peak. */
export const TRACE_S = 10;
const WORK_S = 60;
/** Ordinary work is this much lighter than on the plant that scores the rules, and so raises no alert. */
const GENTLE = 0.8;

export interface DemoDrive extends Rating {
  drive: Drive;
  sensors: Sensor[];
  overloads?: Overload[];
  /** It trips so many seconds after the start, and again in each cycle. */
  liveTrip?: { atS: number; downS: number; cycleS: number };
}

/** Runs a machine of the simulated plant through its work and its overloads once, and plays that back on demand. */
export function recordDrive(id: string, demo: DemoDrive): Pick<Machine, 'signalsAt' | 'overloads'> {
  const random = new Random(1, id);
  const machine = drawMachine(demo.drive, random, GENTLE);
  const { train } = machine;
  const { idleLoad } = train.figures;

  function workUntil(second: number): void {
    while (train.seconds < second) machine.work();
  }
  function trip(peak: number, downS: number): number {
    train.releaseTorque = peak;
    let load = idleLoad;
    while (!train.isOpen) load = machine.overload();
    const atS = train.releasedAtS!;
    train.run(2, () => load);
    train.stop(load, 4);
    train.stand(Math.max(0, atS + downS - train.seconds));
    train.reengage();
    train.releaseTorque = Infinity;
    train.rampTo(1, idleLoad);
    return atS;
  }
  function nearMiss(): number {
    const from = train.motion.steps;
    machine.nearMiss();
    const torques = train.motion.shaftTorque.subarray(from, train.motion.steps);
    const peak = torques.reduce((best, torque, step) => (torque > torques[best] ? step : best), 0);
    return (from + peak) / STEPS_PER_S;
  }

  train.rampTo(1, idleLoad);
  const workFromS = train.seconds + 1;
  workUntil(workFromS + WORK_S);
  const peaks = (demo.overloads ?? []).map((overload) => {
    const atS = overload.trip ? trip(overload.trip.peak, TRACE_S + 1) : nearMiss();
    workUntil(train.seconds + TRACE_S);
    return { overload, atS };
  });
  const { liveTrip } = demo;
  const liveFromS = liveTrip ? trip(1.04, liveTrip.downS) - liveTrip.atS : workFromS;
  const cycleS = liveTrip?.cycleS ?? WORK_S;
  workUntil(liveFromS + cycleS);

  const channels = driveChannels(demo, train.motion, demo, drawSensorFigures({ flaws: [] }, 1, random), random);
  const read = (second: number): Signals =>
    Object.fromEntries(
      channels.map(({ signal, read }) => [signal, signal === 'disengaged' ? read(second) === 1 : read(second)]),
    );
  return {
    signalsAt: (second) =>
      read(second < 0 ? workFromS + ((-second * Math.SQRT2) % WORK_S) : liveFromS + (second % cycleS)),
    overloads: peaks.map(({ overload, atS }) => ({ ...overload, around: (second) => read(atS + second) })),
  };
}
