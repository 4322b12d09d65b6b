import { figure } from '../compare';
import type { AlertDefinition, RuleInfo, Worded } from '../engine/rule';
import { AlertIndex } from '../engine/rule-set';
import type { AlertKind, Finding } from '../findings/findings';
import type { JobKind } from '../findings/job-kinds';
import { isSignal, type Signal } from '../readings/signals';
import { RULES } from './index';
import { MONITORING_ALERTS } from './monitoring-alerts';

/** What the rules declare about their alerts, looked up for one alert. */

export const DECLARED: readonly RuleInfo[] = [...RULES.all, ...MONITORING_ALERTS];
const INDEX = new AlertIndex(DECLARED);

export const ALERT_KINDS = [
  ...new Set(DECLARED.flatMap(({ alerts }) => Object.keys(alerts).map((key) => key.split('/')[0]))),
] as [AlertKind, ...AlertKind[]];

const RETIRED: AlertDefinition = {
  label: 'Retired rule',
  unit: null,
  message: (_, { kind }) => `Raised by the rule for ${kind}, which this release no longer has.`,
  action: 'Nothing: it clears with the next reading.',
};

function definitionOf(alert: Pick<Finding, 'kind' | 'subject'>): AlertDefinition {
  return INDEX.find(alert)?.definition ?? RETIRED;
}

/** The unit of an alert's value and limit. */
export function alertUnit(alert: Worded): string | null {
  return alert.limit === null ? null : definitionOf(alert).unit;
}

/** The signal that a sensor fault doubts: the one in its subject, or the only one that its rule reads. */
export function alertSignal(alert: Pick<Finding, 'kind' | 'subject'>): Signal | null {
  if (alert.kind !== 'sensor-fault') return null;
  const read = INDEX.find(alert)?.rule.signals ?? [];
  return alert.subject.split(':').find(isSignal) ?? (read.length === 1 ? read[0] : null);
}

/** What was measured against which limit. */
export function alertMessage(alert: Worded): string {
  const definition = definitionOf(alert);
  const [value, limit] = [alert.value, alert.limit].map((number) => `${figure(number ?? 0)} ${definition.unit}`);
  return definition.message({ value, limit }, alert);
}

/** What to do about it. */
export function alertAction(alert: Worded): string {
  const { action } = definitionOf(alert);
  return typeof action === 'string' ? action : action(alert);
}

export function jobFor(alert: Finding): JobKind | null {
  const { jobs, needsJob } = definitionOf(alert);
  const needed = needsJob?.(alert) ?? true;
  return (needed && jobs?.[needed === true ? alert.severity : needed]) || null;
}

/** The lines for a coupling's `unchecked` that follow from the readings it gets. */
export function gapLines(gaps: readonly string[]): string[] {
  return gaps.flatMap((gap) => DECLARED.flatMap((rule) => rule.gaps?.[gap] ?? []));
}
