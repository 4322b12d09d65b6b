import { tidy } from '../compare';
import { grade, isQuiet, raise, watchQuiet } from '../engine/episodes';
import { isFresh, magnitude } from '../engine/fold';
import { defineRule } from '../engine/rule';
import { percent } from '../equipment/limits';
import { SIGNAL } from '../readings/signals';

export const misalignment = defineRule({
  id: 'misalignment',
  version: 1,
  summary: 'The shares of radial, angular and, on type 435, axial misalignment use up their budget.',
  signals: ['radialMm', 'angularDeg', 'axialMm'],
  ratings: ['maxRadialMm', 'maxAngularDeg', 'maxAxialMm'],
  settings: ['axialInBudget'],
  limits: { misalignmentWarningPercent: percent('Misalignment warning, of the budget', 80) },
  alerts: {
    misalignment: {
      label: 'Misalignment',
      unit: '%',
      message: (_, { value }) => `Misalignment used ${Math.ceil(tidy(10 * (value ?? 0))) / 10} % of its budget.`,
      action: 'Check the alignment of the shafts.',
      jobs: { critical: 'realign' },
    },
  },
  applies: ({ limits, axialInBudget }) =>
    (limits.maxRadialMm ?? limits.maxAngularDeg ?? (axialInBudget ? limits.maxAxialMm : undefined)) !== undefined,

  step(fold) {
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
    if (severity) raise(fold, 'misalignment', { severity, value, limit: 100 });
  },
});
