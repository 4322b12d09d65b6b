import type { Micros } from '../time';

export const ALERT_KINDS = [
  'trip',
  'overload',
  'failed-to-release',
  'early-release',
  'overtorque',
  'sustained-overload',
  'overspeed',
  'misalignment',
  'axial-travel',
  'radial-overload',
  'wear',
  'gap-growth',
  'temperature',
  'silent',
  'sensor-fault',
] as const;
export type AlertKind = (typeof ALERT_KINDS)[number];

export const SEVERITIES = ['warning', 'critical'] as const;
export type Severity = (typeof SEVERITIES)[number];

export const EVIDENCE = ['switch', 'speed', 'torque'] as const;
export type Evidence = (typeof EVIDENCE)[number];

/**
 * The part of the fold during which a finding could change. It differs from the times that users see, because a later
 * reading proves a trip or a quiet time. A replay of (after, until] owns exactly the findings whose span touches it.
 */
export interface Span {
  openedAt: Micros;
  closedAt: Micros | null;
}

export interface AlertFinding extends Span {
  kind: AlertKind;
  /** Tells apart episodes of one kind: the signal of a sensor fault, or `forceN` on linear elements. Else empty. */
  subject: string;
  severity: Severity;
  raisedAt: Micros;
  criticalAt: Micros | null;
  clearedAt: Micros | null;
  value: number | null;
  limit: number | null;
}

export interface DisengagementFinding extends Span {
  at: Micros;
  reengagedAt: Micros | null;
  evidence: Evidence;
  /** `peak` and `setpoint` are forces in N if linear, else torques in Nm. */
  linear: boolean;
  peak: number | null;
  setpoint: number;
}

export interface Findings {
  alerts: AlertFinding[];
  disengagements: DisengagementFinding[];
}

export function noFindings(): Findings {
  return { alerts: [], disengagements: [] };
}

export function isEmpty({ alerts, disengagements }: Findings): boolean {
  return alerts.length === 0 && disengagements.length === 0;
}

export function addFindings(target: Findings, more: Findings): void {
  for (const alert of more.alerts) target.alerts.push(alert);
  for (const disengagement of more.disengagements) target.disengagements.push(disengagement);
}

/** The findings that the fold had not yet closed at `time`. */
export function closedAfter({ alerts, disengagements }: Findings, time: Micros): Findings {
  const later = ({ closedAt }: Span): boolean => closedAt === null || closedAt > time;
  return { alerts: alerts.filter(later), disengagements: disengagements.filter(later) };
}
