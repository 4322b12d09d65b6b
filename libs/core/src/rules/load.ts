import { above, atLeast } from '../compare';
import { held, isFresh, type Fold } from '../engine/fold';
import { NEVER } from '../engine/state';
import { NONE } from '../readings/readings';
import { SIGNAL } from '../readings/signals';
import { seconds } from '../time';
import { findEpisode, isQuiet, judgeAbove, raise, watchQuiet } from '../engine/episodes';
import { rememberLoad } from './recent-load';

/** Torque against the setpoint and the ratings; force against the setpoint of linear elements. */
export function judgeLoad(fold: Fold, badSignals: number): void {
  const { setpointNm, setpointN, limits } = fold.equipment;
  const torqueNm = badSignals & (1 << SIGNAL.torqueNm) ? NONE : freshTorqueNm(fold);
  const hasTorque = !Number.isNaN(torqueNm);

  if (setpointNm !== undefined && hasTorque) judgeSetpoint(fold, torqueNm, setpointNm, '');
  if (setpointN !== undefined && isFresh(fold, SIGNAL.forceN)) {
    judgeSetpoint(fold, Math.abs(held(fold, SIGNAL.forceN)), setpointN, 'forceN');
  }
  if (hasTorque) {
    fold.state.torqueNm = torqueNm;
    if (limits.maxTorqueNm !== undefined) judgeAbove(fold, 'overtorque', 'critical', torqueNm, limits.maxTorqueNm);
  }
  judgeSustained(fold, hasTorque);
}

/** The magnitude of the torque in the reading at hand, measured or from its power. */
function freshTorqueNm(fold: Fold): number {
  if (isFresh(fold, SIGNAL.torqueNm)) return Math.abs(held(fold, SIGNAL.torqueNm));
  if (!isFresh(fold, SIGNAL.powerKw)) return NONE;
  const speedRpm = Math.abs(held(fold, SIGNAL.speedRpm));
  const turning = speedRpm > 0 && atLeast(speedRpm, fold.equipment.limits.powerMinSpeedRpm);
  return turning ? (9550 * Math.abs(held(fold, SIGNAL.powerKw))) / speedRpm : NONE;
}

function judgeSetpoint(fold: Fold, load: number, setpoint: number, subject: string): void {
  const { limits } = fold.equipment;
  const warningFrom = Math.min(setpoint, (setpoint * limits.overloadWarningPercent) / 100);
  watchQuiet(fold, 'overload', isQuiet(fold, load, warningFrom), subject);
  if (atLeast(load, warningFrom)) {
    const severity = atLeast(load, setpoint) ? 'critical' : 'warning';
    raise(fold, 'overload', { severity, value: load, limit: setpoint }, subject);
  }
  judgeAbove(fold, 'failed-to-release', 'critical', load, (setpoint * limits.failedToReleasePercent) / 100, subject);
  rememberLoad(fold, load, setpoint);
}

/** Any reading of the coupling can show that the time is full, since the torque keeps its value. */
function judgeSustained(fold: Fold, hasTorque: boolean): void {
  const { state, time } = fold;
  const { nominalTorqueNm: limit, sustainedOverloadS } = fold.equipment.limits;
  if (limit !== undefined && hasTorque) watchQuiet(fold, 'sustained-overload', isQuiet(fold, state.torqueNm, limit));
  if (limit === undefined || !above(state.torqueNm, limit)) {
    state.aboveNominalSince = NEVER;
    state.aboveNominalPeakNm = 0;
    return;
  }
  if (state.aboveNominalSince === NEVER) state.aboveNominalSince = time;
  state.aboveNominalPeakNm = Math.max(state.aboveNominalPeakNm, state.torqueNm);
  const raisedAt = state.aboveNominalSince + seconds(sustainedOverloadS);
  if (time >= raisedAt || findEpisode(fold, 'sustained-overload')) {
    raise(fold, 'sustained-overload', { severity: 'warning', value: state.aboveNominalPeakNm, limit, raisedAt });
  }
}
