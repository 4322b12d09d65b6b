import type { Signal } from '../readings/signals';
import type { Installation } from './installation';
import { STEPS_PER_S, type Motion } from './motion';
import type { Random } from './random';

/** One sensor, as the gateway sees it. */
export interface Channel {
  signal: Signal;
  /** Call it with rising times. */
  read(second: number): number;
  /** The setpoint, the rated speed or the limit, which sizes a dead band or a spike. */
  scale: number;
  /** By exception, a change up to this is not sent. */
  deadBand: number;
  /** It is read so much later than the others. */
  skewS: number;
  /** It is sent with the others' time all the same. */
  sharesTime: boolean;
}

/** Shares of the setpoint or of the rated speed, and seconds. */
export interface SensorFigures {
  torqueNoise: number;
  torqueOffset: number;
  torqueDeadBand: number;
  speedNoise: number;
  speedDeadBand: number;
  skewS: number;
  filterS: number;
  switchDelayS: number;
  /** A pulsing switch is on for this share of each turn of slip, first after `pulseAt` of a turn. */
  pulseWidth: number;
  pulseAt: number;
}

export function drawSensorFigures(
  { flaws }: Pick<Installation, 'flaws'>,
  periodS: number,
  random: Random,
): SensorFigures {
  const offset = random.sign() * random.between(0.3, 1);
  const skewS = Math.floor(random.between(0.1, 0.5) * periodS * STEPS_PER_S) / STEPS_PER_S;
  const filterS = random.between(0.1, 0.3);
  return {
    torqueNoise: random.between(0.002, 0.006),
    torqueOffset: offset * (flaws.includes('zero-offset') ? 0.12 : 0.01),
    torqueDeadBand: random.between(0.015, 0.05),
    speedNoise: random.spread(0.0003, 0.003),
    speedDeadBand: random.between(0.005, 0.03),
    skewS: flaws.includes('skew') ? skewS : 0,
    filterS: flaws.includes('filter') ? filterS : 0,
    switchDelayS: random.between(0.002, 0.025),
    pulseWidth: random.between(0.07, 0.14),
    pulseAt: random.between(0, 0.85),
  };
}

export interface Rating {
  setpointNm: number;
  ratedRpm: number;
}

/** The sensors of a drive, in the order in which they are read. */
export function driveChannels(
  { sensors }: Pick<Installation, 'sensors'>,
  motion: Motion,
  { setpointNm, ratedRpm }: Rating,
  figures: SensorFigures,
  random: Random,
): Channel[] {
  const together = { skewS: 0, sharesTime: false };
  const torque = (track: Float32Array): Channel => ({
    signal: 'torqueNm',
    read: (second) =>
      Math.round(
        setpointNm * (track[motion.stepAt(second)] + figures.torqueOffset + figures.torqueNoise * random.noise()),
      ),
    scale: setpointNm,
    deadBand: figures.torqueDeadBand * setpointNm,
    ...together,
  });
  const speed = (signal: Signal, track: Float32Array): Channel => ({
    signal,
    read(second) {
      const share = track[motion.stepAt(second)];
      // An encoder at rest counts nothing, so it has no noise.
      if (Math.abs(share) < 0.001) return 0;
      return Math.round(100 * ratedRpm * (share + figures.speedNoise * random.noise())) / 100;
    },
    scale: ratedRpm,
    deadBand: figures.speedDeadBand * ratedRpm,
    ...together,
  });
  const limitSwitch = (isOn: (slipTurns: number) => boolean): Channel => ({
    signal: 'disengaged',
    read(second) {
      const slipTurns = motion.slipTurns[motion.stepAt(second - figures.switchDelayS)];
      return !Number.isNaN(slipTurns) && isOn(slipTurns) ? 1 : 0;
    },
    scale: 1,
    deadBand: 0,
    ...together,
  });

  const channels: Channel[] = [];
  if (sensors.includes('shaft-torque')) channels.push(torque(motion.shaftTorque));
  if (sensors.includes('motor-torque')) channels.push(torque(motion.motorTorque));
  if (sensors.includes('input-speed')) channels.push(speed('speedRpm', motion.inputSpeed));
  if (sensors.includes('latched-switch')) channels.push(limitSwitch(() => true));
  if (sensors.includes('pulsing-switch'))
    channels.push(limitSwitch((turns) => (Math.abs(turns) + 1 - figures.pulseAt) % 1 < figures.pulseWidth));
  if (sensors.includes('output-speed')) {
    const output = speed('outputSpeedRpm', filtered(motion.outputSpeed.subarray(0, motion.steps), figures.filterS));
    channels.push({ ...output, skewS: figures.skewS, sharesTime: random.chance(0.3) });
  }
  return channels;
}

/** A lag of the first order. */
function filtered(track: Float32Array, lagS: number): Float32Array {
  if (lagS === 0) return track;
  const lagging = new Float32Array(track.length);
  for (let step = 1; step < track.length; step++)
    lagging[step] = lagging[step - 1] + (track[step] - lagging[step - 1]) / (lagS * STEPS_PER_S);
  return lagging;
}
