import { NEVER } from '../../engine/state';
import { SIGNAL } from '../../readings/signals';
import { SECOND, seconds, type Micros } from '../../time';
import { explain, raiseEarlyRelease, reengage, tripOf, withdrawTrip } from './episode';
import type { TripFold } from './limits';
import { nothingSince, type SinceTrip, type TripMemory } from './memory';
import { blameEncoder, loadWent, outvoteSwitch } from './release';
import { agree, drift, isSteady, REPORTED_WITHIN, toleranceRpm, turns, type Side } from './speeds';
import { COLLAPSE, DENSE, isCarried, isWatchedClosely, STALE_AFTER } from './torque';

/** A switch that is on for less than this, while the halves slip, gives pulses. */
const LONGEST_PULSE = 5 * SECOND;
/** A drive that creeps takes longer for a pulse, which is at most this share of a turn. */
const CREEPING_RPM = 0.5;
const WIDEST_PULSE = 0.25;
/** Nobody re-engages a coupling within this time. */
const LONGEST_FLASH = 3 * SECOND;
/** No free rotor keeps its speed for this long. */
const STEADY_FOR = 10 * SECOND;

/** Gathers the witnesses of the trip under way, and ends it when the coupling is seen to be engaged. */
export function followTrip(fold: TripFold, memory: TripMemory, paused: boolean): void {
  const { raisedAt, detail } = tripOf(fold)!.alert;
  const { limitSwitch, speeds } = memory;
  // After an upgrade, it may be a trip of which this rule knows nothing.
  const seen = (memory.sinceTrip ??= { ...nothingSince(fold.time), switch: detail?.evidence === 'switch', slip: true });
  gather(fold, memory, seen, raisedAt);

  const byLoad = carriedSince(fold, memory, raisedAt);
  const bySpeeds = agreeingSince(fold, memory, seen);
  const switchOn = limitSwitch.trusted && limitSwitch.on && !limitSwitch.outvoted;
  const { load } = memory.torque;
  if (switchOn) {
    const sureLoad = byLoad !== undefined && isWatchedClosely(fold, memory.torque) && load.at - byLoad >= SECOND;
    if (bySpeeds === undefined && !(sureLoad && load.value !== load.previous)) return;
    // The switch may only be slow to be read again.
    if (limitSwitch.at < (bySpeeds ?? byLoad)! && fold.time - (bySpeeds ?? byLoad)! < STEADY_FOR) return;
    outvoteSwitch(fold, memory, bySpeeds ?? byLoad!);
    if (!seen.slip && !seen.fall) return withdrawTrip(fold);
  } else if (byLoad !== undefined && speeds.slip && speeds.apart !== null) {
    if (load.at - Math.max(byLoad, speeds.slip.at) < 2 * SECOND) return;
    blameEncoder(fold, memory, speeds.output.rpm === 0 ? SIGNAL.outputSpeedRpm : SIGNAL.speedRpm, byLoad);
  }
  const at = Math.min(offSince(fold, memory, seen, paused) ?? Infinity, byLoad ?? Infinity, bySpeeds ?? Infinity);
  if (at < Infinity) reengage(fold, memory, at);
}

function gather(fold: TripFold, memory: TripMemory, seen: SinceTrip, tripAt: Micros): void {
  const { time, limits } = fold;
  const { limitSwitch, speeds, torque } = memory;
  const { input, output, slip } = speeds;
  const before = `${seen.switch}${seen.slip}${seen.fall}`;
  const elapsed = time - Math.max(seen.at, tripAt);
  const first = seen.at === time;
  const wasOn = seen.switch && limitSwitch.on !== (limitSwitch.since === time);
  if (wasOn && (seen.turnedAt === seen.at || !input.trusted)) seen.onWhileTurning += elapsed;
  seen.at = time;
  if (turns(fold, input)) seen.turnedAt = time;
  if (slip) seen.slipTurns += (Math.abs(input.rpm - output.rpm) * (first ? time - slip.at : elapsed)) / (60 * SECOND);
  if (output.trusted && output.at === time) noteLowest(seen, output, toleranceRpm(fold, speeds));

  seen.switch ||= limitSwitch.trusted && limitSwitch.on && !limitSwitch.outvoted && limitSwitch.at >= tripAt;
  seen.slip ||= drift(speeds) && memory.brokenEncoder === null;
  const { fall } = torque;
  const inTime = fall && fall.at <= tripAt + Math.max(REPORTED_WITHIN, torque.load.gap);
  // Work that ends, and an ordinary stop, look the same if the input has frozen.
  const mayBeStop =
    fall?.kind === 'abrupt' && !seen.switch && slip?.stoppedWithin === null && input.changedAt < fall.at;
  if (
    !seen.fall &&
    !mayBeStop &&
    inTime &&
    fall.kind !== 'gradual' &&
    loadWent(memory, tripAt, 2 * seconds(limits.tripDoubtS))
  ) {
    seen.fall = fall.kind;
    if (fall.at <= tripAt + 2 * COLLAPSE) raiseEarlyRelease(fold, fall);
  }
  if (first || before !== `${seen.switch}${seen.slip}${seen.fall}`) explain(fold, memory, seen);
}

/** An output that leaps from 0 to where it left off has only lost its encoder for a while, and has not sped up. */
function noteLowest(seen: SinceTrip, output: Side, tolerance: number): void {
  const rpm = Math.abs(output.rpm);
  // After a short loss, noise may outweigh the slowing.
  const leftOff = seen.turningRpm * (output.gap <= DENSE ? 1.02 : 1);
  const resumed = output.previousRpm === 0 && rpm > tolerance && rpm < leftOff && rpm > seen.turningRpm / 2;
  seen.lowestOutputRpm = resumed ? rpm : Math.min(seen.lowestOutputRpm ?? rpm, rpm);
  if (rpm > 0) seen.turningRpm = rpm;
}

/** One reading of a load is enough, unless the next is due in a moment, or the drive stands. */
function carriedSince(fold: TripFold, { torque, speeds }: TripMemory, tripAt: Micros): Micros | undefined {
  const { carriedSince: since, load } = torque;
  if (since <= tripAt || !isCarried(fold, torque, isSteady(fold, speeds))) return undefined;
  const needsMore = load.gap <= DENSE || (speeds.input.trusted && !turns(fold, speeds.input));
  return needsMore && load.at === since ? undefined : since;
}

/** A rotor that runs out may cross the motor's speed, but it never speeds up, and never keeps its speed. */
function agreeingSince(fold: TripFold, { speeds }: TripMemory, seen: SinceTrip): Micros | undefined {
  const { time, limits } = fold;
  const { input, output } = speeds;
  const rpm = Math.abs(output.rpm);
  // Within a dead band of standstill, the last values reported may agree by chance.
  if (!agree(fold, speeds) || rpm <= toleranceRpm(fold, speeds)) {
    seen.agreeSince = NEVER;
    return undefined;
  }
  const hasRisen = (to: number): boolean => to > (seen.lowestOutputRpm ?? rpm) + toleranceRpm(fold, speeds);
  const risen = hasRisen(rpm);
  const anew = risen ? !hasRisen(seen.agreeRpm) : Math.abs(rpm - seen.agreeRpm) > 0.05 * rpm;
  if (seen.agreeSince === NEVER || anew) [seen.agreeSince, seen.agreeRpm] = [time, rpm];
  const since = seen.agreeSince;
  const readAgain = [input, output].every(
    (side) => side.at > since || (side.byException > 0 && time - since >= 2 * REPORTED_WITHIN),
  );
  const needed = risen ? seconds(limits.tripHoldS) : STEADY_FOR;
  return readAgain && time - since >= needed && (risen || output.at - since >= STEADY_FOR) ? since : undefined;
}

/** People re-engage at standstill. A switch that goes off again while the halves turn has only given a pulse. */
function offSince(fold: TripFold, memory: TripMemory, seen: SinceTrip, paused: boolean): Micros | undefined {
  const { time } = fold;
  const { limitSwitch, speeds, torque } = memory;
  const { input } = speeds;
  if (!seen.switch || !limitSwitch.trusted || limitSwitch.outvoted || limitSwitch.on) {
    seen.offSince = NEVER;
    return undefined;
  }
  if (seen.offSince !== limitSwitch.since) {
    seen.offSince = limitSwitch.since;
    const unloaded = torque.trusted && torque.carriedSince === NEVER && time - torque.load.at <= STALE_AFTER;
    const moving = input.trusted && time - input.at <= STALE_AFTER ? time - seen.turnedAt <= REPORTED_WITHIN : unloaded;
    const brief = seen.onWhileTurning < LONGEST_PULSE && (seen.slip || !agree(fold, speeds) || unloaded);
    // A rotor that runs out gives pulses when the motor stands already.
    const flash = unloaded && limitSwitch.since - limitSwitch.before < LONGEST_FLASH;
    const carried = isCarried(fold, torque, isSteady(fold, speeds));
    const creepTurns = (Math.abs(input.rpm) * (limitSwitch.since - limitSwitch.before)) / (60 * SECOND);
    const creeping = unloaded && input.trusted && Math.abs(input.rpm) >= CREEPING_RPM && creepTurns < WIDEST_PULSE;
    const pulse =
      (moving && brief && !carried) || flash || creeping || (drift(speeds) && memory.brokenEncoder === null);
    // One that has stayed on for long is latched after all, and had only bounced.
    limitSwitch.pulses = pulse || (limitSwitch.pulses && !carried && seen.onWhileTurning < LONGEST_PULSE);
    seen.pulsed = limitSwitch.pulses;
    seen.onWhileTurning = 0;
  }
  // Where other sensors are read along with it, one reading of "off" may be a glitch.
  const sure = limitSwitch.repeated || paused || !isPolled(memory) || time - seen.offSince > 1.5 * limitSwitch.gap;
  return !seen.pulsed && sure ? seen.offSince : undefined;
}

function isPolled({ limitSwitch, torque, speeds }: TripMemory): boolean {
  return limitSwitch.gap <= REPORTED_WITHIN && Math.max(torque.load.at, speeds.input.at) >= limitSwitch.since;
}
