import { hasChecksum, pack } from '@cw/core/readings/codec';
import type { Connections } from '../database/connections';
import { allButFailing } from '../database/isolation';
import { groupBy, type Sql } from '../database/sql';
import { chunksAfter, failuresOf, NOTHING_DONE, rewritingChunks, soundChunks } from './chunks';
import type { ChunkKey, Failure, Outcome } from './chunks';

const CHUNKS_AT_ONCE = 100;

export async function checksumsAreMissing(sql: Sql): Promise<boolean> {
  return (await sql.query('SELECT FROM checksum_progress')).length > 0;
}

/**
 * Goes on through the chunks, and gives a checksum to those of format 1. One that disagrees with its summary gets none,
 * which would only vouch for the damage.
 */
export function addChecksums(database: Connections): Promise<Outcome> {
  return rewritingChunks(database, async (sql) => {
    const [reached] = await sql.query<ChunkKey | undefined>('DELETE FROM checksum_progress RETURNING *');
    const chunks = reached ? await chunksAfter(sql, reached, CHUNKS_AT_ONCE) : [];
    if (chunks.length === 0) return NOTHING_DONE;
    const { coupling, from, id } = chunks[chunks.length - 1];
    await sql.query('INSERT INTO checksum_progress VALUES ($1, $2, $3)', [coupling, from, id]);

    const byCoupling = groupBy(
      chunks.filter(({ data }) => !hasChecksum(data)),
      (chunk) => chunk.coupling,
    );
    const damaged = new Map<string, Failure>();
    const failed = await allButFailing(sql, [...byCoupling.keys()], async (some) => {
      for (const { chunk, readings } of soundChunks(
        some.flatMap((key) => byCoupling.get(key)!),
        damaged,
      )) {
        const update = 'UPDATE chunks SET data = $4 WHERE coupling = $1 AND "from" = $2 AND id = $3';
        await sql.query(update, [chunk.coupling, chunk.from, chunk.id, pack(readings)]);
      }
    });
    return { worked: true, failures: failuresOf(damaged, failed) };
  });
}
