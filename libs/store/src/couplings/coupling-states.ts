import type { Sql } from '../database/sql';
import type { AlertRow } from '../alerts/alert';

export interface CouplingState {
  id: string;
  site: string;
  /** Every site that a configuration of it has named. */
  sites: string[];
  outOfService: boolean;
  /** The active ones, oldest first. */
  alerts: Pick<AlertRow, 'id' | 'kind' | 'severity' | 'raisedAt' | 'acknowledgedAt' | 'shelvedUntil'>[];
}

export async function allCouplingIds(sql: Sql): Promise<string[]> {
  return (await sql.query<{ id: string }>('SELECT id FROM couplings')).map(({ id }) => id);
}

export function couplingStates(sql: Sql, ids: string[]): Promise<CouplingState[]> {
  return sql.query(
    `SELECT id, site, EXISTS (SELECT FROM outages WHERE "couplingId" = c.id) AS "outOfService",
       ARRAY(SELECT DISTINCT body ->> 'site' FROM configurations WHERE "couplingId" = c.id) AS sites,
       (SELECT coalesce(json_agg(a ORDER BY "raisedAt", id), '[]') FROM (
          SELECT id, kind, severity, "raisedAt", "acknowledgedAt", "shelvedUntil" FROM alerts
          WHERE "couplingId" = c.id AND "clearedAt" IS NULL AND NOT withdrawn) a) AS alerts
     FROM couplings c WHERE id = ANY ($1)`,
    [ids],
  );
}
