import type { Micros } from '@cw/core/time';
import { SECOND } from '@cw/core/time';
import { groupBy, type Sql } from '../database/sql';
import type { AlertRow } from '../alerts/alert';
import type { JobRow } from './job';

const UNFINISHED = `state IN ('open', 'scheduled', 'in-progress')`;
/** A status is written within this time unless its process has died. */
const STALE_AFTER = 3 * SECOND;
/** A nudge that has had no effect by now is sent again. */
const NUDGE_AGAIN_AFTER = 10 * SECOND;

/** The couplings whose alerts do not yet show all readings and finished work. */
export async function unsettledCouplings(sql: Sql, ids: string[]): Promise<Set<string>> {
  const rows = await sql.query<{ couplingId: string }>(
    'SELECT DISTINCT "couplingId" FROM inbox WHERE "couplingId" = ANY ($1) AND "replayFrom" IS NOT NULL',
    [ids],
  );
  return new Set(rows.map((row) => row.couplingId));
}

/** The first alert that each unfinished job still answers, and the active alerts of the `settled` couplings. */
export function standingCauses(sql: Sql, ids: string[], settled: string[]): Promise<AlertRow[]> {
  return sql.query(
    `SELECT a.* FROM jobs j, LATERAL (
       SELECT * FROM alerts WHERE "jobId" = j.id AND "wantsJob" = j.kind
       ORDER BY coalesce("criticalAt", "raisedAt"), kind LIMIT 1) a
     WHERE j."couplingId" = ANY ($1) AND j.${UNFINISHED}
     UNION ALL SELECT * FROM alerts WHERE "couplingId" = ANY ($2) AND "clearedAt" IS NULL AND "wantsJob" IS NOT NULL`,
    [ids, settled],
  );
}

/** The jobs that planning must see: unfinished ones, the ones named, and those that keep an interval job from returning. */
export async function jobsToPlan(sql: Sql, ids: string[], jobIds: string[]): Promise<Map<string, JobRow[]>> {
  const rows = await sql.query<JobRow>(
    `SELECT * FROM jobs WHERE "couplingId" = ANY ($1) AND ${UNFINISHED}
     UNION SELECT * FROM jobs WHERE id = ANY ($2)
     UNION SELECT * FROM jobs WHERE "couplingId" = ANY ($1) AND kind IN ('first-check', 'inspection', 'wear-check')
       AND resolution = 'person' AND (state = 'cancelled' OR kind = 'first-check')`,
    [ids, jobIds],
  );
  return groupBy(rows, (row) => row.couplingId);
}

export async function tripTimes(
  sql: Sql,
  starts: { couplingId: string; from: Micros }[],
): Promise<Map<string, Micros[]>> {
  if (starts.length === 0) return new Map();
  const rows = await sql.query<{ couplingId: string; times: Micros[] }>(
    `SELECT "couplingId", array_agg(at ORDER BY at) AS times
     FROM json_to_recordset($1) s ("couplingId" text, "from" float8) JOIN disengagements USING ("couplingId")
     WHERE at >= s."from" AND NOT withdrawn GROUP BY 1`,
    [JSON.stringify(starts)],
  );
  return new Map(rows.map((row) => [row.couplingId, row.times]));
}

export async function savePlans(
  sql: Sql,
  links: { id: string; jobId: string | null }[],
  nextLooks: { couplingId: string; planAt: Micros | null }[],
): Promise<void> {
  await sql.query(
    `WITH linked AS (
       UPDATE alerts a SET "jobId" = n."jobId" FROM json_to_recordset($1) n (id text, "jobId" text) WHERE a.id = n.id)
     UPDATE statuses s SET "planAt" = n."planAt" FROM json_to_recordset($2) n ("couplingId" text, "planAt" float8)
     WHERE s."couplingId" = n."couplingId" AND s."planAt" IS DISTINCT FROM n."planAt"`,
    [JSON.stringify(links), JSON.stringify(nextLooks)],
  );
}

/** The couplings for which a time has come: a calendar job, a silence, forgotten inbox entries, or a new try after an error. */
export async function takeDueCouplings(sql: Sql, now: Micros, again = false): Promise<string[]> {
  const rows = await sql.query<{ couplingId: string }>(
    `UPDATE statuses SET "nudgedAt" = $1 WHERE "couplingId" IN (
       SELECT "couplingId" FROM statuses
       WHERE ($2 OR "nudgedAt" < $1::float8 - ${NUDGE_AGAIN_AFTER})
         AND (least("planAt", "silentAt", "staleSince" + ${STALE_AFTER}) <= $1
              OR "couplingId" IN (SELECT "couplingId" FROM inbox WHERE $2 OR "createdAt" < $1::float8 - ${STALE_AFTER})
              OR "couplingId" IN (SELECT "couplingId" FROM judging WHERE "setAsideAfter" IS NOT NULL))
       FOR NO KEY UPDATE SKIP LOCKED)
     RETURNING "couplingId"`,
    [now, again],
  );
  return rows.map((row) => row.couplingId);
}
