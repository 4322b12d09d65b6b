import type { Micros } from '@cw/core/time';
import { groupBy, type Sql } from '../database/sql';
import type { Coupling } from '../generated/client';
import type { AlertRow } from '../alerts/alert';
import type { DisengagementRow } from '../disengagements/disengagement';

export type CouplingRow = Coupling;

/** A stretch (after, until] of one coupling's fold. Without `until` it runs to the end, open findings included. */
export interface Stretch {
  couplingId: string;
  after: Micros;
  until: Micros | null;
}

/** In one order for all callers, so that two of them cannot deadlock. */
export async function lockCouplings(sql: Sql, ids: string[]): Promise<Map<string, CouplingRow>> {
  const rows = await sql.query<CouplingRow>(
    'SELECT * FROM couplings WHERE id = ANY ($1::text[]) ORDER BY id FOR NO KEY UPDATE',
    [ids],
  );
  return new Map(rows.map((row) => [row.id, row]));
}

/** Without those about the monitoring, which do not come from the fold. */
export function alertsIn(sql: Sql, stretches: Stretch[]): Promise<Map<string, AlertRow[]>> {
  return rowsIn(sql, 'alerts', stretches, 'NOT monitoring');
}

export function disengagementsIn(sql: Sql, stretches: Stretch[]): Promise<Map<string, DisengagementRow[]>> {
  return rowsIn(sql, 'disengagements', stretches, 'true');
}

async function rowsIn<Row extends { couplingId: string }>(
  sql: Sql,
  table: string,
  stretches: Stretch[],
  condition: string,
): Promise<Map<string, Row[]>> {
  if (stretches.length === 0) return new Map();
  const ofCoupling = `SELECT * FROM ${table} WHERE "couplingId" = s."couplingId" AND ${condition}`;
  const rows = await sql.query<Row>(
    `SELECT r.* FROM json_to_recordset($1) s ("couplingId" text, after float8, until float8), LATERAL (
       ${ofCoupling} AND "closedAt" > s.after AND "closedAt" <= coalesce(s.until, 'Infinity')
       UNION ALL ${ofCoupling} AND "closedAt" IS NULL AND s.until IS NULL) r`,
    [JSON.stringify(stretches.map(({ couplingId, after, until }) => ({ couplingId, after, until })))],
  );
  return groupBy(rows, (row) => row.couplingId);
}

export async function rowsWithIds<Row extends { id: string }>(
  sql: Sql,
  table: string,
  ids: string[],
): Promise<Map<string, Row>> {
  const rows = ids.length === 0 ? [] : await sql.query<Row>(`SELECT * FROM ${table} WHERE id = ANY ($1)`, [ids]);
  return new Map(rows.map((row) => [row.id, row]));
}

export function activeMonitoringAlerts(sql: Sql, couplingIds: string[]): Promise<AlertRow[]> {
  return sql.query(`SELECT * FROM alerts WHERE "couplingId" = ANY ($1) AND monitoring AND "clearedAt" IS NULL`, [
    couplingIds,
  ]);
}

/** By coupling, the alerts that its fold had opened and not yet closed at a time, in the order of opening. */
export async function alertsOpenAt(
  sql: Sql,
  moments: { couplingId: string; at: Micros }[],
): Promise<Map<string, AlertRow[]>> {
  if (moments.length === 0) return new Map();
  const opened = `SELECT * FROM alerts
    WHERE "couplingId" = m."couplingId" AND "openedAt" <= m.at AND NOT monitoring AND NOT withdrawn`;
  const rows = await sql.query<AlertRow>(
    `SELECT r.* FROM json_to_recordset($1) m ("couplingId" text, at float8), LATERAL (
       ${opened} AND "closedAt" > m.at UNION ALL ${opened} AND "closedAt" IS NULL) r ORDER BY "openedAt"`,
    [JSON.stringify(moments)],
  );
  return groupBy(rows, (row) => row.couplingId);
}
