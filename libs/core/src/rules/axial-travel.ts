import { below } from '../compare';
import { grade, isQuiet, watchQuiet, type Breach } from '../engine/episodes';
import { held } from '../engine/fold';
import { defineRule } from '../engine/rule';
import { percent } from '../equipment/limits';
import { SIGNAL } from '../readings/signals';
import { briefly, needsJob, noteWork, notLasting, raiseLasting, wake } from './lasting';

export const axialTravel = defineRule({
  id: 'axial-travel',
  version: 2,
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
          ? `Axial travel of ${value} in the direction in which none is allowed.${briefly(alert)}`
          : `Axial travel of ${value} ${alert.severity === 'critical' ? 'exceeded' : 'came close to'} the allowed ${limit}.${briefly(alert)}`,
      action: 'Check the axial position and the bearings.',
      jobs: { critical: 'realign' },
      needsJob,
    },
  },
  applies: ({ limits, axialInBudget }) => limits.maxAxialMm !== undefined && !axialInBudget,
  memory: notLasting,

  step(fold, memory) {
    const { minAxialMm, axialWarningPercent } = fold.limits;
    const limit = fold.limits.maxAxialMm!;
    const axialMm = held(fold, SIGNAL.axialMm);
    const value = Math.abs(axialMm);
    const wrongWay = minAxialMm !== undefined && below(axialMm, minAxialMm);
    watchQuiet(fold, 'axial-travel', !wrongWay && isQuiet(fold, value, (limit * axialWarningPercent) / 100));
    const severity = grade(value, limit, axialWarningPercent);
    const breach: Breach | undefined = wrongWay
      ? { severity: 'critical', value, limit: Math.abs(minAxialMm), rank: limit + minAxialMm - axialMm }
      : severity && { severity, value, limit };
    raiseLasting(fold, memory, 'axial-travel', [SIGNAL.axialMm], breach);
  },
  workDone: (fold, memory, work) => noteWork(fold, memory, 'axial-travel', work),
  wake,
});
