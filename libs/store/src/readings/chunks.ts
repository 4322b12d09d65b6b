import type { Readings } from '@cw/core/readings/readings';
import { DAY, type Micros } from '@cw/core/time';
import type { Connections } from '../database/connections';
import type { Sql } from '../database/sql';
import { repack } from './repack';
import { CHUNK_COLUMNS, unpackChunk, type StoredChunk } from './stored-bytes';

/** A chunk with fewer rows costs too much in overhead, and is merged with its neighbours. */
export const SMALL_ROWS = 1024;
export const CHUNK_LOCK = 72707370;
const LOCK_NOT_AVAILABLE = '55P03';

/** What one coupling's share of a task came to. It names the chunk if the rest of the coupling is sound. */
export interface Failure {
  coupling: number;
  chunkId?: string;
  error: Error;
}

/** What a task leaves alone for now, because it failed a moment ago. */
export interface Skipped {
  couplings: number[];
  chunkIds: string[];
}

/** One step of a task. */
export interface Outcome {
  /** There may be more to do. */
  worked: boolean;
  failures: Failure[];
}

export const NOTHING_DONE: Outcome = { worked: false, failures: [] };

export interface ChunkKey {
  coupling: number;
  from: Micros;
  id: string;
}

export type ChunkRow = StoredChunk & ChunkKey;

/** The chunks that can be read, each with its readings. The others are noted in `damaged`, by their id. */
export function* soundChunks(
  chunks: ChunkRow[],
  damaged: Map<string, Failure>,
): Generator<{ chunk: ChunkRow; readings: Readings }> {
  for (const chunk of chunks) {
    let readings: Readings;
    try {
      readings = unpackChunk(chunk);
    } catch (error) {
      damaged.set(chunk.id, { coupling: chunk.coupling, chunkId: chunk.id, error: error as Error });
      continue;
    }
    yield { chunk, readings };
  }
}

export function failuresOf(damaged: Map<unknown, Failure>, failed: Map<number, Error>): Failure[] {
  return [...damaged.values(), ...[...failed].map(([coupling, error]) => ({ coupling, error }))];
}

/**
 * One task rewrites chunks at a time, in the order of asking: their timers fall due together, so one that gave up at
 * once might never get its turn. Nothing is done if the turn does not come, as behind a frozen process.
 */
export async function rewritingChunks(database: Connections, work: (sql: Sql) => Promise<Outcome>): Promise<Outcome> {
  try {
    return await database.transaction(async (sql) => {
      await sql.query("SET LOCAL lock_timeout = '5s'");
      await sql.query(`SELECT pg_advisory_xact_lock(${CHUNK_LOCK})`);
      return work(sql);
    });
  } catch (error) {
    if ((error as { code?: string }).code === LOCK_NOT_AVAILABLE) return NOTHING_DONE;
    throw error;
  }
}

/** Stores these couplings' readings as chunks. With `looseSince` null, they count as merged. */
export async function insertChunks(
  sql: Sql,
  couplings: number[],
  readingsOf: (coupling: number) => Readings[],
  looseSince: Micros | null,
): Promise<void> {
  const { chunks, data } = repack(couplings, readingsOf);
  await sql.query(
    `INSERT INTO chunks (coupling, "from", "to", rows, summary, data, "looseSince")
     SELECT coupling, "from", "to", rows, summary, substring($2::bytea FROM start + 1 FOR size),
       CASE WHEN $3::float8 IS NULL THEN NULL WHEN rows < ${SMALL_ROWS} THEN $3 ELSE (
         SELECT $3 FROM chunks c WHERE c.coupling = n.coupling AND c."from" > n."from" - ${DAY}
           AND c."from" <= n."to" AND c."to" >= n."from" LIMIT 1) END
     FROM json_to_recordset($1) n (coupling int, "from" float8, "to" float8, rows int, summary float8[], start int, size int)`,
    [chunks, data, looseSince],
  );
}

export async function deleteChunks(sql: Sql, chunks: ChunkKey[]): Promise<void> {
  await sql.query(
    `DELETE FROM chunks c USING unnest($1::int[], $2::float8[], $3::bigint[]) gone (coupling, "from", id)
     WHERE (c.coupling, c."from", c.id) = (gone.coupling, gone."from", gone.id)`,
    [chunks.map(({ coupling }) => coupling), chunks.map(({ from }) => from), chunks.map(({ id }) => id)],
  );
}

/** The next chunks in the order of the table's key. */
export function chunksAfter(sql: Sql, { coupling, from, id }: ChunkKey, count: number): Promise<ChunkRow[]> {
  return sql.query(
    `SELECT coupling, id, ${CHUNK_COLUMNS} FROM chunks WHERE (coupling, "from", id) > ($1, $2, $3)
     ORDER BY coupling, "from", id LIMIT ${count}`,
    [coupling, from, id],
  );
}
