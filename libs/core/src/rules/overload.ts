import { atLeast } from '../compare';
import { isQuiet, raise, watchQuiet } from '../engine/episodes';
import { defineRule, type RuleFold } from '../engine/rule';
import { percent } from '../equipment/limits';
import * as load from './load';

export const overload = defineRule({
  id: 'overload',
  version: 2,
  summary: 'The load comes close to the setpoint, or reaches it.',
  signals: load.LOAD_SIGNALS,
  settings: [...load.SETPOINTS, 'torqueSensor'],
  limits: { overloadWarningPercent: percent('Overload warning, of the setpoint', 90) },
  alerts: load.loadAlerts('overload', (name) => ({
    label: 'Overload',
    message: ({ value, limit }, alert) =>
      alert.severity === 'warning' && alert.value! >= alert.limit!
        ? `The motor's torque of ${value} reached the setpoint of ${limit}. The coupling may have seen less.`
        : `${name} of ${value} ${alert.severity === 'critical' ? 'reached' : 'came close to'} the setpoint of ${limit}.`,
    action: 'Reduce the load.',
  })),
  applies: load.hasSetpoint,

  step(fold) {
    const value = load.freshLoad(fold);
    if (Number.isNaN(value)) return;
    const [limit, subject] = [load.setpointOf(fold), load.loadSubject(fold)];
    watchQuiet(fold, 'overload', isQuiet(fold, value, warningFrom(fold)), subject);
    if (!atLeast(value, warningFrom(fold))) return;
    const reached = atLeast(value, limit) && fold.equipment.torqueSensor !== 'motor';
    raise(fold, 'overload', { severity: reached ? 'critical' : 'warning', value, limit }, subject);
  },
  configured: (fold) => load.clearOtherLoad(fold, 'overload'),
  isCalm: (stretch, fold) => !atLeast(load.highestLoad(stretch, fold), warningFrom(fold)),
});

function warningFrom(fold: RuleFold<'overloadWarningPercent'>): number {
  return (load.setpointOf(fold) * fold.limits.overloadWarningPercent) / 100;
}
