import { above, atLeast, atMost, below, tidy } from '../compare';
import type { AlertFinding, Evidence, Findings } from '../findings/findings';
import { held, isFresh, type Fold } from '../engine/fold';
import { NEVER, type Suspicion, type Trip } from '../engine/state';
import { SIGNAL } from '../readings/signals';
import { seconds, type Micros } from '../time';
import { suspect } from './recent-load';

/** Disengagements, by the best evidence that the coupling has delivered so far. */
export function judgeTrips(fold: Fold): void {
  const setpoint = fold.equipment.setpointNm ?? fold.equipment.setpointN;
  if (setpoint === undefined) return;
  if (!Number.isNaN(held(fold, SIGNAL.disengaged))) bySwitch(fold, setpoint);
  else if (!Number.isNaN(held(fold, SIGNAL.speedRpm) + held(fold, SIGNAL.outputSpeedRpm))) bySpeed(fold, setpoint);
  else byTorque(fold, setpoint);

  const { trip, suspicion } = fold.state;
  if (trip && !mayBounce(fold, trip, suspicion?.at ?? fold.time)) closeTrip(fold, trip);
}

function bySwitch(fold: Fold, setpoint: number): void {
  fold.state.suspicion = null;
  fold.state.speedsAgreeSince = NEVER;
  if (!isFresh(fold, SIGNAL.disengaged)) return;
  const open = held(fold, SIGNAL.disengaged) !== 0;
  if (open && !isDisengaged(fold)) disengage(fold, suspect(fold), 'switch', setpoint);
  if (!open && isDisengaged(fold)) reengage(fold, fold.time);
}

function bySpeed(fold: Fold, setpoint: number): void {
  const { state, equipment } = fold;
  const { slipPercent, slipMinRpm } = equipment.limits;
  const inputRpm = Math.abs(held(fold, SIGNAL.speedRpm));
  const slipRpm = Math.abs(held(fold, SIGNAL.speedRpm) - held(fold, SIGNAL.outputSpeedRpm));
  const slipping = above(slipRpm, (inputRpm * slipPercent) / 100) && above(slipRpm, slipMinRpm);

  if (isDisengaged(fold)) {
    if (slipping || !above(inputRpm, slipMinRpm)) state.speedsAgreeSince = NEVER;
    else if (state.speedsAgreeSince === NEVER) state.speedsAgreeSince = fold.time;
    else if (speedsHeld(fold, state.speedsAgreeSince)) reengage(fold, state.speedsAgreeSince);
  } else if (!slipping) state.suspicion = null;
  else if (!state.suspicion) state.suspicion = suspect(fold);
  else if (speedsHeld(fold, state.suspicion.at)) disengage(fold, state.suspicion, 'speed', setpoint);
}

/** Both speeds must have been read again, so that a stale value proves nothing. */
function speedsHeld(fold: Fold, since: Micros): boolean {
  const { valueTimes } = fold.state;
  return hasHeld(fold, since) && valueTimes[SIGNAL.speedRpm] > since && valueTimes[SIGNAL.outputSpeedRpm] > since;
}

function byTorque(fold: Fold, setpoint: number): void {
  const { state, time } = fold;
  const { load } = state;
  const { limits } = fold.equipment;
  if (load.at === time) {
    if (isDisengaged(fold) && above(load.value, (setpoint * limits.reengagedTorquePercent) / 100)) reengage(fold, time);
    if (!atMost(load.value, (setpoint * limits.releasedTorquePercent) / 100)) state.suspicion = null;
    else if (!state.suspicion && !isDisengaged(fold) && load.reachedAt !== NEVER) {
      const justReached =
        atLeast(load.previous ?? 0, setpoint) || time - load.reachedAt <= seconds(limits.releaseWithinS);
      if (justReached) state.suspicion = suspect(fold);
    }
  }
  if (state.suspicion && hasHeld(fold, state.suspicion.at)) disengage(fold, state.suspicion, 'torque', setpoint);
}

function hasHeld({ time, equipment }: Fold, since: Micros): boolean {
  return time - since >= seconds(equipment.limits.tripHoldS);
}

function isDisengaged({ state }: Fold): boolean {
  return state.trip?.disengagement.reengagedAt === null;
}

function mayBounce({ equipment }: Fold, { disengagement: { reengagedAt } }: Trip, at: Micros): boolean {
  return reengagedAt === null || at - reengagedAt <= seconds(equipment.limits.bounceS);
}

function disengage(fold: Fold, { at, peak, sampledFast }: Suspicion, evidence: Evidence, setpoint: number): void {
  const { state, equipment } = fold;
  state.suspicion = null;
  state.load.reachedAt = NEVER;
  if (state.trip && mayBounce(fold, state.trip, at)) {
    state.trip.disengagement.reengagedAt = null;
    return;
  }
  if (state.trip) closeTrip(fold, state.trip);
  const expected = (setpoint * equipment.limits.earlyReleasePercent) / 100;
  const linear = equipment.setpointNm === undefined;
  state.trip = {
    disengagement: { at, reengagedAt: null, evidence, linear, peak, setpoint, openedAt: fold.time, closedAt: null },
    earlyBelow: sampledFast && peak !== null && below(peak, expected) ? tidy(expected) : null,
  };
}

function reengage({ state }: Fold, at: Micros): void {
  state.trip!.disengagement.reengagedAt = at;
  state.speedsAgreeSince = NEVER;
}

function closeTrip(fold: Fold, trip: Trip): void {
  trip.disengagement.closedAt = fold.time;
  reportTrip(trip, fold.closed);
  fold.state.trip = null;
}

/** Ends a disengagement that the readings have not ended. If they go on showing one, that is a new trip. */
export function endTrip(fold: Fold): void {
  const { trip } = fold.state;
  if (!trip || !isDisengaged(fold)) return;
  reengage(fold, fold.time);
  closeTrip(fold, trip);
}

/** A disengagement's alerts begin and end with it. */
export function reportTrip({ disengagement, earlyBelow }: Trip, findings: Findings): void {
  const { at, reengagedAt, linear, peak, setpoint, openedAt, closedAt } = disengagement;
  const trip: AlertFinding = {
    kind: 'trip',
    subject: linear ? 'forceN' : '',
    severity: 'critical',
    value: peak,
    limit: setpoint,
    raisedAt: at,
    criticalAt: at,
    clearedAt: reengagedAt,
    openedAt,
    closedAt,
  };
  findings.disengagements.push(disengagement);
  findings.alerts.push(trip);
  if (earlyBelow !== null) {
    findings.alerts.push({ ...trip, kind: 'early-release', severity: 'warning', criticalAt: null, limit: earlyBelow });
  }
}
