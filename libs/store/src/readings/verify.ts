import type { Principal } from '@cw/core/access/roles';
import type { Micros } from '@cw/core/time';
import { audit } from '../audit/write-audit';
import type { Database } from '../database/database';
import { sqlOf, type Sql } from '../database/sql';
import { addToInbox } from '../inbox/inbox';
import { keepPastAsItIs } from '../judging/judging';
import { CHUNK_LOCK, chunksAfter, type ChunkKey, type ChunkRow } from './chunks';
import { ENTRY_COLUMNS, partOf, type JournalEntry } from './empty-journal';
import { DamagedReadings, unpackChunk, unpackPart, type StoredPart } from './stored-bytes';

const CHUNKS_AT_ONCE = 200;
const ENTRIES_AT_ONCE = 20;
const BEFORE_ALL: ChunkKey = { coupling: 0, from: 0, id: '0' };

export interface Damage extends Pick<DamagedReadings, 'stretch' | 'fault'> {
  /** The coupling's key. */
  coupling: number;
  /** Unknown outside a chunk. */
  rows?: number;
  data: Buffer;
  place: { chunk: ChunkKey } | { inboxId: string } | { entryId: number };
}

/**
 * Reads all stored readings, while the service runs or not. They move from the inbox to the journal to chunks, and are
 * looked for in that order, so that none slips past.
 */
export async function findDamage(sql: Sql): Promise<{ readings: number; damage: Damage[] }> {
  const found = { readings: 0, damage: [] as Damage[] };
  const check = (read: () => { times: Micros[] }, what: Omit<Damage, 'stretch' | 'fault'>): void => {
    try {
      found.readings += read().times.length;
    } catch (error) {
      if (!(error instanceof DamagedReadings)) throw error;
      found.damage.push({ ...what, stretch: error.stretch, fault: error.fault });
    }
  };
  for await (const upload of uploads(sql))
    check(() => unpackPart(upload), { coupling: upload.key, data: upload.data, place: { inboxId: upload.id } });
  for await (const entry of entries(sql)) {
    entry.couplings.forEach((coupling, index) => {
      const part = partOf(entry, index);
      check(() => unpackPart(part), { coupling, data: part.data, place: { entryId: entry.id } });
    });
  }
  for await (const chunk of inPages<ChunkRow>((last) => chunksAfter(sql, last ?? BEFORE_ALL, CHUNKS_AT_ONCE))) {
    const { coupling, rows, data } = chunk;
    check(() => unpackChunk(chunk), { coupling, rows, data, place: { chunk } });
  }
  return found;
}

async function* inPages<Row>(pageAfter: (last?: Row) => Promise<Row[]>): AsyncGenerator<Row> {
  for (let page = await pageAfter(); page.length > 0; page = await pageAfter(page.at(-1))) yield* page;
}

function uploads(sql: Sql): AsyncGenerator<StoredPart & { id: string; key: number }> {
  return inPages((last) =>
    sql.query(
      `SELECT i.id, c.key, i."createdAt" AS at, i.readings AS data FROM inbox i JOIN couplings c ON c.id = i."couplingId"
       WHERE i.readings IS NOT NULL AND i.id > $1 ORDER BY i.id LIMIT ${ENTRIES_AT_ONCE}`,
      [last?.id ?? ''],
    ),
  );
}

/** Up to the newest entry at the start: a busy journal has no end. */
async function* entries(sql: Sql): AsyncGenerator<JournalEntry> {
  const [{ newest }] = await sql.query<{ newest: string | null }>('SELECT max(id) AS newest FROM journal');
  yield* inPages<JournalEntry>((last) =>
    sql.query(
      `SELECT ${ENTRY_COLUMNS} FROM journal WHERE id > $1 AND (id <= $2 OR "setAsideAt" IS NOT NULL)
       ORDER BY journal.id LIMIT ${ENTRIES_AT_ONCE}`,
      [last?.id ?? 0, newest],
    ),
  );
}

/** Deletes these damaged readings, and tells the coupling's analysis. False if they were mended or moved meanwhile. */
export function discard(database: Database, damage: Damage, caller: Principal, now: Micros): Promise<boolean> {
  return database.change(async (transaction) => {
    const sql = sqlOf(transaction);
    await sql.query(`SELECT pg_advisory_xact_lock(${CHUNK_LOCK})::text`);
    if (!(await remove(sql, damage))) return false;
    const { stretch, fault, rows } = damage;
    const coupling = await transaction.coupling.findFirst({ where: { key: damage.coupling } });
    const about = {
      target: coupling?.id ?? `number ${damage.coupling}`,
      couplingId: coupling?.id,
      site: coupling?.site,
    };
    await audit(transaction, caller, now, {
      action: 'readings.discarded',
      ...about,
      details: { stretch, fault, rows },
    });
    if (!coupling) return true;
    await keepPastAsItIs(sql, coupling.id);
    await addToInbox(transaction, [{ couplingId: coupling.id }], now);
    return true;
  });
}

async function remove(sql: Sql, { coupling, data, place }: Damage): Promise<boolean> {
  const changed = async (statement: string, values: unknown[]): Promise<boolean> =>
    (await sql.query(`${statement} RETURNING 1`, values)).length > 0;
  if ('inboxId' in place)
    return changed('UPDATE inbox SET readings = NULL WHERE id = $1 AND readings = $2', [place.inboxId, data]);
  if ('chunk' in place) {
    const { from, id } = place.chunk;
    return changed('DELETE FROM chunks WHERE coupling = $1 AND "from" = $2 AND id = $3::text::bigint AND data = $4', [
      coupling,
      from,
      id,
      data,
    ]);
  }
  // Compaction may have given the part an entry of its own since.
  const holding = await sql.query<JournalEntry>(
    `SELECT ${ENTRY_COLUMNS} FROM journal WHERE id = $1::float8 OR ("setAsideAt" IS NOT NULL AND $2 = ANY (couplings))`,
    [place.entryId, coupling],
  );
  for (const entry of holding) {
    const parts = entry.couplings.map((key, index) => ({ key, data: Buffer.from(partOf(entry, index).data) }));
    const gone = parts.findIndex((part) => part.key === coupling && part.data.equals(data));
    if (gone < 0) continue;
    const kept = parts.toSpliced(gone, 1);
    const offsets = [0];
    for (const part of kept) offsets.push(offsets[offsets.length - 1] + part.data.length);
    return changed('UPDATE journal SET couplings = $2, offsets = $3, data = $4 WHERE id = $1::float8', [
      entry.id,
      kept.map(({ key }) => key),
      offsets,
      Buffer.concat(kept.map((part) => part.data)),
    ]);
  }
  return false;
}
