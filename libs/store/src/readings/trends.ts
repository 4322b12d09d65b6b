import { withoutVoided, type VoidedRange } from '@cw/core/engine/timeline';
import { RangeSweep } from '@cw/core/readings/range-sweep';
import { lastTime, merge, type Readings } from '@cw/core/readings/readings';
import { Trend, type Summary } from '@cw/core/readings/trend';
import { DAY, type Micros } from '@cw/core/time';
import type { Database } from '../database/database';
import type { Sql } from '../database/sql';
import { cutIntoChunks } from './repack';
import { END, JOURNAL_PARTS_OF_ONE } from './reading-store';
import { CHUNK_COLUMNS, unpackChunk, unpackPart, type StoredChunk, type StoredPart } from './stored-bytes';

const CHUNKS_AT_ONCE = 64;

/** A chunk, or readings that are still in the journal. */
interface Piece {
  from: Micros;
  to: Micros;
  id?: string;
  summary?: Summary;
  thinned?: boolean;
  readings?: Readings;
}

/** Pieces that overlap, and the ranges to leave out of them. */
interface Group {
  pieces: Piece[];
  leftOut: VoidedRange[];
}

export interface TrendRequest {
  /** Without them, the trend runs from the first reading to the last. */
  from?: Micros;
  to?: Micros;
  points: number;
  /** Voided and doubted values. */
  leftOut: VoidedRange[];
}

/** Takes a chunk's summary wherever that gives the same result as its readings. Undefined if there are no readings. */
export function readTrend(
  database: Database,
  key: number,
  { from, to, points, leftOut }: TrendRequest,
): Promise<Trend | undefined> {
  return database.transaction(async (sql) => {
    await sql.query('SET TRANSACTION ISOLATION LEVEL REPEATABLE READ');
    const all = await piecesBetween(sql, key, from ?? 0, to ?? END);
    if (all.length === 0) return undefined;
    const trend = new Trend(
      from ?? all[0].from,
      to ?? all.reduce((last, piece) => Math.max(last, piece.to), 0),
      points,
    );

    // Where retention has taken the readings, the summary is all there is, and counts for the middle of its stretch.
    for (const piece of all)
      if (piece.thinned) trend.addSummary(Math.round((piece.from + piece.to) / 2), piece.summary!);
    const sweep = new RangeSweep(leftOut);
    let toRead: Group[] = [];
    for (const pieces of overlapping(all.filter((piece) => !piece.thinned))) {
      const [{ from: first, summary }] = pieces;
      const last = pieces.reduce((latest, piece) => Math.max(latest, piece.to), first);
      const group = { pieces, leftOut: sweep.touching(first, last) };
      if (pieces.length === 1 && summary && group.leftOut.length === 0 && trend.fitsOneBucket(first, last))
        trend.addSummary(first, summary);
      else if (toRead.push(group) >= CHUNKS_AT_ONCE) {
        await addReadings(sql, key, toRead, trend);
        toRead = [];
      }
    }
    await addReadings(sql, key, toRead, trend);
    return trend;
  });
}

async function piecesBetween(sql: Sql, key: number, from: Micros, to: Micros): Promise<Piece[]> {
  const [{ chunks }] = await sql.query<{ chunks: Piece[] | null }>(
    `SELECT json_agg(c) AS chunks FROM (
       SELECT id::text, "from", "to", summary, thinned FROM chunks
       WHERE coupling = $1 AND "from" > $2::float8 - ${DAY} AND "from" <= $3 AND "to" >= $2) c`,
    [key, from, to],
  );
  const journal = await sql.query<StoredPart>(JOURNAL_PARTS_OF_ONE, [key]);
  const recent = [...cutIntoChunks(merge(journal.map(unpackPart)))]
    .map((readings) => ({ from: readings.times[0], to: lastTime(readings), readings }))
    .filter((piece) => piece.from <= to && piece.to >= from);
  return [...(chunks ?? []), ...recent].sort((a, b) => a.from - b.from);
}

function overlapping(ordered: Piece[]): Piece[][] {
  const groups: Piece[][] = [];
  let reach = -Infinity;
  for (const piece of ordered) {
    if (piece.from > reach) groups.push([]);
    groups[groups.length - 1].push(piece);
    reach = Math.max(reach, piece.to);
  }
  return groups;
}

async function addReadings(sql: Sql, key: number, groups: Group[], trend: Trend): Promise<void> {
  const chunks = groups.flatMap(({ pieces }) => pieces).filter((piece) => piece.id);
  const rows = await sql.query<StoredChunk & { id: string }>(
    `SELECT id, ${CHUNK_COLUMNS} FROM unnest($2::float8[], $3::bigint[]) wanted ("from", id) JOIN chunks USING ("from", id) WHERE coupling = $1`,
    [key, chunks.map((piece) => piece.from), chunks.map((piece) => piece.id)],
  );
  const stored = new Map(rows.map((row) => [row.id, row]));
  for (const { pieces, leftOut } of groups) {
    trend.addReadings(
      withoutVoided(merge(pieces.map((piece) => piece.readings ?? unpackChunk(stored.get(piece.id!)!))), leftOut),
    );
  }
}
