import type { Micros } from '@cw/core/time';
import type { Sql } from '../database/sql';

export const READINGS_LOST = 'readings-lost';

export interface Exposed {
  couplingId: string;
  /** The time of its newest stored reading. */
  lastReadingAt: Micros | null;
  /** What its active `readings-lost` alert says, if it has one. */
  earlier: { since?: string; gap: string } | null;
}

/** What an alert about lost readings must know, for every coupling. */
export function couplingsExposedToLoss(sql: Sql): Promise<Exposed[]> {
  return sql.query(
    `SELECT s."couplingId",
       (SELECT max(number) FROM unnest(s.latest) WITH ORDINALITY l (number, place) WHERE place % 3 = 2) AS "lastReadingAt",
       (SELECT detail FROM alerts WHERE "couplingId" = s."couplingId" AND kind = $1 AND "clearedAt" IS NULL
          AND "acknowledgedAt" IS NULL LIMIT 1) AS earlier
     FROM statuses s`,
    [READINGS_LOST],
  );
}

export async function couplingsWithAcknowledgedLoss(sql: Sql): Promise<string[]> {
  const rows = await sql.query<{ couplingId: string }>(
    'SELECT "couplingId" FROM alerts WHERE kind = $1 AND "clearedAt" IS NULL AND "acknowledgedAt" IS NOT NULL',
    [READINGS_LOST],
  );
  return rows.map(({ couplingId }) => couplingId);
}
