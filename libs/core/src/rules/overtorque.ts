import { above } from '../compare';
import { findEpisode, judgeAbove } from '../engine/episodes';
import { defineRule } from '../engine/rule';
import { freshTorqueNm, highestTorqueNm, TORQUE_SIGNALS } from './load';

export const overtorque = defineRule({
  id: 'overtorque',
  version: 2,
  summary: 'Torque is above TKmax.',
  signals: TORQUE_SIGNALS,
  ratings: ['maxTorqueNm'],
  settings: ['torqueSensor'],
  alerts: {
    overtorque: {
      label: 'Overtorque',
      unit: 'Nm',
      message: ({ value, limit }, { detail }) =>
        `Torque of ${value} exceeded the maximum torque of ${limit}.` +
        (detail?.fromMotor ? " It is the motor's, of which the coupling may have seen less." : ''),
      action: 'Have the coupling inspected for damage.',
      jobs: { critical: 'overload-inspection' },
      needsJob: ({ detail }) => !detail?.fromMotor,
    },
  },
  applies: ({ limits }) => limits.maxTorqueNm !== undefined,

  step(fold) {
    const torqueNm = freshTorqueNm(fold);
    if (Number.isNaN(torqueNm)) return;
    const { torqueSensor, setpointNm } = fold.equipment;
    judgeAbove(fold, 'overtorque', 'critical', torqueNm, fold.limits.maxTorqueNm!);
    // A safety coupling would have released long before, so the motor's own mass took most of it.
    const episode = torqueSensor === 'motor' && setpointNm !== undefined && findEpisode(fold, 'overtorque');
    if (episode && episode.alert.raisedAt === fold.time) episode.alert.detail = { fromMotor: true };
  },
  isCalm: (stretch, fold) => !above(highestTorqueNm(stretch, fold), fold.limits.maxTorqueNm!),
});
