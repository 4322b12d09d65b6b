import { CERTAINTIES, EVIDENCE, type DisengagementFinding } from '@cw/core/findings/disengagements';
import { toIso } from '@cw/core/time';
import { z } from 'zod';
import type * as Model from '../generated/client';
import { about, ALERT_STATES, isoOrNull, time, type Narrowed } from '../findings/views';

export type DisengagementRow = Narrowed<Model.Disengagement, DisengagementFinding>;
export type DisengagementEvent = {
  type: `disengagement.${'started' | 'ended' | 'reopened' | 'withdrawn'}`;
  data: DisengagementView;
};

/** What people add to a disengagement, as it starts out. */
export const UNHANDLED_DISENGAGEMENT = { cause: null, notes: null };

export const disengagementSchema = z.object({
  ...about,
  state: z.enum(ALERT_STATES).describe('Active until the coupling is engaged again.'),
  at: time,
  reengagedAt: time.nullable(),
  evidence: z.enum(EVIDENCE),
  certainty: z.enum(CERTAINTIES).describe('`probable` where the readings allow another explanation.'),
  explanation: z.string().describe('Why it was called a disengagement, in plain words.'),
  peakTorqueNm: z.number().nullable(),
  setpointNm: z.number().nullable(),
  peakForceN: z.number().nullable().describe('On elements in linear use.'),
  setpointN: z.number().nullable(),
  cause: z.string().nullable(),
  notes: z.string().nullable(),
});
export type DisengagementView = z.infer<typeof disengagementSchema>;

export function disengagementView(row: DisengagementRow): DisengagementView {
  return {
    id: row.id,
    coupling: row.couplingId,
    site: row.site,
    state: row.withdrawn ? 'withdrawn' : row.reengagedAt === null ? 'active' : 'cleared',
    at: toIso(row.at),
    reengagedAt: isoOrNull(row.reengagedAt),
    evidence: row.evidence,
    certainty: row.certainty ?? (row.evidence === 'torque' ? 'probable' : 'confirmed'),
    explanation: row.explanation ?? `Earlier rules found it by the ${row.evidence} alone.`,
    peakTorqueNm: row.linear ? null : row.peak,
    setpointNm: row.linear ? null : row.setpoint,
    peakForceN: row.linear ? row.peak : null,
    setpointN: row.linear ? row.setpoint : null,
    cause: row.cause,
    notes: row.notes,
  };
}

export function disengagementEvents(
  before: DisengagementRow | undefined,
  after: DisengagementRow,
): DisengagementEvent[] {
  const data = disengagementView(after);
  const was = before ? disengagementView(before).state : 'withdrawn';
  if (data.state === was) return [];
  if (data.state === 'withdrawn') return [{ type: 'disengagement.withdrawn', data }];
  const events: DisengagementEvent[] = was === 'withdrawn' ? [{ type: 'disengagement.started', data }] : [];
  if (data.state === 'cleared') events.push({ type: 'disengagement.ended', data });
  else if (was === 'cleared') events.push({ type: 'disengagement.reopened', data });
  return events;
}
