import type { Severity } from '@cw/core/findings/findings';
import type { Micros } from '@cw/core/time';
import type { AlertFilter } from './alert-store';
import { pageOf, readCursor, type Page } from '../database/pages';
import type { Sql } from '../database/sql';
import type { AlertRow } from './alert';

/** The alerts of one kind on one coupling that are active or unacknowledged; the row is the newest of them. */
export type RepeatsRow = AlertRow & {
  worst: Severity;
  count: number;
  active: number;
  unacknowledged: number;
  firstRaisedAt: Micros;
  outOfServiceUntil: Micros | null;
};

/**
 * Shelved alerts are left out, or with `shelved` are the only ones. It hops through the index from the newest alert of
 * one coupling and kind to that of the next, and counts only the repeats of those on the page.
 */
export async function listRepeats(sql: Sql, filter: AlertFilter): Promise<Page<RepeatsRow>> {
  const { sites, coupling, kinds, from, to, severities, shelved = false, limit } = filter;
  const last = filter.cursor ? readCursor(filter.cursor) : undefined;
  const wanted = `NOT withdrawn AND ("clearedAt" IS NULL OR "acknowledgedAt" IS NULL)
    AND "shelvedUntil" IS ${shelved ? 'NOT NULL' : 'NULL'} AND ($1::text IS NULL OR "couplingId" = $1)
    AND ($2::float8 IS NULL OR "raisedAt" >= $2) AND ($3::float8 IS NULL OR "raisedAt" <= $3)`;
  const newestWhere = (condition: string): string =>
    `SELECT "couplingId", kind, "raisedAt", id, site FROM alerts WHERE ${wanted} AND ${condition}
     ORDER BY 1 DESC, 2 DESC, 3 DESC, 4 DESC LIMIT 1`;
  const rows = await sql.query<RepeatsRow>(
    `WITH RECURSIVE newest AS (
       (${newestWhere('true')}) UNION ALL
       SELECT next.* FROM newest n, LATERAL (${newestWhere('("couplingId", kind) < (n."couplingId", n.kind)')}) next),
     page AS (
       SELECT n.id, g.* FROM (
         SELECT * FROM newest WHERE ($4::text[] IS NULL OR site = ANY ($4)) AND ($5::text[] IS NULL OR kind = ANY ($5))
           AND ($6::float8 IS NULL OR ("raisedAt", id) < ($6, $7::text))
         ORDER BY "raisedAt" DESC, id DESC) n
       CROSS JOIN LATERAL (
         SELECT min(severity) AS worst, min("raisedAt") AS "firstRaisedAt", count(*)::int,
           count(*) FILTER (WHERE "clearedAt" IS NULL)::int AS active,
           count(*) FILTER (WHERE "acknowledgedAt" IS NULL)::int AS unacknowledged
         FROM alerts WHERE "couplingId" = n."couplingId" AND kind = n.kind AND ${wanted}) g
       WHERE $8::text[] IS NULL OR g.worst = ANY ($8) ORDER BY n."raisedAt" DESC, n.id DESC LIMIT $9)
     SELECT a.*, g.worst, g.count, g.active, g.unacknowledged, g."firstRaisedAt", o.until AS "outOfServiceUntil"
     FROM page g JOIN alerts a USING (id) LEFT JOIN outages o ON o."couplingId" = a."couplingId"
     ORDER BY a."raisedAt" DESC, a.id DESC`,
    [coupling, from, to, sites, kinds, last?.time, last?.id, severities, limit + 1],
  );
  return pageOf('raisedAt', filter, rows);
}

/**
 * Acknowledges the other alerts of the kind on a locked coupling, up to `newest`: one that was raised after the
 * operator looked is not covered. Returns their number, and those of them that are active.
 */
export async function acknowledgeRepeats(
  sql: Sql,
  newest: AlertRow,
  by: string,
  at: Micros,
): Promise<{ count: number; active: AlertRow[] }> {
  const [{ count, active }] = await sql.query<{ count: number; active: AlertRow[] | null }>(
    `WITH covered AS (
       UPDATE alerts SET "acknowledgedAt" = $5::float8, "acknowledgedBy" = $6
       WHERE "couplingId" = $1 AND kind = $2 AND "raisedAt" <= $3::float8 AND id <> $4
         AND "acknowledgedAt" IS NULL AND NOT withdrawn RETURNING *)
     SELECT count(*)::int, json_agg(covered) FILTER (WHERE "clearedAt" IS NULL) AS active FROM covered`,
    [newest.couplingId, newest.kind, newest.raisedAt, newest.id, at, by],
  );
  return { count, active: active ?? [] };
}
