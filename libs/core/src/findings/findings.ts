import type { Micros } from '../time';

/** The rules declare the kinds; `ALERT_KINDS` lists them. */
export type AlertKind = string;

export const SEVERITIES = ['warning', 'critical'] as const;
export type Severity = (typeof SEVERITIES)[number];

/** What only one kind of alert has to tell, such as the evidence of a trip. */
export type Detail = Record<string, string | number | boolean | number[]>;

/** An alert as the readings show it, without what people add. */
export interface Finding {
  kind: AlertKind;
  /** Tells apart episodes of one kind: the signal of a sensor fault, or `forceN` on linear elements. Else empty. */
  subject: string;
  severity: Severity;
  raisedAt: Micros;
  criticalAt: Micros | null;
  clearedAt: Micros | null;
  value: number | null;
  limit: number | null;
  detail: Detail | null;
  /**
   * The part of the fold during which it could change. That differs from the times that users see, because a later
   * reading proves a trip or a quiet time. A replay of (after, until] owns the findings that were closed within it.
   */
  openedAt: Micros;
  closedAt: Micros | null;
}

/** The finding alone, of a row that has more fields. */
export function findingOf(row: Finding): Finding {
  const { kind, subject, severity, raisedAt, criticalAt, clearedAt, value, limit, detail, openedAt, closedAt } = row;
  return { kind, subject, severity, raisedAt, criticalAt, clearedAt, value, limit, detail, openedAt, closedAt };
}

/** Equal for two findings that users could not tell apart. */
export function appearance(finding: Finding): string {
  const { kind, subject, severity, raisedAt, criticalAt, clearedAt, value, limit, detail } = finding;
  return JSON.stringify([kind, subject, severity, raisedAt, criticalAt, clearedAt, value, limit, detail]);
}

/** The findings that the fold had not yet closed at `time`. */
export function closedAfter(findings: readonly Finding[], time: Micros): Finding[] {
  return findings.filter(({ closedAt }) => closedAt === null || closedAt > time);
}
