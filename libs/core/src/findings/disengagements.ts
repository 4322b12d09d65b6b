import type { Micros } from '../time';
import type { Finding } from './findings';

export const EVIDENCE = ['switch', 'speed', 'torque'] as const;
export type Evidence = (typeof EVIDENCE)[number];

/** The `detail` of a trip alert. */
export type TripDetail = { evidence: Evidence };

export interface DisengagementFinding extends TripDetail, Pick<Finding, 'openedAt' | 'closedAt'> {
  at: Micros;
  reengagedAt: Micros | null;
  /** `peak` and `setpoint` are forces in N if linear, else torques in Nm. */
  linear: boolean;
  peak: number | null;
  setpoint: number;
}

/** A disengagement is the record of a trip alert, and begins and ends with it. */
export function disengagementsOf(findings: readonly Finding[]): DisengagementFinding[] {
  return findings
    .filter(({ kind }) => kind === 'trip')
    .map(({ raisedAt, clearedAt, subject, value, limit, detail, openedAt, closedAt }) => ({
      at: raisedAt,
      reengagedAt: clearedAt,
      evidence: (detail as TripDetail).evidence,
      linear: subject === 'forceN',
      peak: value,
      setpoint: limit!,
      openedAt,
      closedAt,
    }));
}
