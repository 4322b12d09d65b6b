import { InvalidInput } from '@cw/core/invalid-input';
import { countValues } from '@cw/core/readings/counts';
import type { Readings } from '@cw/core/readings/readings';
import type { Micros } from '@cw/core/time';
import { MAX_FILE_BYTES } from './limits';
import { accountOf, type FileAccount } from './reading-files/account';
import { blocksOf, type RowError, Tally } from './reading-files/blocks';
import { Columns } from './reading-files/columns';
import { byDate, hasDateColumns, mappingByDate } from './reading-files/date-columns';
import { findLayout, recognise, requireTable } from './reading-files/layout';
import type { Mapping } from './reading-files/mapping';
import { oldestFirst } from './reading-files/oldest-first';
import {
  COUPLING_NAMES,
  type FindCouplings,
  findFilters,
  findNamedCouplings,
  type KnownCoupling,
} from './reading-files/routing';
import { type Plan, survey } from './reading-files/survey';
import { quoted } from './sheets/sheet';
import { findTable, type Table } from './sheets/table';
import { openFile } from './sheets/table-file';

export { MAX_COLUMNS, MAX_FILE_BYTES, MAX_ROW_CHARS, MAX_XLSX_EXPANDED_BYTES, TooLarge } from './limits';
export { counted, type FileAccount } from './reading-files/account';
export { type Mapping, MAPPING_OPTIONS, parseMapping } from './reading-files/mapping';
export type { FindCouplings, KnownCoupling } from './reading-files/routing';

export interface ReadingsFileOptions {
  now: Micros;
  mapping: Mapping;
  /** The coupling that the file is for. Without it, a column names each row's. */
  coupling?: KnownCoupling;
  findCouplings: FindCouplings;
}

export interface ReadingsBlock {
  coupling: string;
  /** May be empty. Values that the file marks as invalid are BAD. */
  readings: Readings;
  /** The rows that were left out, whole or in part. */
  errors: RowError[];
  /** From 0 to 1; 1 in the last block. */
  progress: number;
}

/** A file whose rows all name another coupling was most likely sent to the wrong one. */
async function refuseOtherCoupling(
  { soleNames, layout }: Plan,
  { id }: KnownCoupling,
  find: FindCouplings,
): Promise<void> {
  const { columns } = layout;
  const other = soleNames.find(
    ({ column, name }) => name !== id && COUPLING_NAMES.includes(columns.headings[column].key),
  );
  if (!other || (await find([other.name])).length === 0) return;
  const heading = columns.nameOf(other.column);
  throw new InvalidInput(
    'ignore',
    `Column ${quoted(heading)} says that the file is for the coupling ${quoted(other.name)}, not for ${id}. ` +
      `Import it there, or set ignore=${heading}.`,
  );
}

async function planFor(
  found: Table,
  { now, mapping: given, coupling, findCouplings }: ReadingsFileOptions,
): Promise<Plan> {
  requireTable(found);
  const isByDate = hasDateColumns(found, given);
  const columns = new Columns(isByDate ? byDate(found) : found, given);
  const filters = findFilters(columns, given);
  const named = coupling
    ? { couplings: [coupling], column: undefined }
    : await findNamedCouplings(columns, given, findCouplings);
  columns.claim(named.column, 'coupling');
  if (coupling && given.couplingColumn !== undefined) {
    filters.push({ column: columns.one('couplingColumn', given.couplingColumn), value: coupling.id });
    columns.claim(filters.at(-1)?.column, 'coupling');
  }
  if (!isByDate && given.signal) {
    throw new InvalidInput(
      'signal',
      `signal is for a sheet with a column for each date. Here, set ${given.signal}=NAME.`,
    );
  }
  const mapping = isByDate
    ? mappingByDate(
        found,
        given,
        named.couplings.every(({ wears }) => wears),
      )
    : given;
  const plan = await survey({ layout: findLayout(columns, mapping), routing: { ...named, filters }, mapping, now });
  if (coupling) await refuseOtherCoupling(plan, coupling, findCouplings);
  return plan;
}

/**
 * Reads a file in blocks, each coupling's oldest first, in flat memory. The whole file is checked before the first
 * block: InvalidInput (an ambiguity, a missing column) and TooLarge come then or never, so nothing is half imported.
 */
export async function readReadingsFile(
  path: string,
  options: ReadingsFileOptions,
  take: (block: ReadingsBlock) => Promise<void>,
): Promise<FileAccount> {
  const { mapping, now } = options;
  const file = await openFile(path, { sheet: mapping.sheet, maxBytes: MAX_FILE_BYTES });
  try {
    const table = await findTable(file, { ...mapping, recognise: (names) => recognise(names, mapping) });
    const plan = await planFor(table, options);
    const [times, ...others] = plan.times.flat();
    const tally = new Tally();
    const blocks = blocksOf(plan, now, tally);
    let valuesKept = 0;
    for await (const block of times.oldestFirst && others.length === 0 ? blocks : oldestFirst(blocks)) {
      const { good, bad } = countValues(block.readings);
      valuesKept += good + bad;
      await take({ ...block, coupling: plan.routing.couplings[block.coupling].id });
    }
    return accountOf(plan, tally, valuesKept);
  } finally {
    await file.close();
  }
}
