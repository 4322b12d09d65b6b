import { above, atLeast, atMost, below, tidy } from '../../compare';
import { NEVER } from '../../engine/state';
import { SECOND, seconds, type Micros } from '../../time';
import { setpointOf } from '../load';
import type { TripFold } from './limits';
import { isSampledFast, noRecentLoad, peakSince, remember, type RecentLoad } from './recent-load';

/** A release takes the torque away in about 10 ms, and no load leaves in under 60 ms. This tells the two apart. */
export const COLLAPSE = seconds(0.022);
/** A sensor's own filter may stretch a collapse from the setpoint to this. */
const FILTERED_COLLAPSE = seconds(0.05);
export const DENSE = seconds(0.2);
export const ALL_BUT_REACHED = 98;
/** A drive's controller takes its torque back within this. */
const MOTOR_FALL = seconds(0.4);
/** A gateway that reports by exception repeats its values about once a minute. */
export const STALE_AFTER = 65 * SECOND;
/** In percent of the setpoint: what a collapse leaves where the zero is not known. */
export const LOW_WITH_OFFSET = 16;

/** What was known of the load at the moment that may have been a release. */
export interface LoadAtRelease {
  peak: number | null;
  /** Set if the peak is known, and is under this load that the coupling should hold. */
  earlyBelow: number | null;
}

/**
 * The load has gone, and has not come back. `collapse` and `from-setpoint` are witnesses of a release. `abrupt` backs up
 * another witness, and `gradual` is how work ends.
 */
export interface Fall extends LoadAtRelease {
  at: Micros;
  kind: 'collapse' | 'from-setpoint' | 'abrupt' | 'gradual';
  /** It stays gone while it is no higher than this. */
  ceiling: number;
  /** The time between the readings before it. */
  gap: Micros;
}

export interface TorqueWitness {
  load: RecentLoad;
  /** False from a bad or doubted value until the next good one. */
  trusted: boolean;
  doubtedAt: Micros;
  /** When it was last at the setpoint, if it has been high or falling since. */
  reachedAt: Micros;
  carriedSince: Micros;
  /** Since when it had been carried when it reached the setpoint. */
  carriedBeforePeak: Micros;
  fall: Fall | null;
}

export function noTorque(): TorqueWitness {
  const times = { doubtedAt: NEVER, reachedAt: NEVER, carriedSince: NEVER, carriedBeforePeak: NEVER };
  return { load: noRecentLoad(), trusted: false, ...times, fall: null };
}

export function ofSetpoint(fold: TripFold, percent: number): number {
  return (setpointOf(fold) * percent) / 100;
}

export function fromMotor({ equipment }: TripFold): boolean {
  return equipment.torqueSensor === 'motor';
}

export function doubtTorque({ time }: TripFold, witness: TorqueWitness): void {
  witness.trusted = false;
  witness.doubtedAt = time;
}

/** `speedSteady` is undefined where the input speed is not known. */
export function noteTorque(fold: TripFold, witness: TorqueWitness, signed: number, speedSteady?: boolean): void {
  const { time, limits } = fold;
  const { load } = witness;
  const [first, gapBefore] = [load.at === NEVER, load.gap];
  remember(fold, load, signed);
  witness.trusted = true;
  const { value, previous } = load;
  const low = ofSetpoint(fold, limits.releasedTorquePercent);

  if (witness.fall && !atMost(value, witness.fall.ceiling)) witness.fall = null;
  if (!witness.fall && !first && above(previous, low) && value <= Math.max(low, ofSetpoint(fold, LOW_WITH_OFFSET))) {
    const kind = kindOfFall(fold, witness, signed, speedSteady);
    const ceiling = atMost(value, low) ? low : ofSetpoint(fold, LOW_WITH_OFFSET + 2);
    if (kind === 'collapse' || atMost(value, low))
      witness.fall = { at: time, kind, ceiling, gap: gapBefore, ...loadAtRelease(fold, witness, true) };
  }

  if (!above(value, ofSetpoint(fold, limits.reengagedTorquePercent))) witness.carriedSince = NEVER;
  else if (witness.carriedSince === NEVER) witness.carriedSince = time;
  // Noise and a small offset may hide that it got there. Only more than one reading a second shows enough to allow for that.
  if (atLeast(value, ofSetpoint(fold, load.gap < 0.9 * SECOND && !fromMotor(fold) ? ALL_BUT_REACHED : 100))) {
    witness.reachedAt = time;
    witness.carriedBeforePeak = witness.carriedSince;
  } else if (witness.reachedAt !== NEVER) {
    // A load that settles lower has been held, so the coupling did not release at that peak.
    const goingOn = fromMotor(fold) || value >= ofSetpoint(fold, 90) || previous - value >= ofSetpoint(fold, 15);
    if (!goingOn || witness.fall || time - witness.reachedAt > seconds(limits.releaseWithinS))
      witness.reachedAt = NEVER;
  }
}

function kindOfFall(fold: TripFold, witness: TorqueWitness, signed: number, speedSteady?: boolean): Fall['kind'] {
  const { time, limits } = fold;
  const { load, reachedAt } = witness;
  const fast = load.gap <= COLLAPSE && !fromMotor(fold);
  const top = peakSince(load, time - COLLAPSE);
  const drop = Math.abs(top.signed - signed);
  const low = atMost(load.value, ofSetpoint(fold, limits.releasedTorquePercent));
  const from = ofSetpoint(fold, limits.collapseFromPercent);
  if (fast && (drop >= from || (low && top.value >= from))) return 'collapse';

  const quickly = load.gap <= DENSE && fromMotor(fold) ? MOTOR_FALL : seconds(limits.releaseWithinS);
  const within = fast ? FILTERED_COLLAPSE : quickly;
  const justReached = reachedAt !== NEVER && (time - reachedAt <= within || reachedAt === time - load.gap);
  // A motor's torque also peaks and goes when it speeds up its own mass, which is over within a second.
  const working = !fromMotor(fold) || (speedSteady !== false && reachedAt - witness.carriedBeforePeak >= SECOND);
  if (justReached && working) return 'from-setpoint';
  return !fast || drop >= ofSetpoint(fold, 15) ? 'abrupt' : 'gradual';
}

/**
 * The peak is known if the load was read fast, was at its highest just now, and rose too gently to have gone much higher
 * between two readings. One that neither moves nor `fell` may be frozen.
 */
export function loadAtRelease(fold: TripFold, witness: TorqueWitness, fell: boolean): LoadAtRelease {
  const { time, limits } = fold;
  const { load } = witness;
  if (load.at === NEVER) return { peak: null, earlyBelow: null };
  const oldest = time - seconds(limits.peakWindowS);
  const peak = Math.max(load.at === time ? load.previous : load.value, peakSince(load, oldest).value);
  const last = peakSince(load, load.at - COLLAPSE);
  const expected = ofSetpoint(fold, limits.earlyReleasePercent);
  const known =
    !fromMotor(fold) &&
    isSampledFast(fold, load) &&
    witness.doubtedAt < time - FILTERED_COLLAPSE &&
    (fell || last.rise !== 0) &&
    last.value >= Math.max(peak - ofSetpoint(fold, 3), ofSetpoint(fold, 25)) &&
    last.rise <= ofSetpoint(fold, load.gap < 0.4 * COLLAPSE ? 10 : 5);
  const early = known && below(peak + (last.rise > ofSetpoint(fold, 1) ? 2 * last.rise : 0), expected);
  return { peak: tidy(peak), earlyBelow: early ? tidy(expected) : null };
}

/** Whether the last reading shows a load that only an engaged coupling can carry. A motor shows that at a steady speed. */
export function isCarried(fold: TripFold, witness: TorqueWitness, speedSteady?: boolean): boolean {
  const { time } = fold;
  if (!witness.trusted || witness.carriedSince === NEVER || time - witness.load.at > STALE_AFTER) return false;
  if (!fromMotor(fold)) return true;
  return speedSteady !== false && witness.load.at - witness.carriedSince >= (speedSteady ? 1 : 10) * SECOND;
}

export function isWitness(fall: Fall | null): fall is Fall & { kind: 'collapse' | 'from-setpoint' } {
  return fall?.kind === 'collapse' || fall?.kind === 'from-setpoint';
}

/** Whether the shaft's torque is being read so fast that a release cannot pass unseen. */
export function isWatchedClosely(fold: TripFold, { load, trusted }: TorqueWitness): boolean {
  return trusted && !fromMotor(fold) && load.gap <= COLLAPSE && fold.time - load.at <= COLLAPSE;
}
