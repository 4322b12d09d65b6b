import type { RuleFold } from '../../engine/rule';
import { NEVER } from '../../engine/state';
import { SIGNAL } from '../../readings/signals';
import { SECOND, type Micros } from '../../time';
import type { Track } from './track';

/** Shares of the setpoint: a torque that is steady stays within the first, and an offset under the second is none. */
const STEADY = 0.03;
const NEGLIGIBLE = 0.025;
export const STANDING_RPM = 0.5;

/** A torque that has been steady while the drive stood. */
export interface Rest {
  since: Micros;
  meanNm: number;
  count: number;
}

/** With both sides at rest, the shaft carries nothing: what the sensor shows is its offset. A hoist holds its load there. */
export function takeZero(fold: RuleFold<'zeroOffsetPercent'>, rest: Rest, tracks: (Track | null)[]): void {
  const { equipment, limits, state, time } = fold;
  const { setpointNm } = equipment;
  const [input, output] = [tracks[SIGNAL.speedRpm], tracks[SIGNAL.outputSpeedRpm]];
  const torqueNm = tracks[SIGNAL.torqueNm]!.value;
  const stands = input && Math.abs(input.value) < STANDING_RPM && Math.abs(output?.value ?? 0) < STANDING_RPM;
  if (
    !stands ||
    !setpointNm ||
    equipment.holdsLoad ||
    Math.abs(torqueNm) > (setpointNm * limits.zeroOffsetPercent) / 100
  ) {
    rest.since = NEVER;
    return;
  }
  if (rest.since === NEVER || Math.abs(torqueNm - rest.meanNm) > STEADY * setpointNm)
    Object.assign(rest, { since: time, meanNm: torqueNm, count: 0 });
  rest.meanNm += (torqueNm - rest.meanNm) / ++rest.count;
  // A speed from before the rest began may only be stale.
  const sure = time - rest.since >= SECOND && input.at >= rest.since;
  if (sure) state.zeroNm = Math.abs(rest.meanNm) < NEGLIGIBLE * setpointNm ? 0 : rest.meanNm;
}
