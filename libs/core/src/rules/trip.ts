import { isPause } from '../engine/confirmations';
import { held, isFresh } from '../engine/fold';
import { defineRule } from '../engine/rule';
import { NEVER } from '../engine/state';
import { SIGNAL } from '../readings/signals';
import { seconds } from '../time';
import * as loads from './load';
import { sensorFault } from './sensor-faults';
import { closeTrip, isDisengaged, mayBounce, reengage, tripOf } from './trip/episode';
import { TRIP_LIMITS, type TripFold } from './trip/limits';
import { forgetLongPast, forgetOldLoad, noMemory, type SwitchWitness, type TripMemory } from './trip/memory';
import { rememberAll } from './trip/recent-load';
import { followTrip } from './trip/reengagement';
import { bySpeeds, bySwitch, byTorque, trustEncoderAgain, trustSwitchAgain, watchDeadSwitch } from './trip/release';
import * as speed from './trip/speeds';
import * as torque from './trip/torque';

const [INPUT, OUTPUT, SWITCH] = [1 << SIGNAL.speedRpm, 1 << SIGNAL.outputSpeedRpm, 1 << SIGNAL.disengaged];

/** `trip/` has the three witnesses, and how they are weighed: `release.ts` for a trip, `reengagement.ts` for its end. */
export const trip = defineRule({
  id: 'trip',
  version: 2,
  summary: 'The coupling disengages, by its limit switch, its two speeds and its torque, weighed together.',
  signals: [...loads.LOAD_SIGNALS, 'speedRpm', 'outputSpeedRpm', 'disengaged'],
  settings: [...loads.SETPOINTS, 'torqueSensor'],
  limits: TRIP_LIMITS,
  alerts: {
    ...loads.loadAlerts('trip', () => ({
      label: 'Trip',
      message: ({ value, limit }, alert) =>
        `The coupling disengaged${alert.value === null ? '' : ` after a peak of ${value}`}; its setpoint is ${limit}.` +
        (alert.detail?.certainty === 'probable' ? ' This is probable, not confirmed.' : ''),
      action: 'Stop the drive, remove the cause of the overload, then re-engage the coupling.',
      jobs: { critical: 're-engage' },
    })),
    ...loads.loadAlerts('early-release', () => ({
      label: 'Early release',
      message: ({ value, limit }) => `The coupling disengaged at ${value}; it should hold at least ${limit}.`,
      action: 'Have the setting and the elements checked.',
      jobs: { warning: 'release-check' },
    })),
    ...sensorFault(
      'false-switch',
      () => 'The limit switch reported a trip while other sensors showed the coupling engaged. It is not believed.',
      'Check the switch and its wiring, and whether the gateway inverts it.',
    ),
    ...sensorFault(
      'dead-switch',
      () => 'The limit switch gave no sign of a trip that torque and speeds both showed.',
      'Check the switch, its distance and its wiring. If it gives short pulses, have the gateway latch them.',
    ),
    ...sensorFault(
      'false-slip',
      (sensor) => `The ${sensor} showed a slip that cannot have happened. It is not believed until both speeds agree.`,
      'Check the encoder and its wiring.',
    ),
  },
  gaps: {
    'slow-torque':
      'trip: torque alone, read at under 100 Hz, cannot tell a release from a load that left, and misses a release ' +
      'between two readings; add a limit switch or the output speed',
    'motor-torque': "trip: the motor's torque alone shows few releases; add a limit switch or the output speed",
  },
  applies: loads.hasSetpoint,
  calledFor: 'any-value-or-mark',
  memory: noMemory,
  // Version 1 remembered some seconds of load, which the readings since the checkpoint make up for.
  carryForward: noMemory,

  step(fold, memory) {
    const load = loads.freshSignedLoad(fold);
    if (memory.plain && stepPlainly(fold, memory, load)) return;
    if (!isDisengaged(fold)) weighSilence(fold, memory, !Number.isNaN(load));
    noteSpeeds(fold, memory);
    noteSwitch(fold, memory.limitSwitch);
    const steady = torque.fromMotor(fold) ? speed.isSteady(fold, memory.speeds, speed.UNDER_OVERLOAD) : undefined;
    if (!Number.isNaN(load)) torque.noteTorque(fold, memory.torque, load, steady);
    else if (loads.isLoadDoubted(fold)) torque.doubtTorque(fold, memory.torque);
    weigh(fold, memory, false);
    memory.plain = isPlain(fold, memory);
  },

  workDone(fold, memory, work) {
    if (isPause(work)) {
      memory.pausedAt = fold.time;
      if (work.kind === 'values-held') {
        speed.valuesHold(memory.speeds);
        speed.compareHeldSpeeds(fold, memory.speeds);
      }
      weigh(fold, memory, true, work.kind === 'values-held');
    }
    // Late readings may have moved the trip a little since its job was finished.
    const named =
      work.kind === 'reengagement' &&
      tripOf(fold) &&
      tripOf(fold)!.alert.raisedAt <= work.tripAt + seconds(fold.limits.bounceS);
    if (!isDisengaged(fold) || !(named || work.kind === 'replacement')) return;
    // If the readings go on showing a disengagement, that is a new trip.
    reengage(fold, memory, fold.time);
    closeTrip(fold, memory);
  },

  wake(memory) {
    if (memory.plain) return undefined;
    const { switchClaim, slipClaim, sinceTrip, speeds, pausedAt } = memory;
    const { fall } = memory.torque;
    const open = sinceTrip && !sinceTrip.ended;
    const offSince = open && !sinceTrip.pulsed && sinceTrip.at === sinceTrip.offSince ? sinceTrip.offSince : NEVER;
    const unsure = switchClaim?.at ?? offSince;
    if (unsure > pausedAt) return { at: unsure + speed.REPORTED_WITHIN, needsLink: false };
    if (open) return undefined;
    const slipAt = speeds.slip?.at ?? (speed.mayHideSlip(speeds) ? Math.max(speeds.input.at, speeds.output.at) : NEVER);
    const since = Math.max(slipAt, torque.isWitness(fall) ? fall.at : NEVER);
    if (since > pausedAt)
      return {
        at: Math.max(since, Math.min(speeds.output.at, since + seconds(2))) + speed.REPORTED_WITHIN,
        needsLink: true,
      };
    const due = slipClaim ? slipClaim.at + seconds(TRIP_LIMITS.tripDoubtS.default + 1) : NEVER;
    return due > pausedAt ? { at: due, needsLink: true } : undefined;
  },

  gap({ torque: { load }, speeds, limitSwitch }, { torqueSensor }) {
    if (load.at === NEVER || limitSwitch.at !== NEVER || speeds.output.at !== NEVER) return undefined;
    return torqueSensor === 'motor' ? 'motor-torque' : load.gap > torque.COLLAPSE ? 'slow-torque' : undefined;
  },

  /** Torque that stays carried or stays away, below any release, with no switch or output speed among the readings. */
  isCalm({ columns, lowest, highest }, fold, memory) {
    const { fall, reachedAt } = memory.torque;
    if (columns[SIGNAL.disengaged] || columns[SIGNAL.powerKw] || columns[SIGNAL.forceN] || comparesSpeeds(fold, memory))
      return false;
    if (memory.switchClaim || memory.limitSwitch.outvoted || torque.isWitness(fall) || reachedAt !== NEVER)
      return false;
    if (!columns[SIGNAL.torqueNm] || fold.equipment.setpointNm === undefined) return true;
    const zero = Math.abs(fold.state.zeroNm);
    const [least, most] = [lowest[SIGNAL.torqueNm]! - zero, highest[SIGNAL.torqueNm]! + zero];
    const { releasedTorquePercent, reengagedTorquePercent } = fold.limits;
    const carried = Math.max(releasedTorquePercent, reengagedTorquePercent, torque.LOW_WITH_OFFSET + 2);
    if (least > torque.ofSetpoint(fold, carried + 0.001))
      return most < torque.ofSetpoint(fold, torque.ALL_BUT_REACHED - 0.001);
    return most <= torque.ofSetpoint(fold, Math.min(releasedTorquePercent, reengagedTorquePercent));
  },
  passOver({ times, columns, first, last }, fold, memory) {
    const [torqueNm, speedRpm] = [columns[SIGNAL.torqueNm], columns[SIGNAL.speedRpm]];
    if (torqueNm && fold.equipment.setpointNm) rememberAll(fold, memory.torque.load, times, torqueNm, first, last);
    if (speedRpm) speed.noteLoneSpeed(memory.speeds.input, times[last], speedRpm[last]);
  },
});

/** The shaft's torque is the only witness, and shows nothing. */
function isPlain(fold: TripFold, memory: TripMemory): boolean {
  const { limitSwitch, sinceTrip, torque: witness } = memory;
  return limitSwitch.at === NEVER && !comparesSpeeds(fold, memory) && !sinceTrip && !torque.isWitness(witness.fall);
}

/** The usual reading of a plain coupling, without touching the other witnesses' memory. False if it is not that. */
function stepPlainly(fold: TripFold, memory: TripMemory, load: number): boolean {
  const { time, fresh, bad, doubted, state } = fold;
  const usual = (fresh & (OUTPUT | SWITCH)) === 0 && (bad | doubted) === 0 && state.episodes.length === 0;
  if (!usual || torque.fromMotor(fold)) return false;
  if (fresh & INPUT) speed.noteLoneSpeed(memory.speeds.input, time, state.values[SIGNAL.speedRpm]);
  if (!Number.isNaN(load)) torque.noteTorque(fold, memory.torque, load);
  memory.plain = !torque.isWitness(memory.torque.fall);
  if (memory.plain) forgetOldLoad(memory.torque, time);
  else weigh(fold, memory, false);
  return true;
}

function comparesSpeeds(fold: TripFold, { speeds }: TripMemory): boolean {
  return speeds.output.at !== NEVER || isFresh(fold, SIGNAL.outputSpeedRpm) || torque.fromMotor(fold);
}

function noteSpeeds(fold: TripFold, memory: TripMemory): void {
  const { time, fresh } = fold;
  const { speeds } = memory;
  const doubted = fold.bad | fold.doubted;
  if (((fresh | doubted) & (INPUT | OUTPUT)) === 0) return;
  if (doubted & INPUT) speeds.input.trusted = false;
  if (doubted & OUTPUT) speeds.output.trusted = false;
  if (!comparesSpeeds(fold, memory)) {
    if (fresh & INPUT) speed.noteLoneSpeed(speeds.input, time, held(fold, SIGNAL.speedRpm));
    return;
  }
  if (fresh & INPUT) {
    speed.noteSpeed(speeds.input, time, held(fold, SIGNAL.speedRpm));
    speed.noteInputRange(speeds);
  }
  if (fresh & OUTPUT) speed.noteSpeed(speeds.output, time, held(fold, SIGNAL.outputSpeedRpm));
  speed.compareSpeeds(fold, speeds);
}

function noteSwitch(fold: TripFold, limitSwitch: SwitchWitness): void {
  const { time } = fold;
  if (fold.bad & SWITCH) limitSwitch.trusted = false;
  if ((fold.fresh & SWITCH) === 0) return;
  const on = held(fold, SIGNAL.disengaged) !== 0;
  limitSwitch.repeated = limitSwitch.at !== NEVER && on === limitSwitch.on;
  if (!limitSwitch.repeated) [limitSwitch.before, limitSwitch.since] = [limitSwitch.since, time];
  limitSwitch.gap = time - limitSwitch.at;
  limitSwitch.at = time;
  limitSwitch.on = on;
  limitSwitch.trusted = true;
}

/** Before a new reading replaces a value: the long gap before it shows that the value held, which may prove a trip. */
function weighSilence(fold: TripFold, memory: TripMemory, loadRead: boolean): void {
  const { time, fresh } = fold;
  const { speeds } = memory;
  if (comparesSpeeds(fold, memory)) {
    if (fresh & INPUT) speed.noteGap(speeds.input, time);
    if (fresh & OUTPUT) speed.noteGap(speeds.output, time);
    speed.compareHeldSpeeds(fold, speeds);
    if (speeds.slip && bySpeeds(fold, memory, true)) return followTrip(fold, memory, false);
  }
  const { fall, load } = memory.torque;
  const longGap =
    loadRead && fall && time - load.at > Math.max(2 * speed.REPORTED_WITHIN, 2.5 * Math.min(load.gap, fall.gap));
  if (longGap && !speed.agree(fold, speeds) && byTorque(fold, memory)) followTrip(fold, memory, false);
}

/** In a pause, time alone proves nothing unless a live link shows that the values hold. */
function weigh(fold: TripFold, memory: TripMemory, paused: boolean, valuesHold = true): void {
  if (!isDisengaged(fold)) {
    if (!bySwitch(fold, memory, paused) && valuesHold && !bySpeeds(fold, memory, false)) byTorque(fold, memory);
  }
  if (isDisengaged(fold)) followTrip(fold, memory, paused);
  else trustSwitchAgain(fold, memory);
  trustEncoderAgain(fold, memory);
  const open = tripOf(fold);
  if (open || memory.limitSwitch.on) watchDeadSwitch(fold, memory, open?.alert.raisedAt);
  const {
    switchClaim,
    speeds,
    torque: { fall },
  } = memory;
  if (!open) {
    memory.sinceTrip = null;
    forgetLongPast(memory, fold.time);
  } else if (!mayBounce(fold, switchClaim?.at ?? speeds.slip?.at ?? (torque.isWitness(fall) ? fall.at : fold.time)))
    closeTrip(fold, memory);
}
