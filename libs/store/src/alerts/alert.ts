import type { Handling } from '@cw/core/handling/handling';
import { SEVERITIES, type Finding } from '@cw/core/findings/findings';
import type { JobKind } from '@cw/core/maintenance/job';
import { ALERT_KINDS, alertAction, alertMessage, alertSignal, alertUnit } from '@cw/core/rules/wording';
import { SIGNALS } from '@cw/core/readings/signals';
import { toIso } from '@cw/core/time';
import { z } from 'zod';
import type * as Model from '../generated/client';
import type { OutageEvent } from '../outages/outage';
import { about, ALERT_STATES, isoOrNull, time, type AlertState, type Narrowed } from '../findings/views';

export type AlertRow = Narrowed<Model.Alert, Finding & Handling & { wantsJob: JobKind | null }>;

type FoundStep = 'raised' | 'escalated' | 'cleared' | 'reopened' | 'withdrawn';
/** An alert has `returned` when its shelving, or its coupling's time out of service, is over. */
export type HandledStep = 'acknowledged' | 'shelved' | 'returned' | 'noted';
export type AlertEvent = { type: `alert.${FoundStep | HandledStep}`; data: AlertView } | OutageEvent;

export { UNHANDLED as UNHANDLED_ALERT } from '@cw/core/handling/handling';

export const alertSchema = z.object({
  ...about,
  kind: z.enum(ALERT_KINDS),
  severity: z.enum(SEVERITIES),
  state: z.enum(ALERT_STATES),
  raisedAt: time,
  clearedAt: time.nullable(),
  acknowledgedAt: time.nullable(),
  acknowledgedBy: z.string().nullable(),
  value: z.number().nullable().describe('The worst value of the episode.'),
  limit: z.number().nullable(),
  unit: z.string().nullable(),
  message: z.string(),
  action: z.string().describe('What to do about it.'),
  shelvedUntil: time.nullable().describe('Null unless it is shelved now.'),
  shelvedBy: z.string().nullable(),
  shelvedReason: z.string().nullable(),
  notes: z.array(z.object({ id: z.string(), at: time, by: z.string(), text: z.string() })).describe('Oldest first.'),
  signal: z.enum(SIGNALS).nullable().describe('On `sensor-fault`: the signal that is doubted.'),
});
export type AlertView = z.infer<typeof alertSchema>;

export function alertState({ withdrawn, clearedAt }: AlertRow): AlertState {
  return withdrawn ? 'withdrawn' : clearedAt === null ? 'active' : 'cleared';
}

export function alertView(row: AlertRow): AlertView {
  return {
    id: row.id,
    coupling: row.couplingId,
    site: row.site,
    kind: row.kind,
    severity: row.severity,
    state: alertState(row),
    raisedAt: toIso(row.raisedAt),
    clearedAt: isoOrNull(row.clearedAt),
    acknowledgedAt: isoOrNull(row.acknowledgedAt),
    acknowledgedBy: row.acknowledgedBy,
    value: row.value,
    limit: row.limit,
    unit: alertUnit(row),
    message: alertMessage(row),
    action: alertAction(row),
    shelvedUntil: isoOrNull(row.shelvedUntil),
    shelvedBy: row.shelvedBy,
    shelvedReason: row.shelvedReason,
    notes: row.notes.map(({ id, at, by, text }) => ({ id, at: toIso(at), by, text })),
    signal: alertSignal(row),
  };
}

/** What a change to an alert means to those who follow it. A worse value alone is no event. */
export function alertEvents(before: AlertRow | undefined, after: AlertRow): AlertEvent[] {
  const was = before ? alertState(before) : 'withdrawn';
  const is = alertState(after);
  const steps: FoundStep[] = [];
  if (is === 'withdrawn') steps.push('withdrawn');
  else {
    if (was === 'withdrawn') steps.push('raised');
    else if (before?.severity === 'warning' && after.severity === 'critical') steps.push('escalated');
    else if (was === 'cleared' && is === 'active') steps.push('reopened');
    if (is === 'cleared' && was !== 'cleared') steps.push('cleared');
  }
  return steps.map((step) => ({ type: `alert.${step}`, data: alertView(after) }));
}

export function handlingEvent(step: HandledStep, row: AlertRow): AlertEvent {
  return { type: `alert.${step}`, data: alertView(row) };
}
