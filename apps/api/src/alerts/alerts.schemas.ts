import { fields, text } from '@cw/core/input/fields';
import { SEVERITIES } from '@cw/core/findings/findings';
import { ALERT_KINDS } from '@cw/core/rules/wording';
import { toIso } from '@cw/core/time';
import type { RepeatsRow } from '@cw/store/alerts/repeats';
import { alertSchema, alertView } from '@cw/store/alerts/alert';
import { about, ALERT_STATES, isoOrNull, time } from '@cw/store/findings/views';
import { z } from 'zod';
import { LIST, someOf } from '../http/lists';
import { moment } from '../http/validation';

const MAX_NOTE_LENGTH = 2000;

const flag = z.stringbool({ error: 'must be true or false' }).optional();
const words = text(MAX_NOTE_LENGTH).refine((value) => value.trim() !== '', 'must not be empty');

export const summaryQuery = fields({ ...LIST, kind: someOf(ALERT_KINDS), severity: someOf(SEVERITIES), shelved: flag });
export type SummaryQuery = z.infer<typeof summaryQuery>;

export const alertsQuery = fields({ ...summaryQuery.shape, state: someOf(ALERT_STATES), acknowledged: flag });
export type AlertsQuery = z.infer<typeof alertsQuery>;

export const acknowledgementSchema = fields({
  note: text(MAX_NOTE_LENGTH).nullish(),
  repeats: z
    .boolean({ error: 'must be true or false' })
    .nullish()
    .describe('Also acknowledges the earlier alerts of this kind on this coupling.'),
});
export type Acknowledgement = z.infer<typeof acknowledgementSchema>;

export const pauseSchema = fields({ until: moment, reason: words });
export type Pause = z.infer<typeof pauseSchema>;

export const noteSchema = fields({ note: words });

export const summarySchema = z.object({
  ...about,
  id: z.string().describe('Of the newest alert. Acknowledge it with `repeats` to cover the row.'),
  kind: z.enum(ALERT_KINDS),
  severity: z.enum(SEVERITIES).describe('The worst of the alerts.'),
  state: z.enum(['active', 'cleared']),
  count: z.number(),
  active: z.number(),
  unacknowledged: z.number(),
  firstRaisedAt: time,
  lastRaisedAt: time,
  outOfServiceUntil: time.nullable(),
  latest: alertSchema,
});
export type SummaryView = z.infer<typeof summarySchema>;

export function summaryView(row: RepeatsRow): SummaryView {
  return {
    id: row.id,
    coupling: row.couplingId,
    site: row.site,
    kind: row.kind,
    severity: row.worst,
    state: row.active > 0 ? 'active' : 'cleared',
    count: row.count,
    active: row.active,
    unacknowledged: row.unacknowledged,
    firstRaisedAt: toIso(row.firstRaisedAt),
    lastRaisedAt: toIso(row.raisedAt),
    outOfServiceUntil: isoOrNull(row.outOfServiceUntil),
    latest: alertView(row),
  };
}
