import type { Readings } from '@cw/core/readings/readings';
import { SECOND, type Micros } from '@cw/core/time';
import type { Connections } from '../database/connections';
import { allButFailing } from '../database/isolation';
import type { Sql } from '../database/sql';
import { failuresOf, insertChunks, NOTHING_DONE, rewritingChunks, type Failure, type Outcome } from './chunks';
import { unpackPart, type StoredPart } from './stored-bytes';

/** The journal is emptied when it is this old or this large: every read of a coupling looks through all of it. */
const JOURNAL_AGE = 30 * SECOND;
const JOURNAL_BYTES = 4 * 1024 * 1024;
const JOURNAL_ENTRIES = 5000;
/** Of one coupling, unpacked at once. After an import the whole journal is one coupling's, and unpacks to 100 MB. */
const BYTES_AT_ONCE = 64 * 1024;
const RETRY_AFTER = 60 * SECOND;

/** Packed readings, one part after another: part n is of `couplings[n]`, from `offsets[n]` up to `offsets[n + 1]`. */
export interface JournalEntry {
  id: number;
  at: Micros;
  couplings: number[];
  offsets: number[];
  data: Buffer;
}

export const ENTRY_COLUMNS = 'id::float8, at, to_json(couplings) AS couplings, to_json(offsets) AS offsets, data';

export function partOf({ at, offsets, data }: JournalEntry, place: number): StoredPart {
  return { at, data: data.subarray(offsets[place], offsets[place + 1]) };
}

/**
 * Moves the oldest journal entries into chunks, if the journal is due or `all` is set. What cannot be moved stays in the
 * journal as an entry of its own, where readers still find it, and is tried again later.
 */
export function emptyJournal(database: Connections, now: Micros, all = false): Promise<Outcome> {
  return rewritingChunks(database, async (sql) => {
    const entries = await sql.query<JournalEntry & { again: boolean }>(
      `WITH oldest AS (
         SELECT id, at, sum(octet_length(data)) OVER (ORDER BY id) - octet_length(data) AS before
         FROM journal WHERE "setAsideAt" IS NULL OR "setAsideAt" < $3 ORDER BY id LIMIT ${JOURNAL_ENTRIES})
       DELETE FROM journal
       WHERE id IN (SELECT id FROM oldest WHERE before < ${JOURNAL_BYTES})
         AND (SELECT $2 OR min(at) < $1 OR max(before) >= ${JOURNAL_BYTES} OR count(*) = ${JOURNAL_ENTRIES} FROM oldest)
       RETURNING ${ENTRY_COLUMNS}, "setAsideAt" IS NOT NULL AS again`,
      [now - JOURNAL_AGE, all, now - RETRY_AFTER],
    );
    if (entries.length === 0) return NOTHING_DONE;
    entries.sort((a, b) => a.id - b.id);
    const failures = await moveIntoChunks(sql, entries, now);

    const lastEntry = new Map<number, number>();
    for (const { id, couplings, again } of entries) if (!again) for (const key of couplings) lastEntry.set(key, id);
    // A status that is still behind may have been lost with its process. Unless it catches up, the sweep has it rebuilt.
    // This is outside the transaction, so that no commit waits for it. After a rollback it has only been careful.
    await database.query(
      `UPDATE statuses SET "staleSince" = $3 WHERE "couplingId" IN (
         SELECT s."couplingId" FROM unnest($1::int[], $2::float8[]) moved (key, entry)
         JOIN couplings c USING (key) JOIN statuses s ON s."couplingId" = c.id
         WHERE s."journalId" < entry AND s."staleSince" IS NULL FOR NO KEY UPDATE OF s SKIP LOCKED)`,
      [[...lastEntry.keys()], [...lastEntry.values()], all ? 0 : now],
    );
    return { worked: true, failures };
  });
}

async function moveIntoChunks(sql: Sql, entries: JournalEntry[], now: Micros): Promise<Failure[]> {
  // Two numbers for each of a coupling's parts: there may be too many parts to afford an object each.
  const places = new Map<number, number[]>();
  entries.forEach(({ couplings }, index) =>
    couplings.forEach((key, place) => places.get(key)?.push(index, place) ?? places.set(key, [index, place])),
  );
  const eachPart = <Result>(
    coupling: number,
    take: (entry: JournalEntry, place: number) => Result | undefined,
    own = places.get(coupling)!,
  ): Result[] => {
    const results: Result[] = [];
    for (let at = 0; at < own.length; at += 2) {
      const result = take(entries[own[at]], own[at + 1]);
      if (result) results.push(result);
    }
    return results;
  };

  const damaged = new Map<string, Failure & { part: StoredPart }>();
  const read = (entry: JournalEntry, place: number): Readings | undefined => {
    try {
      return unpackPart(partOf(entry, place));
    } catch (error) {
      const failure = { coupling: entry.couplings[place], error: error as Error, part: partOf(entry, place) };
      damaged.set(`${entry.id} ${place}`, failure);
      return undefined;
    }
  };
  const failed = await allButFailing(sql, [...places.keys()], async (some) => {
    const shares = new Map(some.map((coupling) => [coupling, sharesOf(places.get(coupling)!, entries)]));
    for (let turn = 0; ; turn++) {
      const left = some.filter((coupling) => turn < shares.get(coupling)!.length);
      if (left.length === 0) return;
      await insertChunks(sql, left, (coupling) => eachPart(coupling, read, shares.get(coupling)![turn]), now);
    }
  });

  for (const { coupling, part } of damaged.values()) await setAside(sql, coupling, [part], now);
  for (const coupling of failed.keys()) {
    const sound = eachPart(coupling, (entry, place) =>
      damaged.has(`${entry.id} ${place}`) ? undefined : partOf(entry, place),
    );
    if (sound.length > 0) await setAside(sql, coupling, sound, now);
  }
  return failuresOf(damaged, failed).map(({ coupling, error }) => ({ coupling, error }));
}

/** Cuts the places of one coupling's parts into runs of about BYTES_AT_ONCE. */
function sharesOf(places: number[], entries: JournalEntry[]): number[][] {
  const shares: number[][] = [];
  let [start, bytes] = [0, 0];
  for (let at = 0; at < places.length; at += 2) {
    if (bytes >= BYTES_AT_ONCE) {
      shares.push(places.slice(start, at));
      [start, bytes] = [at, 0];
    }
    const { offsets } = entries[places[at]];
    bytes += offsets[places[at + 1] + 1] - offsets[places[at + 1]];
  }
  return start === 0 ? [places] : [...shares, places.slice(start)];
}

/** Makes a journal entry of some parts of one coupling. */
async function setAside(sql: Sql, coupling: number, parts: StoredPart[], now: Micros): Promise<void> {
  const offsets = [0];
  for (const { data } of parts) offsets.push(offsets[offsets.length - 1] + data.length);
  await sql.query('INSERT INTO journal (at, couplings, offsets, data, "setAsideAt") VALUES ($1, $2, $3, $4, $5)', [
    parts[0].at,
    parts.map(() => coupling),
    offsets,
    Buffer.concat(parts.map(({ data }) => data)),
    now,
  ]);
}
