import { atLeast } from '../compare';
import type { Stretch } from '../engine/calm';
import { clear, findEpisode } from '../engine/episodes';
import { held, isFresh, type Fold } from '../engine/fold';
import type { AlertDefinition } from '../engine/rule';
import type { Equipment } from '../equipment/equipment';
import { NONE } from '../readings/readings';
import { SIGNAL } from '../readings/signals';

/** What the rules about the load share: torque, or force on elements in linear use. */

export const TORQUE_SIGNALS = ['torqueNm', 'powerKw'] as const;
export const LOAD_SIGNALS = [...TORQUE_SIGNALS, 'forceN'] as const;
export const SETPOINTS = ['setpointNm', 'setpointN'] as const;

const TORQUE = 1 << SIGNAL.torqueNm;

/** The torque in the reading at hand: measured, less the sensor's zero, or from its power. NONE if it has neither. */
function signedTorqueNm(fold: Fold): number {
  if (isFresh(fold, SIGNAL.torqueNm)) return held(fold, SIGNAL.torqueNm) - fold.state.zeroNm;
  if (!isFresh(fold, SIGNAL.powerKw) || (fold.bad | fold.doubted) & (TORQUE | (1 << SIGNAL.speedRpm))) return NONE;
  const speedRpm = Math.abs(held(fold, SIGNAL.speedRpm));
  const turning = speedRpm > 0 && atLeast(speedRpm, fold.limits.powerMinSpeedRpm);
  return turning ? (9550 * held(fold, SIGNAL.powerKw)) / speedRpm : NONE;
}

export function freshTorqueNm(fold: Fold): number {
  return Math.abs(signedTorqueNm(fold));
}

/** The torque or the force, whichever the setpoint is given in. */
export function freshSignedLoad(fold: Fold): number {
  if (fold.equipment.setpointNm !== undefined) return signedTorqueNm(fold);
  return isFresh(fold, SIGNAL.forceN) ? held(fold, SIGNAL.forceN) : NONE;
}

export function freshLoad(fold: Fold): number {
  return Math.abs(freshSignedLoad(fold));
}

export function isLoadDoubted({ bad, doubted, equipment }: Fold): boolean {
  return (
    ((bad | doubted) & (equipment.setpointNm === undefined ? 1 << SIGNAL.forceN : TORQUE | (1 << SIGNAL.powerKw))) !== 0
  );
}

/** Torque from power has no bound that is known beforehand. */
export function highestTorqueNm({ highest }: Stretch, { state }: Fold): number {
  return (highest[SIGNAL.torqueNm] ?? (highest[SIGNAL.powerKw] === undefined ? 0 : Infinity)) + Math.abs(state.zeroNm);
}

export function highestLoad(stretch: Stretch, fold: Fold): number {
  return fold.equipment.setpointNm === undefined
    ? (stretch.highest[SIGNAL.forceN] ?? 0)
    : highestTorqueNm(stretch, fold);
}

export function hasSetpoint({ setpointNm, setpointN }: Equipment): boolean {
  return (setpointNm ?? setpointN) !== undefined;
}

export function setpointOf({ equipment }: Fold): number {
  return equipment.setpointNm ?? equipment.setpointN!;
}

export function loadSubject({ equipment }: Fold): string {
  return equipment.setpointNm === undefined ? 'forceN' : '';
}

/** No reading could clear an alert about torque once the setpoint is a force, or the other way round. */
export function clearOtherLoad(fold: Fold, kind: string): void {
  clear(fold, findEpisode(fold, kind, loadSubject(fold) === '' ? 'forceN' : ''));
}

/** One kind of alert, worded for torque and for force. */
export function loadAlerts(
  kind: string,
  define: (load: 'Torque' | 'Force') => Omit<AlertDefinition, 'unit'>,
): Record<string, AlertDefinition> {
  return { [kind]: { ...define('Torque'), unit: 'Nm' }, [`${kind}/forceN`]: { ...define('Force'), unit: 'N' } };
}
