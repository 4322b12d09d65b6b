/**
 * What readings can show at all. These criteria come from the physics and the sampling, and use none of the rules'
 * limits, so that a rule cannot excuse its own misses.
 */
import { between, series, type Readings } from '../readings/readings';
import type { Signal } from '../readings/signals';
import { sendsChangesOnly } from './gateway';
import type { Installation, Sensor } from './installation';
import { STEPS_PER_S, type Motion } from './motion';
import type { PlannedFault } from './sensor-faults';
import type { SensorFigures } from './sensors';
import { overlaps, secondOf, timeOf, type Release, type SensorFault, type Stretch, type Witness } from './truth';

/** A drive's run, before anything is said about what it shows. */
export interface Measured {
  installation: Installation;
  motion: Motion;
  readings: Readings;
  faults: PlannedFault[];
  figures: SensorFigures;
  periodS: number;
  setpointNm: number;
}

/** No load leaves in less than 60 ms. Readings this close together see that as a slope, and a release as a step. */
const FAST_PERIOD_S = 0.02;
/** Shares of the setpoint and of the rated speed that no noise, offset, dead band or twist of the shaft accounts for. */
const CLEAR_LOAD = 0.25;
const CLEAR_SPEED = 0.2;

/**
 * The sensors that show a release. Each must be sound at the time.
 *
 * - The switch was read as on.
 * - The true speeds were clearly apart for a second and for two readings, beyond the lag of a filter.
 * - Shaft torque, whose zero is known, was last read at a height from which no load leaves that quickly: 90 % of the
 *   setpoint if it is read fast, and else the setpoint. The motor's torque shows nothing, as its inertia looks the same.
 *
 * If a broken sensor tells another story, one witness is not enough, unless it is a latched switch: a second must agree,
 * if only by a torque that has gone.
 */
export function witnessesOf(measured: Measured, release: Release): Witness[] {
  const { installation, figures, periodS, faults } = measured;
  const has = (sensor: Sensor): boolean => installation.sensors.includes(sensor);
  const broken = faults.filter((fault) => overlaps(fault, release.atS - 1 - periodS, release.stoodAtS));
  const sound = (signal: Signal): boolean => !broken.some((fault) => fault.signal === signal);

  const witnesses: Witness[] = [];
  if (sound('disengaged') && valuesOf(measured, 'disengaged', release.atS, release.reengagedAtS).includes(1))
    witnesses.push('switch');
  if (has('input-speed') && has('output-speed') && sound('speedRpm') && sound('outputSpeedRpm'))
    if (longestSlipS(measured.motion, release) >= Math.max(1, 2 * periodS) + figures.filterS) witnesses.push('speeds');
  const torqueIsSound = has('shaft-torque') && sound('torqueNm');
  const zeroIsKnown = !installation.flaws.includes('zero-offset') || has('input-speed');
  if (torqueIsSound && zeroIsKnown && lastLoad(measured, release) >= (periodS <= FAST_PERIOD_S ? 0.9 : 1))
    witnesses.push('torque');

  const stands =
    broken.length === 0 ||
    witnesses.length > 1 ||
    (witnesses[0] === 'switch' && has('latched-switch')) ||
    (witnesses[0] !== 'torque' && torqueIsSound);
  return stands ? witnesses : [];
}

/** Seized elements show if the shaft's torque was read at a fifth above the setpoint, where no sound coupling holds. */
export function showsSeizure(measured: Measured, release: Release): boolean {
  return readsShaft(measured, release) && lastLoad(measured, release) >= 1.2;
}

/** Weak springs show if the release does, and its torque is known: read fast, and rising under 3 % between readings. */
export function showsWeakness(measured: Measured, release: Release): boolean {
  const { motion, periodS } = measured;
  if (!readsShaft(measured, release) || periodS > FAST_PERIOD_S) return false;
  const before = Math.abs(motion.shaftTorque[motion.stepAt(release.atS - periodS)]);
  return release.torque - before < 0.03 && witnessesOf(measured, release).length > 0;
}

/** Whether physics, or another sensor, gives a fault away while it happens. */
export function recognisable(measured: Measured, fault: PlannedFault): SensorFault['recognisable'] {
  const { installation, motion, periodS } = measured;
  const has = (sensor: Sensor): boolean => installation.sensors.includes(sensor);
  const fast = periodS <= FAST_PERIOD_S;
  const around = { fromS: fault.fromS - periodS, toS: fault.toS + periodS };
  const bothSpeeds = has('input-speed') && has('output-speed');
  const loaded = has('shaft-torque') && staysAbove(motion, motion.shaftTorque, around, CLEAR_LOAD);
  const givenAway = {
    // A dead switch claims nothing, and no real value jumps to a register's very end.
    'dead-switch': true,
    sentinel: true,
    'inverted-switch': bothSpeeds || (fast && has('shaft-torque')),
    glitch: (bothSpeeds && staysAbove(motion, motion.inputSpeed, around, CLEAR_SPEED)) || (fast && loaded),
    // No mass changes its speed and back within one reading. A torque can, unless it is read faster than the shaft rings.
    spike: fault.signal !== 'torqueNm' || fast,
    // Fast readings show that no overload came first, and no motor stops between two of them.
    dropout:
      fault.single || loaded || has('latched-switch') || (fast && (has('shaft-torque') || fault.signal === 'speedRpm')),
    // A live value has noise, unless a dead band hides it.
    frozen: !sendsChangesOnly(installation.sampling) || has('latched-switch'),
  };
  return givenAway[fault.kind] ? 'at-once' : 'never';
}

function readsShaft({ installation, faults }: Measured, { atS }: Release): boolean {
  const spoiled = faults.some((fault) => fault.signal === 'torqueNm' && overlaps(fault, atS - 2, atS + 2));
  return installation.sensors.includes('shaft-torque') && !spoiled;
}

function valuesOf({ readings }: Measured, signal: Signal, afterS: number, untilS: number): number[] {
  return series(between(readings, timeOf(afterS), timeOf(untilS)), signal).values;
}

/** The last torque that was sent up to the release, less the zero offset, as a share of the setpoint. */
function lastLoad(measured: Measured, { atS }: Release): number {
  const fromS = sendsChangesOnly(measured.installation.sampling) ? secondOf(0) : atS - 2 * measured.periodS;
  const torqueNm = valuesOf(measured, 'torqueNm', fromS, atS).at(-1);
  return torqueNm === undefined ? 0 : Math.abs(torqueNm / measured.setpointNm - measured.figures.torqueOffset);
}

function longestSlipS(motion: Motion, { atS, stoodAtS }: Release): number {
  let longest = 0;
  let steps = 0;
  for (let step = motion.stepAt(atS), end = motion.stepAt(stoodAtS); step < end; step++) {
    steps = Math.abs(motion.inputSpeed[step] - motion.outputSpeed[step]) >= CLEAR_SPEED ? steps + 1 : 0;
    longest = Math.max(longest, steps);
  }
  return longest / STEPS_PER_S;
}

function staysAbove(motion: Motion, track: Float32Array, { fromS, toS }: Stretch, least: number): boolean {
  return track.subarray(motion.stepAt(fromS), motion.stepAt(toS) + 1).every((value) => Math.abs(value) >= least);
}
