import { clear, raise, withdraw } from '../../engine/episodes';
import { NEVER, type Episode } from '../../engine/state';
import type { Evidence, TripDetail } from '../../findings/disengagements';
import { seconds, type Micros } from '../../time';
import { loadSubject, setpointOf } from '../load';
import type { TripFold } from './limits';
import { nothingSince, type Claim, type SinceTrip, type TripMemory } from './memory';
import { fromMotor, type LoadAtRelease } from './torque';

/** The trip under way, or one that ended so recently that it may bounce. */
export function tripOf({ state }: TripFold): Episode | undefined {
  for (const episode of state.episodes) if (episode.alert.kind === 'trip') return episode;
  return undefined;
}

/** The trip, and the early release that begins and ends with it. */
function episodesOf({ state }: TripFold): Episode[] {
  return state.episodes.filter(({ alert }) => alert.kind === 'trip' || alert.kind === 'early-release');
}

export function isDisengaged(fold: TripFold): boolean {
  return tripOf(fold)?.alert.clearedAt === null;
}

export function mayBounce(fold: TripFold, at: Micros): boolean {
  const { clearedAt } = tripOf(fold)!.alert;
  return clearedAt === null || at - clearedAt <= seconds(fold.limits.bounceS);
}

export function disengage(fold: TripFold, memory: TripMemory, claim: Claim, evidence: Evidence): void {
  const { at, peak } = claim;
  const earlier = tripOf(fold);
  memory.switchClaim = memory.slipClaim = null;
  memory.torque.reachedAt = NEVER;
  if (earlier && mayBounce(fold, at)) {
    for (const { alert } of episodesOf(fold)) alert.clearedAt = null;
    if (memory.sinceTrip)
      Object.assign(memory.sinceTrip, { ended: false, offSince: NEVER, agreeSince: NEVER, lowestOutputRpm: null });
    return;
  }
  closeTrip(fold, memory);
  const breach = { severity: 'critical', value: peak, limit: setpointOf(fold), raisedAt: at } as const;
  const detail: TripDetail = { evidence, certainty: 'probable', explanation: '' };
  Object.assign(raise(fold, 'trip', breach, loadSubject(fold)).alert, { criticalAt: at, detail });
  memory.sinceTrip = { ...nothingSince(fold.time), switch: evidence === 'switch', slip: evidence === 'speed' };
  raiseEarlyRelease(fold, claim);
}

export function raiseEarlyRelease(fold: TripFold, { peak, earlyBelow }: LoadAtRelease): void {
  if (earlyBelow === null || episodesOf(fold).length > 1) return;
  const { raisedAt, subject } = tripOf(fold)!.alert;
  raise(fold, 'early-release', { severity: 'warning', value: peak, limit: earlyBelow, raisedAt }, subject);
}

export function reengage(fold: TripFold, memory: TripMemory, at: Micros): void {
  for (const { alert } of episodesOf(fold)) alert.clearedAt = Math.max(at, alert.raisedAt);
  if (memory.sinceTrip) memory.sinceTrip.ended = true;
  // What showed this trip must not show the next.
  memory.torque.fall = memory.speeds.slip = null;
}

export function closeTrip(fold: TripFold, memory: TripMemory): void {
  for (const episode of episodesOf(fold)) clear(fold, episode);
  memory.sinceTrip = null;
}

export function withdrawTrip(fold: TripFold): void {
  for (const episode of episodesOf(fold)) withdraw(fold, episode);
}

/** Says how certain the trip is, and why it is called one. A trip that earlier rules found says neither. */
export function explain(fold: TripFold, { limitSwitch, speeds }: TripMemory, seen: SinceTrip): void {
  const { alert } = tripOf(fold)!;
  const detail = alert.detail as TripDetail;
  if (detail.certainty === undefined) return;
  const load = alert.subject === 'forceN' ? 'the force' : fromMotor(fold) ? "the motor's torque" : 'the torque';
  const falls = {
    collapse: `${load} collapsed from near the setpoint, faster than any load leaves`,
    'from-setpoint': `${load} reached the setpoint and then went`,
    abrupt: `${load} went at the same time`,
  };
  const reasons = [
    ...(seen.switch ? ['the limit switch reported it'] : []),
    ...(seen.slip ? ['the two sides turned at different speeds'] : []),
    ...(seen.fall ? [falls[seen.fall]] : []),
  ];
  const switchDenies = limitSwitch.trusted && !limitSwitch.outvoted && !limitSwitch.pulses && !seen.switch;
  let doubt: string | undefined;
  if (reasons.length < 2 && !seen.switch) {
    if (switchDenies) doubt = 'The limit switch has not reported it.';
    else if (seen.fall === 'from-setpoint') doubt = 'At this rate of sampling, a load that left looks the same.';
    else if (seen.slip && speeds.output.rpm === 0 && speeds.output.at !== NEVER && alert.value !== null)
      doubt = 'The torque shows no release, so an encoder may have failed instead.';
  }
  const sentence = reasons.join(', and ').replace(/^t/, 'T');
  const certainty = doubt && detail.certainty === 'probable' ? 'probable' : 'confirmed';
  const explanation = certainty === 'probable' ? `${sentence}. ${doubt}` : `${sentence}.`;
  if (explanation !== detail.explanation) alert.detail = { evidence: detail.evidence, certainty, explanation };
}
