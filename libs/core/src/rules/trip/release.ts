import { withdraw } from '../../engine/episodes';
import { NEVER } from '../../engine/state';
import { SIGNAL } from '../../readings/signals';
import { SECOND, seconds, type Micros } from '../../time';
import { beginDoubt, clearFault, findFault, raiseFault } from '../sensor-faults';
import { disengage } from './episode';
import type { TripFold } from './limits';
import type { Claim, TripMemory } from './memory';
import { agree, drift, hasSlipped, isPlausible, isSteady, REPORTED_WITHIN, toleranceRpm, type Side } from './speeds';
import { DENSE, fromMotor, isCarried, isWatchedClosely, isWitness, loadAtRelease } from './torque';

/** Weighs the three witnesses of a release while the coupling is engaged. Each function says whether it found one. */

/** Against quickly read torque, a switch must stay on this long. */
const GLITCH = seconds(0.05);

/** A claim of this time, or of the torque's fall if that was the release and came well before. */
function claimAt(fold: TripFold, { torque }: TripMemory, at: Micros): Claim {
  const { fall } = torque;
  const recent =
    fall && fall.kind !== 'gradual' && (isWitness(fall) || at - fall.at <= 2 * seconds(fold.limits.tripDoubtS));
  if (!recent) return { at, ...loadAtRelease(fold, torque, false) };
  return {
    at: isWitness(fall) && at - fall.at > REPORTED_WITHIN ? fall.at : at,
    peak: fall.peak,
    earlyBelow: fall.earlyBelow,
  };
}

/** Whether the load went in a way that backs up a release at this time. */
export function loadWent({ torque: { fall } }: TripMemory, at: Micros, within: Micros): boolean {
  return isWitness(fall) || (fall?.kind === 'abrupt' && at - fall.at <= within);
}

export function outvoteSwitch(fold: TripFold, memory: TripMemory, since: Micros): void {
  memory.limitSwitch.outvoted = true;
  memory.switchClaim = null;
  raiseFault(fold, 'false-switch', SIGNAL.disengaged, since);
}

/** The switch is believed at once, unless other sensors show the coupling engaged at that very moment. */
export function bySwitch(fold: TripFold, memory: TripMemory, paused: boolean): boolean {
  const { time, limits } = fold;
  const { limitSwitch, torque, speeds } = memory;
  if (limitSwitch.outvoted || !limitSwitch.trusted) return false;
  if (limitSwitch.on && limitSwitch.at === time) memory.switchClaim ??= claimAt(fold, memory, time);
  const claim = memory.switchClaim;
  if (!claim) return false;
  const found = (): boolean => {
    const { peak, earlyBelow } = torque.fall && torque.fall.at > claim.at ? torque.fall : claim;
    disengage(fold, memory, { at: claim.at, peak, earlyBelow }, 'switch');
    return true;
  };

  const closely = isWatchedClosely(fold, torque);
  const current = ({ at, gap, byException }: Side): boolean =>
    at >= limitSwitch.since || byException > 0 || (gap > 0 && gap <= DENSE && time - at <= gap);
  const readSince = torque.load.at >= claim.at;
  const carried = readSince && isCarried(fold, torque, isSteady(fold, speeds));
  // A loaded shaft twists, which takes the speeds apart for a moment.
  const alike = agree(fold, speeds, carried ? 1.5 : 0.5);
  const speedsDeny = alike && current(speeds.input) && current(speeds.output);
  const backed = isWitness(torque.fall) || (closely && loadWent(memory, claim.at, speedsDeny ? 2 * GLITCH : SECOND));
  if (backed || (!alike && drift(speeds) && memory.brokenEncoder === null)) return found();
  if (!limitSwitch.on) {
    // The first pulse may come before a heavy rotor has slowed down.
    if (speedsDeny && loadWent(memory, claim.at, seconds(limits.tripDoubtS))) memory.switchClaim = null;
    else outvoteSwitch(fold, memory, claim.at);
    return false;
  }

  const waited = time - claim.at;
  if (speedsDeny) {
    const twoAgainst = carried && (!closely || waited >= GLITCH);
    // A heavy rotor keeps its speed for some seconds, but no longer.
    const tooLong = waited >= seconds(limits.tripDoubtS) && speeds.output.at > claim.at;
    if (twoAgainst || tooLong) outvoteSwitch(fold, memory, claim.at);
    const wentSince = limitSwitch.repeated && !closely && loadWent(memory, claim.at, REPORTED_WITHIN);
    return !limitSwitch.outvoted && (paused || wentSince) && found();
  }
  if (!closely || !readSince || paused || (torque.reachedAt === torque.load.at && waited === 0)) return found();
  if (waited < GLITCH) return false;
  // Torque that is read fast, and moves, outvotes the switch by itself.
  if (!carried || torque.load.value === torque.load.previous) return found();
  if (waited >= seconds(limits.tripHoldS)) outvoteSwitch(fold, memory, claim.at);
  return false;
}

/** A switch that is off while the coupling is seen to be engaged is believed again. An inverted one never gets there. */
export function trustSwitchAgain(fold: TripFold, memory: TripMemory): void {
  const { limitSwitch, torque, speeds } = memory;
  if (!limitSwitch.outvoted || limitSwitch.on || !limitSwitch.trusted) return;
  const carried = torque.load.at > limitSwitch.since + GLITCH && isCarried(fold, torque, isSteady(fold, speeds));
  if (!carried && !(agree(fold, speeds) && fold.time - limitSwitch.since >= seconds(fold.limits.tripDoubtS))) return;
  limitSwitch.outvoted = false;
  clearFault(fold, 'false-switch', SIGNAL.disengaged);
}

/** Slip is a trip, unless torque is carried all the while. Where others merely fail to back it up, it has to last. */
export function bySpeeds(fold: TripFold, memory: TripMemory, bySilence: boolean): boolean {
  const { time, limits } = fold;
  const { torque, speeds, limitSwitch } = memory;
  const { slip, input, output } = speeds;
  if (memory.brokenEncoder !== null) return false;
  const suspect = Math.abs(output.rpm) < Math.abs(input.rpm) ? SIGNAL.outputSpeedRpm : SIGNAL.speedRpm;
  const rpmOf = (signal: number): number => Math.abs((signal === SIGNAL.speedRpm ? input : output).rpm);
  // A switch that went on just before the slip makes two witnesses, against a torque that may have frozen.
  const switched =
    limitSwitch.on &&
    limitSwitch.before !== NEVER &&
    (slip?.at ?? Infinity) - limitSwitch.since <= seconds(limits.tripDoubtS);
  const carried = !switched && isCarried(fold, torque, isSteady(fold, speeds));

  if (slip && speeds.apart !== null && !memory.slipClaim && !bySilence && !isPlausible(speeds)) {
    const stuck = output.changedAt < slip.at && output.at > slip.at + seconds(limits.tripDoubtS) / 2;
    if (stuck) blameEncoder(fold, memory, SIGNAL.outputSpeedRpm, slip.at);
    else if (carried && input.rpm === 0 && time - slip.at >= SECOND)
      blameEncoder(fold, memory, SIGNAL.speedRpm, slip.at);
    return false;
  }
  if (!memory.slipClaim && hasSlipped(fold, speeds, bySilence))
    memory.slipClaim = { ...claimAt(fold, memory, slip!.at), against: suspect, lowestRpm: rpmOf(suspect) };
  const claim = memory.slipClaim;
  if (!claim) return false;

  const since = slip?.at ?? claim.at;
  claim.lowestRpm = Math.min(claim.lowestRpm, rpmOf(claim.against));
  const cameBack =
    !slip && speeds.apart !== null && rpmOf(claim.against) > claim.lowestRpm + toleranceRpm(fold, speeds);
  if (cameBack || (carried && torque.load.at >= since + seconds(limits.tripHoldS) / 2)) {
    blameEncoder(fold, memory, claim.against, since);
    return false;
  }
  const doubtTime = seconds(limits.tripDoubtS);
  // A rotor slows down for seconds after its release. An output that stops at once does so with it.
  const stoppedWithin = Math.min(doubtTime, Math.max(SECOND / 2, 1.5 * (slip?.stoppedWithin ?? Infinity)));
  const backed = loadWent(memory, since, slip?.stoppedWithin ? stoppedWithin : 2 * doubtTime);
  const unseen = isWatchedClosely(fold, torque) && torque.doubtedAt < since - doubtTime;
  const switchDenies = limitSwitch.trusted && !limitSwitch.on && !limitSwitch.outvoted && !limitSwitch.pulses;
  if (!backed && (carried || unseen || switchDenies) && time - since < doubtTime) return false;
  disengage(fold, memory, claim, 'speed');
  return true;
}

export function blameEncoder(fold: TripFold, memory: TripMemory, signal: number, since: Micros): void {
  memory.brokenEncoder = signal;
  memory.slipClaim = null;
  beginDoubt(fold, 'false-slip', signal, since, null);
}

export function trustEncoderAgain(fold: TripFold, memory: TripMemory): void {
  const signal = memory.brokenEncoder;
  if (signal === null || !agree(fold, memory.speeds)) return;
  const { rpm } = memory.speeds.input;
  if (Math.abs(rpm - memory.speeds.output.rpm) > toleranceRpm(fold, memory.speeds)) return;
  memory.brokenEncoder = null;
  clearFault(fold, 'false-slip', signal);
}

/** Torque that went as in a release, and stays away, is a trip unless the two sides go on turning alike. */
export function byTorque(fold: TripFold, memory: TripMemory): boolean {
  const { time, limits } = fold;
  const { torque, speeds } = memory;
  const { fall } = torque;
  if (!isWitness(fall) || !torque.trusted || time - fall.at < seconds(limits.tripHoldS)) return false;
  const { trusted, on, outvoted, pulses } = memory.limitSwitch;
  // A motor's torque is too weak a witness to stand against any other.
  const denied = (trusted && !on && !outvoted && !pulses) || (speeds.apart !== null && !drift(speeds));
  if (fromMotor(fold) && denied) return false;
  if (agree(fold, speeds)) {
    if (time - fall.at < seconds(limits.tripDoubtS)) return false;
    if (speeds.output.at > fall.at || speeds.output.byException > 0) {
      torque.fall = { ...fall, kind: 'abrupt' };
      return false;
    }
  }
  const slipped = drift(speeds) && memory.brokenEncoder === null;
  disengage(fold, memory, fall, slipped ? 'speed' : 'torque');
  return true;
}

/** A switch that gave no sign of a sure trip is dead. It is cleared of that by its next sign. */
export function watchDeadSwitch(fold: TripFold, { limitSwitch, sinceTrip: seen }: TripMemory, tripAt?: Micros): void {
  const fault = findFault(fold, 'dead-switch', SIGNAL.disengaged);
  if (limitSwitch.on && limitSwitch.at === fold.time) {
    if (fault?.alert.raisedAt === tripAt) withdraw(fold, fault);
    else clearFault(fold, 'dead-switch', SIGNAL.disengaged);
    return;
  }
  if (fault || tripAt === undefined || !seen || seen.switch || !seen.slip || !seen.fall) return;
  // One that pulses would have done so within a turn of slip.
  if (limitSwitch.trusted && !limitSwitch.outvoted && !limitSwitch.pulses && seen.slipTurns >= 0.95)
    raiseFault(fold, 'dead-switch', SIGNAL.disengaged, tripAt);
}
