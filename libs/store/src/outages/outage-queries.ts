import type { Micros } from '@cw/core/time';
import type { Sql } from '../database/sql';
import { handlingEvent, type AlertEvent, type AlertRow } from '../alerts/alert';
import { outageEvent, type OutageRow } from './outage';

export async function outagesOf(sql: Sql, couplingIds: string[]): Promise<Map<string, OutageRow>> {
  const rows = await sql.query<OutageRow>('SELECT * FROM outages WHERE "couplingId" = ANY ($1::text[])', [couplingIds]);
  return new Map(rows.map((row) => [row.couplingId, row]));
}

/** Takes a locked coupling out of service. If it is out already, the period keeps its start. */
export async function saveOutage(sql: Sql, { couplingId, since, until, reason, by }: OutageRow): Promise<OutageRow> {
  const [row] = await sql.query<OutageRow>(
    `INSERT INTO outages ("couplingId", since, until, reason, by) VALUES ($1, $2::float8, $3::float8, $4, $5)
     ON CONFLICT ("couplingId") DO UPDATE SET until = excluded.until, reason = excluded.reason, by = excluded.by
     RETURNING *`,
    [couplingId, since, until, reason, by],
  );
  return row;
}

/**
 * Puts locked couplings back in service; with `dueBy`, only those whose period is over by then. Their active alerts
 * return, so that one which was raised meanwhile reaches people after all.
 */
export async function endOutages(sql: Sql, couplingIds: string[], dueBy: Micros | null = null): Promise<AlertEvent[]> {
  const ended = await sql.query<OutageRow & { site: string }>(
    `DELETE FROM outages o USING couplings c
     WHERE c.id = o."couplingId" AND c.id = ANY ($1::text[]) AND o.until <= coalesce($2::float8, 'Infinity')
     RETURNING o.*, c.site`,
    [couplingIds, dueBy],
  );
  const active = await sql.query<AlertRow>(
    `SELECT * FROM alerts WHERE "couplingId" = ANY ($1::text[])
       AND "clearedAt" IS NULL AND NOT withdrawn AND "shelvedUntil" IS NULL ORDER BY "raisedAt"`,
    [ended.map((row) => row.couplingId)],
  );
  return [
    ...ended.map((row) => outageEvent('coupling.in-service', row, row.site)),
    ...active.map((row) => handlingEvent('returned', row)),
  ];
}
