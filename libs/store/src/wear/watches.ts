import { HOUR } from '@cw/core/analytics/wear/hours';
import { SIGNAL } from '@cw/core/readings/signals';
import type { Micros } from '@cw/core/time';
import type { Sql } from '../database/sql';
import type { WearWatch } from '../generated/client';
import type { JobRow } from '../jobs/job';

/** A coupling that is due for a look, as things stood before the look. */
export interface Due extends Pick<WearWatch, 'couplingId' | 'readingsMark' | 'factsMark'> {
  key: number;
  lookedAt: Micros | null;
  restUntil: Micros | null;
}

/** Couplings that have or had wear readings. One whose alerts are being worked out anew waits for that. */
const WATCHED = `
  SELECT c.id AS "couplingId", c.key, w."lookedAt", w."lookAt", w."restUntil", w."readingsMark" AS "readingsSeen",
    w."factsMark" AS "factsSeen", concat_ws(' ', s."journalId", s.readings) AS "readingsMark",
    concat_ws(' ',
      (SELECT count(*) FROM configurations WHERE "couplingId" = c.id),
      (SELECT count(*) FROM voids WHERE "couplingId" = c.id),
      (SELECT count(*) + count("closedAt") FROM jobs WHERE "couplingId" = c.id AND kind IN ('plan-replacement', 'replace')),
      (SELECT md5(string_agg(concat(detail, "clearedAt"), ' ' ORDER BY id)) FROM alerts WHERE "couplingId" = c.id
         AND kind = 'sensor-fault' AND detail IS NOT NULL AND NOT withdrawn AND subject LIKE '%:wearMm'),
      c."replacedAt") AS "factsMark",
    wear.at AS "wearAt", w."unitFrom"
  FROM couplings c JOIN statuses s ON s."couplingId" = c.id LEFT JOIN wear_watches w ON w."couplingId" = c.id
  LEFT JOIN LATERAL (
    SELECT s.latest[place + 1] AS at FROM unnest(array_positions(s.latest, ${SIGNAL.wearMm}::float8)) place
    WHERE place % 3 = 1) wear ON true
  WHERE (w."couplingId" IS NOT NULL OR wear.at IS NOT NULL)
    AND NOT EXISTS (SELECT FROM inbox WHERE "couplingId" = c.id AND "replayFrom" IS NOT NULL)`;

/**
 * A coupling's rest ends early when wear is read in a new hour. Those that have waited longest come first, so that
 * busy ones hold up no other.
 */
export function dueForLook(sql: Sql, now: Micros, limit: number, skippedKeys: number[]): Promise<Due[]> {
  return sql.query(
    `SELECT "couplingId", key, "readingsMark", "factsMark", "lookedAt", "restUntil" FROM (${WATCHED}) watched
     WHERE key <> ALL ($3) AND ("factsMark" IS DISTINCT FROM "factsSeen" OR "lookAt" <= $1
       OR ("readingsMark" <> "readingsSeen" AND ("restUntil" <= $1 OR ("wearAt" >= "unitFrom" AND NOT EXISTS (
         SELECT FROM wear_hours h WHERE h."couplingId" = watched."couplingId" AND at >= floor("wearAt" / ${HOUR}) * ${HOUR})))))
     ORDER BY "lookedAt" NULLS FIRST LIMIT $2`,
    [now, limit, skippedKeys],
  );
}

/** False if a person, or another process's look, has overtaken this one. The coupling must be locked. */
export async function stillStands(sql: Sql, { couplingId, factsMark, lookedAt }: Due): Promise<boolean> {
  const [current] = await sql.query<Due>(`${WATCHED} AND c.id = $1`, [couplingId]);
  return current?.factsMark === factsMark && current.lookedAt === lookedAt;
}

export async function saveWatch(sql: Sql, watch: WearWatch): Promise<void> {
  await sql.query('DELETE FROM wear_watches WHERE "couplingId" = $1', [watch.couplingId]);
  await sql.query('INSERT INTO wear_watches SELECT * FROM json_populate_record(NULL::wear_watches, $1::json)', [
    JSON.stringify(watch),
  ]);
}

export function replacementJobs(sql: Sql, couplingId: string): Promise<JobRow[]> {
  return sql.query(`SELECT * FROM jobs WHERE "couplingId" = $1 AND kind IN ('plan-replacement', 'replace')`, [
    couplingId,
  ]);
}

export async function hasWearAlert(sql: Sql, couplingId: string): Promise<boolean> {
  const query = `SELECT id FROM alerts WHERE "couplingId" = $1 AND kind = 'wear' AND "clearedAt" IS NULL AND NOT withdrawn`;
  return (await sql.query(query, [couplingId])).length > 0;
}
