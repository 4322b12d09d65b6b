import { ByteWriter } from '@cw/core/readings/bytes';
import { writeReadings } from '@cw/core/readings/codec';
import { lastTime, merge, pieces, rowAfter, slice, type Readings } from '@cw/core/readings/readings';
import { summarise } from '@cw/core/readings/trend';
import { DAY } from '@cw/core/time';

const CHUNK_ROWS = 4096;

export interface Repacked {
  /** JSON: for each chunk its coupling, from, to, rows and summary, and its start and size in `data`. */
  chunks: string;
  data: Buffer;
}

/** Makes chunks of these couplings' readings. Only one coupling's are unpacked at a time. */
export function repack(couplings: number[], readingsOf: (coupling: number) => Readings[]): Repacked {
  const chunks: string[] = [];
  const writer = new ByteWriter(256 * 1024);
  for (const coupling of couplings) {
    for (const chunk of cutIntoChunks(merge(readingsOf(coupling)))) {
      const start = writer.length;
      writeReadings(writer, chunk);
      const [from, to, rows] = [chunk.times[0], lastTime(chunk), chunk.times.length];
      chunks.push(
        JSON.stringify({ coupling, from, to, rows, summary: summarise(chunk), start, size: writer.length - start }),
      );
    }
  }
  return { chunks: `[${chunks.join()}]`, data: writer.bytes() };
}

/** No chunk crosses midnight UTC, so a reader need look back only one day for chunks that reach a given time. */
export function* cutIntoChunks(readings: Readings): Generator<Readings> {
  const { times } = readings;
  for (let start = 0, end: number; start < times.length; start = end) {
    end = rowAfter(readings, (Math.floor(times[start] / DAY) + 1) * DAY - 1);
    const rows = end - start;
    const day = rows === times.length ? readings : slice(readings, start, end);
    yield* pieces(day, Math.ceil(rows / Math.ceil(rows / CHUNK_ROWS)));
  }
}
