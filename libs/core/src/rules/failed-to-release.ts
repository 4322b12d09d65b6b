import { above } from '../compare';
import { judgeAbove } from '../engine/episodes';
import { defineRule, type RuleFold } from '../engine/rule';
import { percent } from '../equipment/limits';
import * as load from './load';

export const failedToRelease = defineRule({
  id: 'failed-to-release',
  version: 2,
  summary: 'The load passes the setpoint by so much that the coupling should have disengaged.',
  signals: load.LOAD_SIGNALS,
  settings: [...load.SETPOINTS, 'torqueSensor'],
  limits: { failedToReleasePercent: percent('Must have released by, of the setpoint', 115, 100, 1000) },
  alerts: load.loadAlerts('failed-to-release', (name) => ({
    label: 'Failed to release',
    message: ({ value, limit }) => `${name} of ${value} passed ${limit}, by when the coupling should have disengaged.`,
    action: 'Treat the drive as unprotected until the release has been checked.',
    jobs: { critical: 'release-check' },
  })),
  applies: (equipment) => load.hasSetpoint(equipment) && equipment.torqueSensor !== 'motor',

  step(fold) {
    const value = load.freshLoad(fold);
    if (Number.isNaN(value)) return;
    judgeAbove(fold, 'failed-to-release', 'critical', value, limitOf(fold), load.loadSubject(fold));
  },
  configured: (fold) => load.clearOtherLoad(fold, 'failed-to-release'),
  isCalm: (stretch, fold) => !above(load.highestLoad(stretch, fold), limitOf(fold)),
});

function limitOf(fold: RuleFold<'failedToReleasePercent'>): number {
  return (load.setpointOf(fold) * fold.limits.failedToReleasePercent) / 100;
}
