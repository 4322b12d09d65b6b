import { withoutVoided } from '@cw/core/engine/timeline';
import { pack, unpack } from '@cw/core/readings/codec';
import { thin } from '@cw/core/readings/thinning';
import { summarise } from '@cw/core/readings/trend';
import { seconds, type Micros } from '@cw/core/time';
import type { Database } from '../database/database';
import { groupBy, type Sql } from '../database/sql';
import { loadCouplingFacts, type CouplingFacts } from '../couplings/coupling-facts';
import { rewritingChunks } from './chunks';

const CHUNKS_AT_ONCE = 200;

interface Chunk {
  couplingId: string;
  id: string;
  from: Micros;
  to: Micros;
  data: Buffer;
}

/**
 * Closes each coupling's history up to its last checkpoint before `cutoff`: no replay starts earlier from now on. True
 * if some are left, because a commit was writing their status.
 */
export async function freezeHistory(sql: Sql, cutoff: Micros): Promise<boolean> {
  const due = `SELECT s."couplingId", last.at FROM statuses s JOIN couplings c ON c.id = s."couplingId",
      LATERAL (SELECT max(at) AS at FROM checkpoints WHERE coupling = c.key AND at < $1) last
    WHERE last.at > s."frozenUntil" AND NOT EXISTS (SELECT FROM inbox WHERE "couplingId" = c.id)`;
  await sql.query(
    `UPDATE statuses SET "frozenUntil" = due.at FROM (${due} FOR NO KEY UPDATE OF s SKIP LOCKED) due
     WHERE statuses."couplingId" = due."couplingId"`,
    [cutoff],
  );
  return (await sql.query(`${due} LIMIT 1`, [cutoff])).length > 0;
}

/**
 * Thins some chunks of frozen history down to their traces and their summary. True if it thinned any. A replay that
 * began before the freeze may still need them; its entry is in the inbox until it has committed.
 */
export function thinFrozenChunks(database: Database): Promise<boolean> {
  return rewritingChunks(database, async (sql) => {
    const chunks = await sql.query<Chunk>(
      `SELECT c.id AS "couplingId", old.* FROM statuses s JOIN couplings c ON c.id = s."couplingId",
         LATERAL (SELECT max(at) AS at FROM checkpoints WHERE coupling = c.key AND at <= s."frozenUntil") frozen,
         LATERAL (SELECT id, "from", "to", data FROM chunks
                  WHERE coupling = c.key AND NOT thinned AND "from" <= frozen.at AND "to" <= frozen.at AND "looseSince" IS NULL
                  LIMIT ${CHUNKS_AT_ONCE}) old
       WHERE s."frozenUntil" > 0 AND NOT EXISTS (SELECT FROM inbox WHERE "couplingId" = c.id) LIMIT ${CHUNKS_AT_ONCE}`,
    );
    const byCoupling = groupBy(chunks, (chunk) => chunk.couplingId);
    for (const facts of await loadCouplingFacts(sql, [...byCoupling.keys()]))
      await thinChunks(sql, facts, byCoupling.get(facts.id)!);
    return chunks.length > 0;
  });
}

async function thinChunks(sql: Sql, { id, key, timeline, frozenUntil }: CouplingFacts, chunks: Chunk[]): Promise<void> {
  const before = seconds(Math.max(...timeline.versions.map(({ equipment }) => equipment.limits.traceBeforeS)));
  const after = seconds(Math.max(...timeline.versions.map(({ equipment }) => equipment.limits.traceAfterS)));
  const traces = await sql.query<{ from: Micros; to: Micros }>(
    `SELECT at - $2 AS from, at + $3 AS to FROM disengagements WHERE "couplingId" = $1 AND at <= $4::float8 + $2 AND NOT withdrawn`,
    [id, before, after, frozenUntil],
  );
  for (const chunk of chunks) {
    const readings = unpack(chunk.data);
    const counting = withoutVoided(readings, timeline.voided);
    const kept = thin(
      readings,
      counting,
      traces.filter(({ from, to }) => from <= chunk.to && to >= chunk.from),
    );
    await sql.query(
      'UPDATE chunks SET thinned = true, data = $4, rows = $5, summary = $6 WHERE coupling = $1 AND "from" = $2 AND id = $3',
      [key, chunk.from, chunk.id, pack(kept), kept.times.length, summarise(counting)],
    );
  }
  await sql.query(
    'DELETE FROM checkpoints WHERE coupling = $1 AND at < (SELECT max(at) FROM checkpoints WHERE coupling = $1 AND at <= $2)',
    [key, frozenUntil],
  );
}
