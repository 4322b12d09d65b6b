import type { Finding } from '@cw/core/findings/findings';
import { alertExtent, findingId } from '@cw/core/findings/reconcile';
import { carriedOver } from '@cw/core/handling/handling';
import type { Micros } from '@cw/core/time';
import { alertEvents, UNHANDLED_ALERT, type AlertRow } from '@cw/store/alerts/alert';
import { upsert, type Sql } from '@cw/store/database/sql';
import type { Event } from '@cw/store/events/events';
import { activeMonitoringAlerts, type CouplingRow } from '@cw/store/findings/findings';

type Raising = Pick<Finding, 'severity' | 'raisedAt'> & Partial<Pick<Finding, 'value' | 'limit' | 'detail'>>;

/**
 * An alert about the monitoring itself begins or ends. A coupling has one active alert of each kind and subject:
 * raising it again brings its figures up to date, and clearing one that is not active does nothing.
 */
export type MonitoringChange = { couplingId: string; kind: string; subject?: string } & (
  Raising | { clearedAt: Micros }
);

export async function recordMonitoringAlerts(
  sql: Sql,
  changes: MonitoringChange[],
  couplings: Map<string, CouplingRow>,
  now: Micros,
): Promise<Event[]> {
  if (changes.length === 0) return [];
  const stored = await activeMonitoringAlerts(sql, [...new Set(changes.map(({ couplingId }) => couplingId))]);
  const active = new Map(stored.map((row) => [keyOf(row), row]));
  const rows = new Map<string, AlertRow>();
  const events: Event[] = [];
  for (const change of changes) {
    const before = active.get(keyOf(change));
    let after: AlertRow;
    if ('clearedAt' in change) {
      if (!before) continue;
      after = ended(before, change.clearedAt);
      active.delete(keyOf(change));
    } else {
      after = before ? updated(before, change, now) : begun(change, couplings.get(change.couplingId)!.site);
      active.set(keyOf(change), after);
    }
    rows.set(after.id, after);
    events.push(...alertEvents(before, after));
  }
  await upsert(sql, 'alerts', [...rows.values()]);
  return events;
}

function keyOf({ couplingId, kind, subject = '' }: Pick<MonitoringChange, 'couplingId' | 'kind' | 'subject'>): string {
  return `${couplingId}/${kind}/${subject}`;
}

function begun(change: MonitoringChange & Raising, site: string): AlertRow {
  const { couplingId, kind, subject = '', severity, raisedAt, value = null, limit = null, detail = null } = change;
  const criticalAt = severity === 'critical' ? raisedAt : null;
  const times = { raisedAt, criticalAt, clearedAt: null, openedAt: raisedAt, closedAt: null };
  const finding: Finding = { kind, subject, severity, value, limit, detail, ...times };
  const identity = { id: findingId(couplingId, alertExtent(finding)), couplingId, site };
  const rest = { withdrawn: false, monitoring: true, wantsJob: null, jobId: null };
  return { ...UNHANDLED_ALERT, ...finding, ...identity, ...rest };
}

/** It keeps its start and its worst severity. */
function updated(
  row: AlertRow,
  { value = null, limit = null, detail = null, ...rise }: Raising,
  now: Micros,
): AlertRow {
  const severity = rise.severity === 'critical' ? rise.severity : row.severity;
  const criticalAt = row.criticalAt ?? (severity === 'critical' ? now : null);
  return { ...row, ...carriedOver([row], severity), severity, criticalAt, value, limit, detail };
}

/** An end before the start disproves it, as when a reading had arrived in time and was only slow to get here. */
function ended(row: AlertRow, at: Micros): AlertRow {
  const clearedAt = Math.max(at, row.raisedAt);
  return { ...row, clearedAt, closedAt: clearedAt, withdrawn: at <= row.raisedAt };
}
