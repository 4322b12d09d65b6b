import { withoutVoided } from '@cw/core/engine/timeline';
import { pack } from '@cw/core/readings/codec';
import { thin } from '@cw/core/readings/thinning';
import { summarise } from '@cw/core/readings/trend';
import { seconds, type Micros } from '@cw/core/time';
import type { Database } from '../database/database';
import { allButFailing } from '../database/isolation';
import { groupBy, type Sql } from '../database/sql';
import { loadCouplingFacts, type CouplingFacts } from '../couplings/coupling-facts';
import { loadDoubts } from '../findings/doubts';
import { failuresOf, rewritingChunks, soundChunks } from './chunks';
import type { ChunkRow, Failure, Outcome, Skipped } from './chunks';
import { CHUNK_COLUMNS } from './stored-bytes';

const CHUNKS_AT_ONCE = 200;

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
 * Thins some chunks of frozen history down to their traces and their summary. A damaged one stays as it is. A replay that
 * began before the freeze may still need them; its entry is in the inbox until it has committed.
 */
export function thinFrozenChunks(database: Database, skipped: Skipped): Promise<Outcome> {
  return rewritingChunks(database, async (sql) => {
    const chunks = await sql.query<ChunkRow & { couplingId: string }>(
      `SELECT c.id AS "couplingId", old.* FROM statuses s JOIN couplings c ON c.id = s."couplingId",
         LATERAL (SELECT max(at) AS at FROM checkpoints WHERE coupling = c.key AND at <= s."frozenUntil") frozen,
         LATERAL (SELECT coupling, id, ${CHUNK_COLUMNS} FROM chunks
                  WHERE coupling = c.key AND NOT thinned AND "from" <= frozen.at AND "to" <= frozen.at AND "looseSince" IS NULL
                    AND id <> ALL ($2) LIMIT ${CHUNKS_AT_ONCE}) old
       WHERE s."frozenUntil" > 0 AND c.key <> ALL ($1) AND NOT EXISTS (SELECT FROM inbox WHERE "couplingId" = c.id)
       LIMIT ${CHUNKS_AT_ONCE}`,
      [skipped.couplings, skipped.chunkIds],
    );
    const byCoupling = groupBy(chunks, (chunk) => chunk.coupling);
    const damaged = new Map<string, Failure>();
    const failed = await allButFailing(sql, [...byCoupling.keys()], async (some) => {
      const ids = some.map((key) => byCoupling.get(key)![0].couplingId);
      for (const facts of await loadCouplingFacts(sql, ids))
        await thinChunks(sql, facts, soundChunks(byCoupling.get(facts.key)!, damaged));
    });
    return { worked: chunks.length > 0, failures: failuresOf(damaged, failed) };
  });
}

async function thinChunks(
  sql: Sql,
  { id, key, timeline, frozenUntil }: CouplingFacts,
  chunks: ReturnType<typeof soundChunks>,
): Promise<void> {
  const before = seconds(Math.max(...timeline.versions.map(({ equipment }) => equipment.limits.traceBeforeS)));
  const after = seconds(Math.max(...timeline.versions.map(({ equipment }) => equipment.limits.traceAfterS)));
  const traces = await sql.query<{ from: Micros; to: Micros }>(
    `SELECT at - $2 AS from, at + $3 AS to FROM disengagements WHERE "couplingId" = $1 AND at <= $4::float8 + $2 AND NOT withdrawn`,
    [id, before, after, frozenUntil],
  );
  for (const { chunk, readings } of chunks) {
    const counting = withoutVoided(readings, [
      ...timeline.voided,
      ...(await loadDoubts(sql, id, chunk.from, chunk.to)),
    ]);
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
