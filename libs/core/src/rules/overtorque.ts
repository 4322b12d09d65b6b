import { above } from '../compare';
import { judgeAbove } from '../engine/episodes';
import { defineRule } from '../engine/rule';
import { freshTorqueNm, highestTorqueNm, TORQUE_SIGNALS } from './load';

export const overtorque = defineRule({
  id: 'overtorque',
  version: 1,
  summary: 'Torque is above TKmax.',
  signals: TORQUE_SIGNALS,
  ratings: ['maxTorqueNm'],
  alerts: {
    overtorque: {
      label: 'Overtorque',
      unit: 'Nm',
      message: ({ value, limit }) => `Torque of ${value} exceeded the maximum torque of ${limit}.`,
      action: 'Have the coupling inspected for damage.',
      jobs: { critical: 'overload-inspection' },
    },
  },
  applies: ({ limits }) => limits.maxTorqueNm !== undefined,

  step(fold) {
    const torqueNm = freshTorqueNm(fold);
    if (!Number.isNaN(torqueNm)) judgeAbove(fold, 'overtorque', 'critical', torqueNm, fold.limits.maxTorqueNm!);
  },
  isCalm: (stretch, { limits }) => !above(highestTorqueNm(stretch), limits.maxTorqueNm!),
});
