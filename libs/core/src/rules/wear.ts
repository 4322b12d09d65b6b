import { grade, raise } from '../engine/episodes';
import { magnitude } from '../engine/fold';
import { defineRule } from '../engine/rule';
import { percent } from '../equipment/limits';
import { SIGNAL } from '../readings/signals';

export const wear = defineRule({
  id: 'wear',
  version: 1,
  summary: 'The wear pointer nears the wear limit, or is past it.',
  signals: ['wearMm'],
  ratings: ['wearLimitMm'],
  limits: { wearWarningPercent: percent('Wear warning, of the limit', 75) },
  alerts: {
    wear: {
      label: 'Wear',
      unit: 'mm',
      message: ({ value, limit }, { severity }) =>
        `Wear of ${value} ${severity === 'critical' ? 'is past' : 'is nearing'} the limit of ${limit}.`,
      action: ({ severity }) =>
        severity === 'critical' ? 'Replace the coupling now.' : 'Plan the replacement of the coupling.',
      jobs: { warning: 'plan-replacement', critical: 'replace' },
      // An alert that has cleared was about a unit that is gone.
      needsJob: ({ clearedAt }) => clearedAt === null,
    },
  },
  applies: ({ limits }) => limits.wearLimitMm !== undefined,
  belongsToUnit: true,

  // Wear does not heal, so no reading clears this alert.
  step(fold) {
    const [value, limit] = [magnitude(fold, SIGNAL.wearMm), fold.limits.wearLimitMm!];
    const severity = grade(value, limit, fold.limits.wearWarningPercent);
    if (severity) raise(fold, 'wear', { severity, value, limit });
  },
});
