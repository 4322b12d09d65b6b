import type { Micros } from '@cw/core/time';
import type { RulesInUse } from '@cw/core/upgrade/rules-in-use';
import type { Sql } from '../database/sql';

/** Each field that is given replaces the stored one. */
export interface JudgingUpdate {
  couplingId: string;
  rules?: RulesInUse;
  setAsideAfter?: Micros | null;
}

export async function saveJudging(sql: Sql, updates: JudgingUpdate[]): Promise<void> {
  for (const [column, type] of [
    ['rules', 'json'],
    ['setAsideAfter', 'float8'],
  ] as const) {
    const rows = new Map(updates.filter((row) => row[column] !== undefined).map((row) => [row.couplingId, row]));
    if (rows.size === 0) continue;
    await sql.query(
      `INSERT INTO judging ("couplingId", "${column}")
       SELECT * FROM json_to_recordset($1::json) n ("couplingId" text, "${column}" ${type})
       ON CONFLICT ("couplingId") DO UPDATE SET "${column}" = excluded."${column}"`,
      [JSON.stringify([...rows.values()])],
    );
  }
}

/** What it takes to store a coupling's readings without judging them. None of it can fail to be understood. */
export interface SetAsideFacts {
  id: string;
  key: number;
  /** Its readings have been judged at least up to this time. */
  after: Micros;
  upgradedAt: Micros;
  /** Whether its `not-judged` alert is active. */
  alerted: boolean;
}

export function loadSetAsideFacts(sql: Sql, ids: string[]): Promise<SetAsideFacts[]> {
  return sql.query(
    `SELECT id, key, coalesce((j.rules ->> 'upgradedAt')::float8, 0) AS "upgradedAt",
       coalesce(j."setAsideAfter", greatest(0,
         (SELECT max(at) FROM checkpoints WHERE coupling = c.key),
         (SELECT max(time) FROM unnest(s.latest) WITH ORDINALITY l (time, place) WHERE place % 3 = 2))) AS after,
       EXISTS (SELECT FROM alerts
         WHERE "couplingId" = c.id AND kind = 'not-judged' AND subject = '' AND "clearedAt" IS NULL) AS alerted
     FROM couplings c JOIN statuses s ON s."couplingId" = c.id LEFT JOIN judging j ON j."couplingId" = c.id
     WHERE c.id = ANY ($1)`,
    [ids],
  );
}

/**
 * For a coupling that has lost stored readings. No replay would find their alerts again, just as if other rules had found
 * them. So analysis takes the coupling up anew, as after an upgrade, and keeps its past.
 */
export async function keepPastAsItIs(sql: Sql, couplingId: string): Promise<void> {
  const [{ after }] = await loadSetAsideFacts(sql, [couplingId]);
  await sql.query(
    `UPDATE judging SET rules = (rules::jsonb || '{"fingerprint": "readings discarded"}')::json, "setAsideAfter" = $2
     WHERE "couplingId" = $1`,
    [couplingId, after],
  );
}
