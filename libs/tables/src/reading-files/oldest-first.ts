import { type FileHandle, mkdtemp, open, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { merge, noReadings, pieces, type Readings, rowAfter, slice } from '@cw/core/readings/readings';
import type { Micros } from '@cw/core/time';
import { type Block, BLOCK_READINGS } from './blocks';

/** Enough for a file that lists every signal's tag in turn. Rows in no order at all are sorted only this far. */
const MAX_HELD_READINGS = 15 * BLOCK_READINGS;

interface Parked {
  coupling: number;
  firstTime: Micros;
  position: number;
  bytes: number;
}

async function fetch(file: FileHandle, { position, bytes }: Parked): Promise<Readings> {
  return deserialize((await file.read(Buffer.alloc(bytes), 0, bytes, position)).buffer) as Readings;
}

async function* sortThrough(file: FileHandle, blocks: AsyncIterable<Block>): AsyncGenerator<Block> {
  const parked: Parked[] = [];
  let position = 0;
  // Parking is the quick part of the work: the caller stores or sends what comes after it.
  const parkingShare = 0.1;
  for await (const { coupling, readings, errors, progress } of blocks) {
    if (errors.length > 0) yield { coupling, readings: noReadings(), errors, progress: progress * parkingShare };
    if (readings.times.length === 0) continue;
    const buffer = serialize(readings);
    await file.appendFile(buffer);
    parked.push({ coupling, firstTime: readings.times[0], position, bytes: buffer.length });
    position += buffer.length;
  }
  parked.sort((a, b) => a.coupling - b.coupling || a.firstTime - b.firstTime);
  let held = noReadings();
  for (const [index, block] of parked.entries()) {
    held = merge([held, await fetch(file, block)]);
    const isLast = index === parked.length - 1;
    const { coupling } = block;
    const all = parked[index + 1]?.coupling !== coupling || held.times.length > MAX_HELD_READINGS;
    const ready = all ? held.times.length : rowAfter(held, parked[index + 1].firstTime - 1);
    const progress = parkingShare + (1 - parkingShare) * (index / parked.length);
    const ripe = ready > 0 ? [...pieces(slice(held, 0, ready), BLOCK_READINGS)] : [];
    for (const readings of ripe)
      yield { coupling, readings, errors: [], progress: isLast && readings === ripe.at(-1) ? 1 : progress };
    held = slice(held, ready);
  }
  if (parked.length === 0) yield { coupling: 0, readings: held, errors: [], progress: 1 };
}

/** Puts each coupling's blocks into the order of time, by way of a temporary file so that memory stays flat. Errors come first. */
export async function* oldestFirst(blocks: AsyncIterable<Block>): AsyncGenerator<Block> {
  const folder = await mkdtemp(join(tmpdir(), 'coupling-watch-'));
  let file: FileHandle | undefined;
  try {
    file = await open(join(folder, 'blocks'), 'a+');
    yield* sortThrough(file, blocks);
  } finally {
    await file?.close();
    await rm(folder, { recursive: true, force: true });
  }
}
