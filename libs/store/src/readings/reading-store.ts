import { between, lastTime, merge, type Readings } from '@cw/core/readings/readings';
import { DAY, type Micros } from '@cw/core/time';
import { setImmediate as yieldToOthers } from 'node:timers/promises';
import { groupBy, type Sql } from '../database/sql';
import {
  CHUNK_COLUMNS,
  firstTimeOfPart,
  unpackChunk,
  unpackPart,
  type StoredChunk,
  type StoredPart,
} from './stored-bytes';

/** Later than any reading. */
export const END: Micros = Number.MAX_SAFE_INTEGER;
const PAGE_CHUNKS = 8;
/** A millisecond or two of unpacking or merging, after which live readings get their turn. */
const ROWS_AT_A_STRETCH = 2000;

/** Up to this many couplings, it pays to pass over the journal entries that have none of them. */
const FEW = 8;

/** Compaction moves readings from the journal to chunks, so a reader must take both in one statement. */
const JOURNAL_PART = 'substring(data FROM offsets[place] + 1 FOR offsets[place + 1] - offsets[place])';

export const JOURNAL_PARTS_OF_ONE = `SELECT at, ${JOURNAL_PART} AS data FROM journal, unnest(array_positions(couplings, $1::int)) place`;

/** A chunk has no `at`, and a part of the journal nothing but that and its data. */
type Stored = StoredChunk & { at: Micros | null };
const NO_CHUNK = 'NULL::float8, NULL::float8, NULL::int, NULL::boolean, NULL::float8[]';

function isPart(stored: Stored): stored is Stored & StoredPart {
  return stored.at !== null;
}

/** For each coupling key, all its readings later than `after`. For short stretches. */
export async function readingsAfter(
  sql: Sql,
  starts: { key: number; after: Micros }[],
): Promise<Map<number, Readings>> {
  const rows = await sql.query<Stored & { coupling: number }>(
    `SELECT coupling, NULL::float8 AS at, ${CHUNK_COLUMNS} FROM unnest($1::int[], $2::float8[]) start (key, after)
     JOIN chunks ON coupling = key AND "from" > after - ${DAY} AND "to" > after
     UNION ALL
     SELECT part.coupling, at, ${NO_CHUNK}, ${JOURNAL_PART} FROM journal, unnest(couplings) WITH ORDINALITY part (coupling, nth),
       LATERAL (SELECT nth::int AS place) p
     WHERE ${starts.length <= FEW ? 'couplings && $1 AND' : ''} part.coupling = ANY ($1)`,
    [starts.map(({ key }) => key), starts.map(({ after }) => after)],
  );
  const parts = groupBy(rows, (row) => row.coupling);
  const later = (key: number, after: Micros): Readings =>
    merge((parts.get(key) ?? []).map((row) => between(isPart(row) ? unpackPart(row) : unpackChunk(row), after, END)));
  return new Map(starts.map(({ key, after }) => [key, later(key, after)]));
}

/**
 * One coupling's readings later than `after`, up to and including `until`: in order, in blocks of bounded size.
 * `giveWay` is awaited between stretches of work.
 */
export async function* scanReadings(
  sql: Sql,
  key: number,
  after: Micros,
  until: Micros,
  giveWay: () => Promise<void> = yieldToOthers,
): AsyncGenerator<{ readings: Readings; until: Micros }> {
  // What is stored by now is in the journal as it was for the first page, or in the chunks as they are for any page.
  let journal: Stored[] | undefined;
  while (after < until) {
    const rows = await sql.query<Stored & { horizon: Micros | null }>(
      `WITH page AS (
         SELECT least($3::float8, (SELECT "from" FROM chunks WHERE coupling = $1 AND "from" > $2
                           ORDER BY "from" OFFSET ${PAGE_CHUNKS} LIMIT 1)) AS horizon)
       SELECT NULL::float8 AS horizon, NULL::float8 AS at, ${CHUNK_COLUMNS} FROM chunks
         WHERE coupling = $1 AND "from" > $2::float8 - ${DAY} AND "to" > $2 AND "from" <= (SELECT horizon FROM page)
       UNION ALL SELECT NULL, at, ${NO_CHUNK}, data FROM (${JOURNAL_PARTS_OF_ONE}) part WHERE $4
       UNION ALL SELECT horizon, NULL, ${NO_CHUNK}, NULL FROM page`,
      [key, after, until, journal === undefined],
    );
    const horizon = rows.find((row) => row.horizon !== null)!.horizon!;
    const parts: Readings[] = [];
    const candidates: Stored[] = [...rows.filter((row) => row.horizon === null), ...(journal ?? [])];
    journal = [];
    let unpacked = ROWS_AT_A_STRETCH;
    for (const stored of candidates) {
      if (unpacked >= ROWS_AT_A_STRETCH) {
        unpacked = 0;
        await giveWay();
      }
      let part: Readings | undefined;
      if (isPart(stored)) {
        if (firstTimeOfPart(stored) <= horizon) part = unpackPart(stored);
        if (!part || lastTime(part) > horizon) journal.push(stored);
      } else part = unpackChunk(stored);
      if (!part) continue;
      parts.push(part);
      unpacked += part.times.length;
    }
    const ends = parts.filter(({ times }) => times.length >= ROWS_AT_A_STRETCH).map(lastTime);
    for (const end of [...ends.filter((time) => time < horizon).sort((a, b) => a - b), horizon]) {
      if (end <= after) continue;
      const reaching = parts.filter((part) => part.times[0] <= end && lastTime(part) > after);
      yield { readings: merge(reaching.map((part) => between(part, after, end))), until: end };
      after = end;
      await giveWay();
    }
  }
}
