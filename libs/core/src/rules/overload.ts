import { atLeast } from '../compare';
import { isQuiet, raise, watchQuiet } from '../engine/episodes';
import { defineRule, type RuleFold } from '../engine/rule';
import { percent } from '../equipment/limits';
import * as load from './load';

export const overload = defineRule({
  id: 'overload',
  version: 1,
  summary: 'The load comes close to the setpoint, or reaches it.',
  signals: load.LOAD_SIGNALS,
  settings: load.SETPOINTS,
  limits: { overloadWarningPercent: percent('Overload warning, of the setpoint', 90) },
  alerts: load.loadAlerts('overload', (name) => ({
    label: 'Overload',
    message: ({ value, limit }, { severity }) =>
      `${name} of ${value} ${severity === 'critical' ? 'reached' : 'came close to'} the setpoint of ${limit}.`,
    action: 'Reduce the load.',
  })),
  applies: load.hasSetpoint,

  step(fold) {
    const value = load.freshLoad(fold);
    if (Number.isNaN(value)) return;
    const [limit, subject] = [load.setpointOf(fold), load.loadSubject(fold)];
    watchQuiet(fold, 'overload', isQuiet(fold, value, warningFrom(fold)), subject);
    if (!atLeast(value, warningFrom(fold))) return;
    raise(fold, 'overload', { severity: atLeast(value, limit) ? 'critical' : 'warning', value, limit }, subject);
  },
  configured: (fold) => load.clearOtherLoad(fold, 'overload'),
  isCalm: (stretch, fold) => !atLeast(load.highestLoad(stretch, fold), warningFrom(fold)),
});

function warningFrom(fold: RuleFold<'overloadWarningPercent'>): number {
  return (load.setpointOf(fold) * fold.limits.overloadWarningPercent) / 100;
}
