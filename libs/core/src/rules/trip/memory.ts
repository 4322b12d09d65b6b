import { NEVER } from '../../engine/state';
import { SECOND, type Micros } from '../../time';
import { noSpeeds, type SpeedWitness } from './speeds';
import { isWitness, noTorque, type LoadAtRelease, type TorqueWitness } from './torque';

export interface SwitchWitness {
  at: Micros;
  on: boolean;
  /** When it took its present position, and whether it has been read in it again. */
  since: Micros;
  repeated: boolean;
  /** When it took the position before. */
  before: Micros;
  gap: Micros;
  trusted: boolean;
  /** Other sensors have shown it to be on while the coupling was engaged. */
  outvoted: boolean;
  /** It has been seen to give a pulse for each turn of slip. */
  pulses: boolean;
}

/** One witness says that the coupling has released, and another that it has not. */
export interface Claim extends LoadAtRelease {
  at: Micros;
}

/** What has been seen since the trip under way began. */
export interface SinceTrip {
  /** It has ended, and may still bounce. */
  ended: boolean;
  /** The witnesses for it. */
  switch: boolean;
  slip: boolean;
  fall: 'collapse' | 'from-setpoint' | 'abrupt' | null;
  /** The switch has gone off with the coupling still open, so that its being off tells nothing. */
  pulsed: boolean;
  /** For how long the switch has been on while the input turned, and when that last turned. */
  onWhileTurning: Micros;
  turnedAt: Micros;
  offSince: Micros;
  slipTurns: number;
  lowestOutputRpm: number | null;
  /** The output's last speed that was not 0. */
  turningRpm: number;
  agreeSince: Micros;
  agreeRpm: number;
  at: Micros;
}

export interface TripMemory {
  /** Nothing is under way, and there is neither a switch nor an output speed to weigh. */
  plain: boolean;
  torque: TorqueWitness;
  speeds: SpeedWitness;
  limitSwitch: SwitchWitness;
  switchClaim: Claim | null;
  /** `against` is the side that would have to be broken, with the lowest speed that it has shown. */
  slipClaim: (Claim & { against: number; lowestRpm: number }) | null;
  /** The signal of an encoder that carried torque has shown to be wrong. */
  brokenEncoder: number | null;
  sinceTrip: SinceTrip | null;
  /** When the rule was last told that nothing had been read. */
  pausedAt: Micros;
}

export function noMemory(): TripMemory {
  const position = { at: NEVER, on: false, since: NEVER, before: NEVER, repeated: false, gap: 0 };
  return {
    plain: false,
    torque: noTorque(),
    speeds: noSpeeds(),
    limitSwitch: { ...position, trusted: false, outvoted: false, pulses: false },
    switchClaim: null,
    slipClaim: null,
    brokenEncoder: null,
    sinceTrip: null,
    pausedAt: NEVER,
  };
}

export function nothingSince(at: Micros): SinceTrip {
  const times = { onWhileTurning: 0, turnedAt: NEVER, offSince: NEVER, agreeSince: NEVER, at };
  return {
    ended: false,
    switch: false,
    slip: false,
    fall: null,
    pulsed: false,
    slipTurns: 0,
    lowestOutputRpm: null,
    turningRpm: 0,
    agreeRpm: 0,
    ...times,
  };
}

const LONG_AGO = 60 * SECOND;

/**
 * While nothing is under way, times that are long past mean nothing more. Forgetting them lets the replay of a late
 * reading meet the next checkpoint, and end there.
 */
export function forgetLongPast({ torque, speeds, limitSwitch }: TripMemory, time: Micros): void {
  const oldest = time - LONG_AGO;
  forgetOldLoad(torque, time);
  if (!speeds.slip && speeds.output.changedAt < oldest) speeds.output.changedAt = NEVER;
  if (speeds.input.changedAt < oldest) speeds.input.changedAt = NEVER;
  if (!limitSwitch.on && limitSwitch.since < oldest) limitSwitch.since = limitSwitch.before = NEVER;
}

export function forgetOldLoad(torque: TorqueWitness, time: Micros): void {
  const oldest = time - LONG_AGO;
  if (torque.doubtedAt < oldest) torque.doubtedAt = NEVER;
  if (torque.carriedSince !== NEVER && torque.carriedSince < oldest) torque.carriedSince = oldest;
  if (torque.reachedAt === NEVER) torque.carriedBeforePeak = NEVER;
  if (torque.fall && torque.fall.at < oldest && !isWitness(torque.fall)) torque.fall = null;
}
