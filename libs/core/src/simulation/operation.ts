import type { Machine } from './machines';
import type { Random } from './random';
import type { Release } from './truth';

export interface Operation {
  releases: Release[];
  backAtWorkS: number[];
}

/**
 * Runs a machine from standstill through so many overloads, with work, near misses and ordinary stops between them.
 * Whatever releases the coupling is a release, whether it was meant as an overload or not.
 */
export function operate(machine: Machine, random: Random, overloads: number, strength = 1): Operation {
  const { train } = machine;
  const { idleLoad } = train.figures;
  const operation: Operation = { releases: [], backAtWorkS: [] };

  function start(): void {
    train.rampTo(1, idleLoad);
    if (!train.isOpen) train.run(random.between(1, 3), () => idleLoad);
  }
  function pause(): void {
    train.stop(idleLoad);
    if (train.isOpen) return;
    train.stand(random.spread(2, 15));
    start();
  }

  train.stand(random.between(4, 8));
  for (let round = 0; round <= overloads; round++) {
    train.releaseTorque = strength * random.between(0.95, 1.05);
    let remaining = idleLoad;
    const steps = [start, machine.work, machine.work, () => operation.backAtWorkS.push(train.seconds)];
    if (round < overloads) {
      if (random.chance(0.7)) steps.push(machine.nearMiss);
      if (random.chance(0.35)) steps.push(pause);
      if (random.chance(0.3)) steps.push(machine.nearMiss);
      for (let tries = 0; tries < 3; tries++) steps.push(() => (remaining = machine.overload()));
    }
    for (const step of steps) if (!train.isOpen) step();
    if (train.isOpen) operation.releases.push(recover(machine, random, remaining));
  }
  return operation;
}

/** The motor runs on until someone stops it. People clear the machine, and re-engage the coupling at standstill. */
function recover({ train }: Machine, random: Random, load: number): Release {
  const atS = train.releasedAtS!;
  const brakeS = Math.min(train.figures.rampS, random.between(2, 8));
  train.run(random.spread(1.5, 10), () => load);
  train.stop(load, brakeS);
  const stoodAtS = train.seconds;
  train.stand(random.spread(4, 100));
  if (random.chance(0.1)) {
    // Someone tries the drive before the coupling has been seen to.
    train.rampTo(random.between(0.3, 1), load);
    train.run(random.between(1, 4), () => load);
    train.stop(load, brakeS);
    train.stand(random.between(4, 10));
  }
  train.reengage();
  const reengagedAtS = train.seconds;
  train.stand(random.between(3, 10));
  return { atS, torque: train.releaseTorque, stoodAtS, reengagedAtS };
}
