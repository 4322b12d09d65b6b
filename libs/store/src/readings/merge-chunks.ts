import type { Readings } from '@cw/core/readings/readings';
import { DAY, SECOND, type Micros } from '@cw/core/time';
import type { Connections } from '../database/connections';
import { allButFailing } from '../database/isolation';
import { groupBy } from '../database/sql';
import { deleteChunks, failuresOf, insertChunks, rewritingChunks, SMALL_ROWS, soundChunks } from './chunks';
import type { ChunkRow, Failure, Outcome, Skipped } from './chunks';
import { CHUNK_COLUMNS } from './stored-bytes';

const MERGE_AT_LOOSE_CHUNKS = 16;
const MERGE_AFTER = 900 * SECOND;
const MERGE_COUPLINGS = 200;
const MERGE_CHUNKS_EACH = 64;

/** Merges the small and the overlapping chunks of some couplings. A damaged chunk stays as it is. */
export function mergeChunks(database: Connections, now: Micros, skipped: Skipped): Promise<Outcome> {
  return rewritingChunks(database, async (sql) => {
    const rows = await sql.query<ChunkRow>(
      `WITH due AS (
         SELECT coupling FROM chunks WHERE "looseSince" IS NOT NULL AND coupling <> ALL ($2) AND id <> ALL ($3)
         GROUP BY coupling HAVING count(*) >= ${MERGE_AT_LOOSE_CHUNKS} OR min("looseSince") < $1 LIMIT ${MERGE_COUPLINGS}),
       loose AS (
         SELECT c.* FROM due, LATERAL (
           SELECT coupling, id, "from", "to", rows FROM chunks
           WHERE coupling = due.coupling AND "looseSince" IS NOT NULL AND id <> ALL ($3)
           ORDER BY "looseSince" LIMIT ${MERGE_CHUNKS_EACH}) c),
       bounded AS (
         SELECT * FROM (SELECT *, sum(rows) OVER (ORDER BY coupling, id) - rows AS before FROM loose) l WHERE before < 500000),
       days AS (
         SELECT coupling, floor("from" / ${DAY}) * ${DAY} AS day, array_agg(id) AS ids
         FROM bounded GROUP BY 1, 2)
       SELECT c.coupling, c.id, ${CHUNK_COLUMNS} FROM chunks c, days d
       WHERE c.coupling = d.coupling AND c."from" >= d.day AND c."from" < d.day + ${DAY} AND NOT c.thinned AND c.id <> ALL ($3)
         AND (c.id = ANY (d.ids) OR (c."looseSince" IS NULL AND (c.rows < ${SMALL_ROWS} OR EXISTS (
           SELECT FROM bounded l WHERE l.coupling = c.coupling AND l."from" <= c."to" AND l."to" >= c."from"))))`,
      [now - MERGE_AFTER, skipped.couplings, skipped.chunkIds],
    );
    const byCoupling = groupBy(rows, (row) => row.coupling);
    const damaged = new Map<string, Failure>();
    const readingsOf = (coupling: number): Readings[] =>
      [...soundChunks(byCoupling.get(coupling)!, damaged)].map(({ readings }) => readings);
    const failed = await allButFailing(sql, [...byCoupling.keys()], async (some) => {
      await insertChunks(sql, some, readingsOf, null);
      await deleteChunks(
        sql,
        some.flatMap((key) => byCoupling.get(key)!).filter(({ id }) => !damaged.has(id)),
      );
    });
    return { worked: rows.length > 0, failures: failuresOf(damaged, failed) };
  });
}
