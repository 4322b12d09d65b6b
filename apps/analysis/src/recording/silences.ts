import type { AlertFinding } from '@cw/core/findings/findings';
import { alertExtent, findingId } from '@cw/core/findings/reconcile';
import { upsert, type Sql } from '@cw/store/database/sql';
import { alertEvents, UNHANDLED_ALERT, type AlertRow } from '@cw/store/alerts/alert';
import type { Event } from '@cw/store/events/events';
import { activeSilentAlerts, type CouplingRow } from '@cw/store/findings/findings';
import type { Silence } from './changes';

/** Raises and clears `silent` alerts, the only ones that follow the clock. */
export async function recordSilences(
  sql: Sql,
  silences: Silence[],
  couplings: Map<string, CouplingRow>,
): Promise<Event[]> {
  if (silences.length === 0) return [];
  const stored = await activeSilentAlerts(
    sql,
    silences.map(({ couplingId }) => couplingId),
  );
  const active = new Map(stored.map((row) => [row.couplingId, row]));
  const rows = new Map<string, AlertRow>();
  const events: Event[] = [];
  for (const silence of silences) {
    const { couplingId } = silence;
    const before = 'heardAt' in silence ? active.get(couplingId) : undefined;
    const after =
      'heardAt' in silence ? before && ended(before, silence.heardAt) : begun(silence, couplings.get(couplingId)!.site);
    if (!after) continue;
    active.set(couplingId, after);
    rows.set(after.id, after);
    events.push(...alertEvents(before, after));
  }
  await upsert(sql, 'alerts', [...rows.values()]);
  return events;
}

function begun(
  { couplingId, since, silentAfterS }: Extract<Silence, { silentAfterS: unknown }>,
  site: string,
): AlertRow {
  const times = { raisedAt: since, criticalAt: null, clearedAt: null, openedAt: since, closedAt: null };
  const finding: AlertFinding = {
    kind: 'silent',
    subject: '',
    severity: 'warning',
    value: null,
    limit: silentAfterS,
    ...times,
  };
  const identity = { id: findingId(couplingId, alertExtent(finding)), couplingId, site };
  return { ...UNHANDLED_ALERT, ...finding, ...identity, withdrawn: false, wantsJob: null, jobId: null };
}

/** A reading that had arrived in time, and was only slow to get here, disproves the silence. */
function ended(row: AlertRow, heardAt: number): AlertRow {
  const clearedAt = Math.max(heardAt, row.raisedAt);
  return { ...row, clearedAt, closedAt: clearedAt, withdrawn: heardAt <= row.raisedAt };
}
