import { above, atLeast, atMost, below } from '../compare';
import { clear, raise } from '../engine/episodes';
import { held, isFresh } from '../engine/fold';
import { defineRule, type RuleFold } from '../engine/rule';
import { NEVER, type Episode } from '../engine/state';
import { percent, windowS } from '../equipment/limits';
import type { Evidence } from '../findings/disengagements';
import { SIGNAL } from '../readings/signals';
import { seconds, type Micros } from '../time';
import * as loads from './load';
import { noLoad, rememberLoad, rememberLoads, suspect, type RecentLoad, type Suspicion } from './recent-load';

const LIMITS = {
  slipPercent: percent('Slip, of the input speed', 10, 0),
  slipMinRpm: { label: 'Slip, at least', unit: 'rpm', default: 2, min: 0, max: 1e6 },
  tripHoldS: windowS('Slip or lost torque must last', 0.5),
  releasedTorquePercent: percent('Released under, of the setpoint', 10, 0, 99),
  releaseWithinS: windowS('Torque must fall within', 2),
  reengagedTorquePercent: percent('Engaged above, of the setpoint', 20, 0),
  bounceS: windowS('A trip continues the last within', 2),
  peakWindowS: windowS('The peak is that of the last', 5),
  earlyReleasePercent: percent('Early release under, of the setpoint', 80, 0),
  earlyReleaseMinHz: { label: 'Early release is judged from', unit: 'Hz', default: 100, min: 0.001, max: 1e6 },
};
type Fold = RuleFold<keyof typeof LIMITS>;

interface Memory {
  load: RecentLoad;
  suspicion: Suspicion | null;
  speedsAgreeSince: Micros;
}

export const trip = defineRule({
  id: 'trip',
  version: 1,
  summary: 'The coupling disengages, by the best evidence that it has delivered so far.',
  signals: [...loads.LOAD_SIGNALS, 'speedRpm', 'outputSpeedRpm', 'disengaged'],
  settings: loads.SETPOINTS,
  limits: LIMITS,
  alerts: {
    ...loads.loadAlerts('trip', () => ({
      label: 'Trip',
      message: ({ value, limit }, alert) =>
        `The coupling disengaged${alert.value === null ? '' : ` after a peak of ${value}`}; its setpoint is ${limit}.`,
      action: 'Stop the drive, remove the cause of the overload, then re-engage the coupling.',
      jobs: { critical: 're-engage' },
    })),
    ...loads.loadAlerts('early-release', () => ({
      label: 'Early release',
      message: ({ value, limit }) => `The coupling disengaged at ${value}; it should hold at least ${limit}.`,
      action: 'Have the setting and the elements checked.',
      jobs: { warning: 'release-check' },
    })),
  },
  applies: loads.hasSetpoint,
  calledFor: 'any-value',
  memory: (): Memory => ({ load: noLoad(), suspicion: null, speedsAgreeSince: NEVER }),

  step(fold, memory) {
    const load = loads.freshLoad(fold);
    if (!Number.isNaN(load)) rememberLoad(fold, memory.load, load, loads.setpointOf(fold));
    if (!Number.isNaN(held(fold, SIGNAL.disengaged))) bySwitch(fold, memory);
    else if (!Number.isNaN(held(fold, SIGNAL.speedRpm) + held(fold, SIGNAL.outputSpeedRpm))) bySpeed(fold, memory);
    else byTorque(fold, memory);
    if (tripOf(fold) && !mayBounce(fold, memory.suspicion?.at ?? fold.time)) closeTrip(fold);
  },

  /** Ends a disengagement that the readings have not ended. If they go on showing one, that is a new trip. */
  workDone(fold, memory, work) {
    if (!isDisengaged(fold)) return;
    // Late readings may have moved the trip a little since its job was finished.
    if (work.kind === 'reengagement' && tripOf(fold)!.alert.raisedAt > work.tripAt + seconds(fold.limits.bounceS))
      return;
    reengage(fold, memory, fold.time);
    closeTrip(fold);
  },

  isCalm: (stretch, fold, { load, suspicion }) =>
    !suspicion &&
    fold.equipment.setpointNm !== undefined &&
    !stretch.columns[SIGNAL.disengaged] &&
    !stretch.columns[SIGNAL.powerKw] &&
    fold.state.valueTimes[SIGNAL.outputSpeedRpm] === NEVER &&
    fold.time - load.reachedAt > seconds(fold.limits.releaseWithinS) &&
    !atLeast(loads.highestTorqueNm(stretch), loads.setpointOf(fold)),
  passOver({ times, columns, first, last }, fold, { load }) {
    const torque = columns[SIGNAL.torqueNm];
    if (torque) rememberLoads(fold, load, times, torque, first, last);
  },
});

function bySwitch(fold: Fold, memory: Memory): void {
  memory.suspicion = null;
  memory.speedsAgreeSince = NEVER;
  if (!isFresh(fold, SIGNAL.disengaged)) return;
  const open = held(fold, SIGNAL.disengaged) !== 0;
  if (open && !isDisengaged(fold)) disengage(fold, memory, suspect(fold, memory.load), 'switch');
  if (!open && isDisengaged(fold)) reengage(fold, memory, fold.time);
}

function bySpeed(fold: Fold, memory: Memory): void {
  const { slipPercent, slipMinRpm } = fold.limits;
  const inputRpm = Math.abs(held(fold, SIGNAL.speedRpm));
  const slipRpm = Math.abs(held(fold, SIGNAL.speedRpm) - held(fold, SIGNAL.outputSpeedRpm));
  const slipping = above(slipRpm, (inputRpm * slipPercent) / 100) && above(slipRpm, slipMinRpm);

  if (isDisengaged(fold)) {
    if (slipping || !above(inputRpm, slipMinRpm)) memory.speedsAgreeSince = NEVER;
    else if (memory.speedsAgreeSince === NEVER) memory.speedsAgreeSince = fold.time;
    else if (speedsHeld(fold, memory.speedsAgreeSince)) reengage(fold, memory, memory.speedsAgreeSince);
  } else if (!slipping) memory.suspicion = null;
  else if (!memory.suspicion) memory.suspicion = suspect(fold, memory.load);
  else if (speedsHeld(fold, memory.suspicion.at)) disengage(fold, memory, memory.suspicion, 'speed');
}

/** Both speeds must have been read again, so that a stale value proves nothing. */
function speedsHeld(fold: Fold, since: Micros): boolean {
  const { valueTimes } = fold.state;
  return hasHeld(fold, since) && valueTimes[SIGNAL.speedRpm] > since && valueTimes[SIGNAL.outputSpeedRpm] > since;
}

function byTorque(fold: Fold, memory: Memory): void {
  const { time, limits } = fold;
  const { load } = memory;
  const setpoint = loads.setpointOf(fold);
  if (load.at === time) {
    if (isDisengaged(fold) && above(load.value, (setpoint * limits.reengagedTorquePercent) / 100))
      reengage(fold, memory, time);
    if (!atMost(load.value, (setpoint * limits.releasedTorquePercent) / 100)) memory.suspicion = null;
    else if (!memory.suspicion && !isDisengaged(fold) && load.reachedAt !== NEVER) {
      const justReached =
        atLeast(load.previous ?? 0, setpoint) || time - load.reachedAt <= seconds(limits.releaseWithinS);
      if (justReached) memory.suspicion = suspect(fold, load);
    }
  }
  if (memory.suspicion && hasHeld(fold, memory.suspicion.at)) disengage(fold, memory, memory.suspicion, 'torque');
}

function hasHeld({ time, limits }: Fold, since: Micros): boolean {
  return time - since >= seconds(limits.tripHoldS);
}

/** The trip under way, or one that ended so recently that it may bounce. */
function tripOf({ state }: Fold): Episode | undefined {
  for (const episode of state.episodes) if (episode.alert.kind === 'trip') return episode;
  return undefined;
}

/** The trip, and the early release that begins and ends with it. */
function episodesOf({ state }: Fold): Episode[] {
  return state.episodes.filter(({ rule }) => rule === 'trip');
}

function isDisengaged(fold: Fold): boolean {
  return tripOf(fold)?.alert.clearedAt === null;
}

function mayBounce(fold: Fold, at: Micros): boolean {
  const { clearedAt } = tripOf(fold)!.alert;
  return clearedAt === null || at - clearedAt <= seconds(fold.limits.bounceS);
}

function disengage(fold: Fold, memory: Memory, { at, peak, sampledFast }: Suspicion, evidence: Evidence): void {
  memory.suspicion = null;
  memory.load.reachedAt = NEVER;
  if (tripOf(fold) && mayBounce(fold, at)) {
    for (const { alert } of episodesOf(fold)) alert.clearedAt = null;
    return;
  }
  closeTrip(fold);
  const [setpoint, subject] = [loads.setpointOf(fold), loads.loadSubject(fold)];
  const breach = { value: peak, raisedAt: at };
  const { alert } = raise(fold, 'trip', { ...breach, severity: 'critical', limit: setpoint }, subject);
  Object.assign(alert, { criticalAt: at, detail: { evidence } });
  const expected = (setpoint * fold.limits.earlyReleasePercent) / 100;
  if (sampledFast && peak !== null && below(peak, expected))
    raise(fold, 'early-release', { ...breach, severity: 'warning', limit: expected }, subject);
}

function reengage(fold: Fold, memory: Memory, at: Micros): void {
  for (const { alert } of episodesOf(fold)) alert.clearedAt = at;
  memory.speedsAgreeSince = NEVER;
}

function closeTrip(fold: Fold): void {
  for (const episode of episodesOf(fold)) clear(fold, episode);
}
