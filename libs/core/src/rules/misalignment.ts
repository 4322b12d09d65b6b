import { tidy } from '../compare';
import { grade, isQuiet, watchQuiet } from '../engine/episodes';
import { isFresh, magnitude } from '../engine/fold';
import { defineRule } from '../engine/rule';
import { percent } from '../equipment/limits';
import { SIGNAL } from '../readings/signals';
import { briefly, needsJob, noteWork, notLasting, raiseLasting, wake } from './lasting';

export const misalignment = defineRule({
  id: 'misalignment',
  version: 2,
  summary: 'The shares of radial, angular and, on type 435, axial misalignment use up their budget.',
  signals: ['radialMm', 'angularDeg', 'axialMm'],
  ratings: ['maxRadialMm', 'maxAngularDeg', 'maxAxialMm'],
  settings: ['axialInBudget'],
  limits: { misalignmentWarningPercent: percent('Misalignment warning, of the budget', 80) },
  alerts: {
    misalignment: {
      label: 'Misalignment',
      unit: '%',
      message: (_, alert) =>
        `Misalignment used ${Math.ceil(tidy(10 * (alert.value ?? 0))) / 10} % of its budget.${briefly(alert)}`,
      action: 'Check the alignment of the shafts.',
      jobs: { critical: 'realign' },
      needsJob,
    },
  },
  applies: ({ limits, axialInBudget }) =>
    (limits.maxRadialMm ?? limits.maxAngularDeg ?? (axialInBudget ? limits.maxAxialMm : undefined)) !== undefined,
  memory: notLasting,

  step(fold, memory) {
    const { limits, axialInBudget } = fold.equipment;
    if (!axialInBudget && !isFresh(fold, SIGNAL.radialMm) && !isFresh(fold, SIGNAL.angularDeg)) return;
    const share = (signal: number, limit: number | undefined): number => (limit ? magnitude(fold, signal) / limit : 0);
    const value =
      100 *
      (share(SIGNAL.radialMm, limits.maxRadialMm) +
        share(SIGNAL.angularDeg, limits.maxAngularDeg) +
        (axialInBudget ? share(SIGNAL.axialMm, limits.maxAxialMm) : 0));
    watchQuiet(fold, 'misalignment', isQuiet(fold, value, limits.misalignmentWarningPercent));
    const severity = grade(value, 100, limits.misalignmentWarningPercent);
    const signals = [SIGNAL.radialMm, SIGNAL.angularDeg, SIGNAL.axialMm];
    raiseLasting(fold, memory, 'misalignment', signals, severity && { severity, value, limit: 100 });
  },
  workDone: (fold, memory, work) => noteWork(fold, memory, 'misalignment', work),
  wake,
});
