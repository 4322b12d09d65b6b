import { judgeAbove } from '../engine/episodes';
import { magnitude } from '../engine/fold';
import { defineRule } from '../engine/rule';
import { SIGNAL } from '../readings/signals';

export const radialOverload = defineRule({
  id: 'radial-overload',
  version: 1,
  summary: 'The radial load is above Fr max, or Fr korr with a duty.',
  signals: ['radialLoadN'],
  ratings: ['maxRadialLoadN'],
  alerts: {
    'radial-overload': {
      label: 'Radial overload',
      unit: 'N',
      message: ({ value, limit }) => `Radial load of ${value} exceeded the allowed ${limit}.`,
      action: 'Reduce the load and have the coupling inspected for damage.',
      jobs: { critical: 'overload-inspection' },
    },
  },
  applies: ({ limits }) => limits.maxRadialLoadN !== undefined,

  step(fold) {
    judgeAbove(fold, 'radial-overload', 'critical', magnitude(fold, SIGNAL.radialLoadN), fold.limits.maxRadialLoadN!);
  },
});
