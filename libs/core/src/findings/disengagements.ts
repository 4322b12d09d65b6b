import type { Micros } from '../time';
import type { Finding } from './findings';

export const EVIDENCE = ['switch', 'speed', 'torque'] as const;
export type Evidence = (typeof EVIDENCE)[number];

export const CERTAINTIES = ['confirmed', 'probable'] as const;
export type Certainty = (typeof CERTAINTIES)[number];

/** The `detail` of a trip alert. The first version of the rule gave only the evidence. */
export type TripDetail = { evidence: Evidence; certainty?: Certainty; explanation?: string };

export interface DisengagementFinding extends Pick<Finding, 'openedAt' | 'closedAt'> {
  evidence: Evidence;
  certainty: Certainty | null;
  explanation: string | null;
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
      certainty: (detail as TripDetail).certainty ?? null,
      explanation: (detail as TripDetail).explanation ?? null,
      linear: subject === 'forceN',
      peak: value,
      setpoint: limit!,
      openedAt,
      closedAt,
    }));
}
