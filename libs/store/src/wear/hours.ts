import { hoursTouched, WearHours, type Hours, type WearPoint } from '@cw/core/analytics/wear/hours';
import { withoutVoided, type VoidedRange } from '@cw/core/engine/timeline';
import { RangeSweep } from '@cw/core/readings/range-sweep';
import { lastTime, series } from '@cw/core/readings/readings';
import { DAY, type Micros } from '@cw/core/time';
import { isDeepStrictEqual } from 'node:util';
import type { Sql } from '../database/sql';
import { loadDoubts } from '../findings/doubts';
import { END, scanReadings } from '../readings/reading-store';
import { unpackPart } from '../readings/stored-bytes';

/** Chunks are written one transaction at a time, so every chunk that appears later has a higher id. */
export interface Progress {
  unitFrom: Micros;
  chunkId: number;
  voids: number;
  /** The first and the last time of each doubted range. */
  doubts: Micros[];
}

export interface WearHistory {
  /** All of the unit's, oldest first. */
  hours: WearPoint[];
  /** It differs from the stored hours by more than further readings in the newest one. */
  isNews: boolean;
  /** What the stored hours lack: the stretches that were read again, and the hours found in them. */
  update: { stretches: Hours[]; hours: WearPoint[]; progress: Progress };
}

type Stretch = { from: Micros; to: Micros };

/** Reading the hours between costs less than a query for each of more stretches than this. */
const MAX_STRETCHES = 16;

/** The wear of the unit installed at `unitFrom`, up to date. Reads only the readings that the stored hours may lack. */
export async function readWearHistory(
  sql: Sql,
  { id, key }: { id: string; key: number },
  unitFrom: Micros,
  signal?: AbortSignal,
): Promise<WearHistory> {
  const stored = await storedHours(sql, id, unitFrom);
  const arrived = await arrivedSince(sql, key, stored?.chunkId ?? 0);
  const voids = await sql.query<VoidedRange>(
    `SELECT signal, "from", "to" FROM voids WHERE "couplingId" = $1 AND signal = 'wearMm'`,
    [id],
  );
  // Voids may commit out of order, so their ids do not say which one is new.
  const changed = voids.length === stored?.voids ? arrived.stretches : [...arrived.stretches, ...voids];
  const doubts = (await loadDoubts(sql, id, unitFrom)).filter((range) => range.signal === 'wearMm');
  const doubtTimes = doubts.flatMap(({ from, to }) => [from, to]);
  const stretches = stored
    ? fewer(hoursTouched([...changed, ...differing(stored.doubts ?? [], doubtTimes)]))
    : [{ from: 0, until: END }];
  const leftOut = new RangeSweep([...voids, ...doubts]);

  const reduced = new WearHours();
  for (const { from, until } of stretches) {
    for await (const { readings } of scanReadings(sql, key, Math.max(from, unitFrom) - 1, until - 1)) {
      signal?.throwIfAborted();
      if (readings.times.length === 0) continue;
      reduced.add(withoutVoided(readings, leftOut.touching(readings.times[0], lastTime(readings))));
    }
  }
  const fresh = reduced.finish();
  const before = stored?.hours ?? [];
  const kept = before.filter(({ at }) => !stretches.some(({ from, until }) => at >= from && at < until));
  const hours = kept.concat(fresh).sort((a, b) => a.at - b.at);
  return {
    hours,
    isNews: hours.length !== before.length || !isDeepStrictEqual(hours.slice(0, -1), before.slice(0, -1)),
    update: {
      stretches,
      hours: fresh,
      progress: { unitFrom, chunkId: arrived.chunkId, voids: voids.length, doubts: doubtTimes },
    },
  };
}

/** Store `progress` in the same transaction. */
export async function saveWearHours(sql: Sql, id: string, { stretches, hours }: WearHistory['update']): Promise<void> {
  await sql.query(
    `DELETE FROM wear_hours USING json_to_recordset($2::json) s ("from" float8, until float8)
     WHERE "couplingId" = $1 AND at >= s."from" AND at < s.until`,
    [id, JSON.stringify(stretches)],
  );
  await sql.query(
    `INSERT INTO wear_hours ("couplingId", at, "wearMm", readings)
     SELECT $1, * FROM json_to_recordset($2::json) h (at float8, "wearMm" float8, readings int)`,
    [id, JSON.stringify(hours)],
  );
}

async function storedHours(
  sql: Sql,
  id: string,
  unitFrom: Micros,
): Promise<(Progress & { hours: WearPoint[] | null }) | undefined> {
  const [stored] = await sql.query<Progress & { hours: WearPoint[] | null }>(
    `SELECT "unitFrom", "chunkId", voids, doubts,
       (SELECT json_agg(h ORDER BY at) FROM (SELECT at, "wearMm", readings FROM wear_hours WHERE "couplingId" = $1) h) AS hours
     FROM wear_watches WHERE "couplingId" = $1 AND "unitFrom" = $2`,
    [id, unitFrom],
  );
  return stored;
}

/** In one statement, because compaction moves readings from the journal to chunks. */
async function arrivedSince(
  sql: Sql,
  key: number,
  chunkId: number,
): Promise<{ stretches: Stretch[]; chunkId: number }> {
  const rows = await sql.query<Stretch & { id: number; data: Buffer | null }>(
    `SELECT max(id)::float8 AS id, min("from") AS "from", max("to") AS "to", NULL AS data
     FROM chunks WHERE coupling = $1 AND id > $2 GROUP BY floor("from" / ${DAY})
     UNION ALL SELECT 0, at, at, substring(data FROM offsets[place] + 1 FOR offsets[place + 1] - offsets[place])
     FROM journal, unnest(array_positions(couplings, $1)) place`,
    [key, chunkId],
  );
  const stretches = rows.flatMap(({ from, to, data }) => {
    if (!data) return { from, to };
    const { times } = series(unpackPart({ at: from, data }), 'wearMm');
    return times.length > 0 ? { from: times[0], to: times[times.length - 1] } : [];
  });
  return { stretches, chunkId: rows.reduce((highest, row) => Math.max(highest, row.id), chunkId) };
}

/** The ranges that are in only one of two lists: doubts come, move and are withdrawn. */
function differing(before: Micros[], now: Micros[]): Stretch[] {
  const [was, is] = [before, now].map((times) => {
    const ranges = times.flatMap((from, index) => (index % 2 === 0 ? { from, to: times[index + 1] } : []));
    return new Map(ranges.map((range) => [`${range.from} ${range.to}`, range]));
  });
  return [...was, ...is].filter(([key]) => was.has(key) !== is.has(key)).map(([, range]) => range);
}

function fewer(stretches: Hours[]): Hours[] {
  if (stretches.length <= MAX_STRETCHES) return stretches;
  return [{ from: stretches[0].from, until: stretches[stretches.length - 1].until }];
}
