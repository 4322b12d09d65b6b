import { UnreadableData } from '@cw/core/readings/bytes';
import { firstTime, hasChecksum, unpack } from '@cw/core/readings/codec';
import { lastTime, type Readings } from '@cw/core/readings/readings';
import { summarise, type Summary } from '@cw/core/readings/trend';
import { toIso, type Micros } from '@cw/core/time';

/** A row of `chunks`. Only one without a checksum needs its summary. */
export interface StoredChunk {
  from: Micros;
  to: Micros;
  rows: number;
  thinned: boolean;
  summary: Summary | null;
  data: Buffer;
}

/** Selects a `StoredChunk`. */
export const CHUNK_COLUMNS = `"from", "to", rows, thinned,
  CASE WHEN substring(data FOR 1) = '\\x01' THEN summary END AS summary, data`;

/** One coupling's share of a commit, in the journal, or of an upload, in the inbox. It was stored `at` that time. */
export interface StoredPart {
  at: Micros;
  data: Buffer;
}

/** Stored readings that cannot be read. */
export class DamagedReadings extends UnreadableData {
  constructor(
    /** Such as "from … to …". */
    readonly stretch: string,
    readonly fault: string,
  ) {
    super(`The stored readings ${stretch} are damaged (${fault}). Run "coupling-watch verify".`);
  }
}

export function unpackChunk(chunk: StoredChunk): Readings {
  try {
    const readings = unpack(chunk.data);
    if (!agreesWithRow(readings, chunk)) throw new UnreadableData('they are not what their row says of them');
    return readings;
  } catch (error) {
    throw named(error, `from ${toIso(chunk.from)} to ${toIso(chunk.to)}`);
  }
}

export function unpackPart({ at, data }: StoredPart): Readings {
  return readPart(at, () => unpack(data));
}

export function firstTimeOfPart({ at, data }: StoredPart): Micros {
  return readPart(at, () => firstTime(data));
}

/** The times of a damaged part are unknown, so it is named by its arrival. */
function readPart<Result>(at: Micros, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    throw named(error, `that arrived at ${toIso(at)}`);
  }
}

function named(error: unknown, stretch: string): unknown {
  return error instanceof UnreadableData ? new DamagedReadings(stretch, error.message) : error;
}

/** For a chunk without a checksum, the sums in its summary do that job nearly as well. */
function agreesWithRow(readings: Readings, { from, to, rows, thinned, summary, data }: StoredChunk): boolean {
  const { times } = readings;
  if (times.length !== rows) return false;
  if (thinned) return rows === 0 || (times[0] >= from && lastTime(readings) <= to);
  if (times[0] !== from || lastTime(readings) !== to) return false;
  return hasChecksum(data) || JSON.stringify(summarise(readings)) === JSON.stringify(summary);
}
