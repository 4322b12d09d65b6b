import { below } from '../compare';
import { grade, isQuiet, raise, watchQuiet } from '../engine/episodes';
import { held } from '../engine/fold';
import { defineRule } from '../engine/rule';
import { percent } from '../equipment/limits';
import { SIGNAL } from '../readings/signals';

export const axialTravel = defineRule({
  id: 'axial-travel',
  version: 1,
  summary: 'Axial travel comes close to ΔKa or the axial play, or passes it.',
  signals: ['axialMm'],
  ratings: ['maxAxialMm', 'minAxialMm'],
  settings: ['axialInBudget'],
  limits: { axialWarningPercent: percent('Axial travel warning, of the limit', 80) },
  alerts: {
    'axial-travel': {
      label: 'Axial travel',
      unit: 'mm',
      message: ({ value, limit }, alert) =>
        alert.limit === 0
          ? `Axial travel of ${value} in the direction in which none is allowed.`
          : `Axial travel of ${value} ${alert.severity === 'critical' ? 'exceeded' : 'came close to'} the allowed ${limit}.`,
      action: 'Check the axial position and the bearings.',
      jobs: { critical: 'realign' },
    },
  },
  applies: ({ limits, axialInBudget }) => limits.maxAxialMm !== undefined && !axialInBudget,

  step(fold) {
    const { minAxialMm, axialWarningPercent } = fold.limits;
    const limit = fold.limits.maxAxialMm!;
    const axialMm = held(fold, SIGNAL.axialMm);
    const value = Math.abs(axialMm);
    const wrongWay = minAxialMm !== undefined && below(axialMm, minAxialMm);
    watchQuiet(fold, 'axial-travel', !wrongWay && isQuiet(fold, value, (limit * axialWarningPercent) / 100));
    if (wrongWay) {
      const rank = limit + minAxialMm - axialMm;
      raise(fold, 'axial-travel', { severity: 'critical', value, limit: Math.abs(minAxialMm), rank });
      return;
    }
    const severity = grade(value, limit, axialWarningPercent);
    if (severity) raise(fold, 'axial-travel', { severity, value, limit });
  },
});
