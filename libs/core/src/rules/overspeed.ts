import { speedFactor } from '../catalogue/speed-factor';
import { above } from '../compare';
import { judgeAbove } from '../engine/episodes';
import { isFresh, magnitude, type Fold } from '../engine/fold';
import { defineRule } from '../engine/rule';
import { SIGNAL } from '../readings/signals';

export const overspeed = defineRule({
  id: 'overspeed',
  version: 1,
  summary: 'Either side turns faster than nmax, which falls with the angle on gear couplings.',
  signals: ['speedRpm', 'outputSpeedRpm', 'angularDeg'],
  ratings: ['maxSpeedRpm'],
  settings: ['speedFallsWithAngle'],
  alerts: {
    overspeed: {
      label: 'Overspeed',
      unit: 'rpm',
      message: ({ value, limit }) => `Speed of ${value} exceeded the allowed ${limit}.`,
      action: 'Reduce the speed.',
    },
  },
  applies: ({ limits }) => limits.maxSpeedRpm !== undefined,

  step(fold) {
    const speedRead = isFresh(fold, SIGNAL.speedRpm) || isFresh(fold, SIGNAL.outputSpeedRpm);
    if (!speedRead && !fold.equipment.speedFallsWithAngle) return;
    const speedRpm = Math.max(magnitude(fold, SIGNAL.speedRpm), magnitude(fold, SIGNAL.outputSpeedRpm));
    judgeAbove(fold, 'overspeed', 'critical', speedRpm, allowedRpm(fold, magnitude(fold, SIGNAL.angularDeg)));
  },
  isCalm({ highest }, fold) {
    const worst = (signal: number): number => highest[signal] ?? magnitude(fold, signal);
    const speedRpm = Math.max(worst(SIGNAL.speedRpm), worst(SIGNAL.outputSpeedRpm));
    return !above(speedRpm, allowedRpm(fold, worst(SIGNAL.angularDeg)));
  },
});

function allowedRpm({ limits, equipment }: Fold, angularDeg: number): number {
  return limits.maxSpeedRpm! * (equipment.speedFallsWithAngle ? speedFactor(angularDeg) : 1);
}
