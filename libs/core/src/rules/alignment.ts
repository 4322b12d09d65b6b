import { speedFactor } from '../catalogue/speed-factor';
import { below } from '../compare';
import { held, isFresh, type Fold } from '../engine/fold';
import { SIGNAL } from '../readings/signals';
import { grade, isQuiet, judgeAbove, raise, watchQuiet } from '../engine/episodes';

/** The misalignment budget, axial travel, and the top speed that the angle leaves. */
export function judgeAlignment(fold: Fold): void {
  const { axialInBudget, speedFallsWithAngle } = fold.equipment;
  const angle = isFresh(fold, SIGNAL.angularDeg);
  const axial = isFresh(fold, SIGNAL.axialMm);
  const speed = isFresh(fold, SIGNAL.speedRpm) || isFresh(fold, SIGNAL.outputSpeedRpm);
  if (angle || isFresh(fold, SIGNAL.radialMm) || (axial && axialInBudget)) judgeBudget(fold);
  if (axial && !axialInBudget) judgeAxialTravel(fold);
  if (speed || (angle && speedFallsWithAngle)) judgeSpeed(fold);
}

/** A part with no reading counts as zero. */
function magnitude(fold: Fold, signal: number): number {
  return Math.abs(held(fold, signal)) || 0;
}

function judgeBudget(fold: Fold): void {
  const { limits, axialInBudget } = fold.equipment;
  const share = (signal: number, limit: number | undefined): number => (limit ? magnitude(fold, signal) / limit : 0);
  const value =
    100 *
    (share(SIGNAL.radialMm, limits.maxRadialMm) +
      share(SIGNAL.angularDeg, limits.maxAngularDeg) +
      (axialInBudget ? share(SIGNAL.axialMm, limits.maxAxialMm) : 0));
  watchQuiet(fold, 'misalignment', isQuiet(fold, value, Math.min(100, limits.misalignmentWarningPercent)));
  const severity = grade(value, 100, limits.misalignmentWarningPercent);
  if (severity) raise(fold, 'misalignment', { severity, value, limit: 100 });
}

function judgeAxialTravel(fold: Fold): void {
  const { maxAxialMm, minAxialMm, axialWarningPercent } = fold.equipment.limits;
  if (maxAxialMm === undefined) return;
  const axialMm = held(fold, SIGNAL.axialMm);
  const value = Math.abs(axialMm);
  const wrongWay = minAxialMm !== undefined && below(axialMm, minAxialMm);
  const warningFrom = (maxAxialMm * Math.min(100, axialWarningPercent)) / 100;
  watchQuiet(fold, 'axial-travel', !wrongWay && isQuiet(fold, value, warningFrom));
  if (wrongWay) {
    const rank = maxAxialMm + minAxialMm - axialMm;
    raise(fold, 'axial-travel', { severity: 'critical', value, limit: Math.abs(minAxialMm), rank });
    return;
  }
  const severity = grade(value, maxAxialMm, axialWarningPercent);
  if (severity) raise(fold, 'axial-travel', { severity, value, limit: maxAxialMm });
}

function judgeSpeed(fold: Fold): void {
  const { limits, speedFallsWithAngle } = fold.equipment;
  if (limits.maxSpeedRpm === undefined) return;
  const speedRpm = Math.max(magnitude(fold, SIGNAL.speedRpm), magnitude(fold, SIGNAL.outputSpeedRpm));
  const factor = speedFallsWithAngle ? speedFactor(magnitude(fold, SIGNAL.angularDeg)) : 1;
  judgeAbove(fold, 'overspeed', 'critical', speedRpm, limits.maxSpeedRpm * factor);
}
