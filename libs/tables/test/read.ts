import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { countValues } from '@cw/core/readings/counts';
import { BAD, merge } from '@cw/core/readings/readings';
import { SIGNALS } from '@cw/core/readings/signals';
import { parseIso, toIso } from '@cw/core/time';
import { parseMapping, readReadingsFile } from '../src/readings';

export const NOW = parseIso('2026-12-01T00:00:00Z');

let folder;
let files = 0;
beforeAll(() => {
  folder = mkdtempSync(join(tmpdir(), 'tables-test-'));
});
afterAll(() => rmSync(folder, { recursive: true }));

/** Writes text or bytes to a file without an extension, and gives its path. */
export function saved(content) {
  const path = join(folder, String(files++));
  writeFileSync(path, content);
  return path;
}

/** Reads a file for the coupling mill-1 or, with `couplings`, for those. */
export async function readPath(path, query = {}, timezone = 'UTC', couplings = undefined) {
  const blocks = [];
  const options = {
    now: NOW,
    mapping: parseMapping(query),
    coupling: couplings ? undefined : { id: 'mill-1', timezone },
    findCouplings: async (ids) => (couplings ?? [{ id: 'mill-2', timezone }]).filter(({ id }) => ids.includes(id)),
  };
  const account = await readReadingsFile(path, options, async (block) => void blocks.push(block));
  return {
    account,
    blocks,
    readings: merge(blocks.map(({ readings }) => readings)),
    accepted: blocks.reduce((sum, { readings }) => sum + countValues(readings).readings, 0),
    errors: blocks.flatMap(({ errors }) => errors),
  };
}

/** Readings as a gateway would send them. */
export function itemsOf(readings) {
  return readings.times.map((time, row) => {
    const values = SIGNALS.map((signal, number) => [signal, readings.columns[number]?.[row] ?? NaN])
      .filter(([, value]) => !Number.isNaN(value))
      .map(([signal, value]) => [signal, value === BAD ? 'bad' : signal === 'disengaged' ? value === 1 : value]);
    return { ts: toIso(time), ...Object.fromEntries(values) };
  });
}

/** What a file's content comes to. */
export async function read(content, query = {}, defaultTimezone = undefined) {
  const { readings, accepted, errors } = await readPath(saved(content), query, defaultTimezone);
  return { items: itemsOf(readings), accepted, errors };
}
