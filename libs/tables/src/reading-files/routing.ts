import { InvalidInput } from '@cw/core/invalid-input';
import { firstNamed } from '../cells/headings';
import { MAX_COUPLINGS, TooLarge } from '../limits';
import { listed, quoted, type Row, textOf } from '../sheets/sheet';
import { columnList } from '../sheets/table';
import type { Columns } from './columns';
import type { Mapping } from './mapping';

/** A coupling that a file may have readings for. */
export interface KnownCoupling {
  id: string;
  /** For times without an offset, where neither the mapping nor the file names a zone. */
  timezone: string;
  /** It has a wear limit. */
  wears?: boolean;
}

/** Of these ids, the couplings that exist and that the caller may reach. */
export type FindCouplings = (ids: string[]) => Promise<KnownCoupling[]>;

/** Only the rows with this value in this column are read. */
export interface Filter {
  column: number;
  value: string;
}

/** Whose a row is: a coupling's, by its place in `couplings`; another series'; or nobody's, with the reason. */
export type Route = number | typeof OTHER_SERIES | string;
export const OTHER_SERIES = null;

export interface Routing {
  couplings: KnownCoupling[];
  /** The column that names each row's coupling, in a file for many. */
  column?: number;
  filters: Filter[];
}

export const COUPLING_NAMES = ['coupling', 'couplingid', 'kupplung', 'kupplungsid', 'kupplungsnr', 'kupplungsnummer'];
/** Longer text is no id. */
const MAX_ID_CHARS = 100;

export function findFilters(columns: Columns, { only }: Mapping): Filter[] {
  return (only?.split(/;(?=[^;]*=)/) ?? []).map((pair) => {
    const [, name, value] = /^(.+?)=(.+)$/.exec(pair) ?? [];
    if (!name) throw new InvalidInput('only', `only cannot be ${quoted(pair)}. Write it like only=Machine=Mill 1.`);
    const column = columns.one('only', name.trim());
    columns.claim(column, 'series');
    return { column, value: value.trim() };
  });
}

async function columnOfIds(columns: Columns, find: FindCouplings): Promise<number> {
  const named = firstNamed(COUPLING_NAMES, columns.headings);
  if (named !== undefined) return named;
  const texts = columns.free.map((column) => ({
    column,
    ids: columns
      .sample(column)
      .map(textOf)
      .filter((text) => /\p{L}/u.test(text) && text.length <= MAX_ID_CHARS),
  }));
  const known = new Set((await find([...new Set(texts.flatMap(({ ids }) => ids))])).map(({ id }) => id));
  const found = texts.filter(({ ids }) => ids.some((id) => known.has(id))).map(({ column }) => column);
  const column = found.length === 1 ? found[0] : firstNamed(['id'], columns.headings);
  if (column !== undefined) return column;
  throw new InvalidInput(
    'couplingColumn',
    `It is not clear which column names the couplings by their ids. Set couplingColumn=NAME. ${columnList(columns.table)}`,
  );
}

/** Reads a file for many couplings once, to learn which they are. */
export async function findNamedCouplings(
  columns: Columns,
  { couplingColumn }: Mapping,
  find: FindCouplings,
): Promise<{ column: number; couplings: KnownCoupling[] }> {
  const column =
    couplingColumn === undefined ? await columnOfIds(columns, find) : columns.one('couplingColumn', couplingColumn);
  const ids = new Set<string>();
  for await (const { rows } of columns.table.batches()) {
    for (const { cells } of rows) {
      const id = textOf(cells[column]);
      if (id !== '' && id.length <= MAX_ID_CHARS && !ids.has(id)) ids.add(structuredClone(id));
    }
    if (ids.size > MAX_COUPLINGS) throw new TooLarge(`The file names more than ${MAX_COUPLINGS} couplings. Split it.`);
  }
  const couplings = await find([...ids]);
  if (couplings.length > 0) return { column, couplings };
  throw new InvalidInput(
    'couplingColumn',
    `Column ${quoted(columns.nameOf(column))} holds the id of no coupling on your sites: ${listed([...ids], 20) || 'it is empty'}. ` +
      'Add the couplings first, or set couplingColumn=NAME.',
  );
}

export function router({ couplings, column, filters }: Routing, columns: Columns): (row: Row) => Route {
  const places = new Map(couplings.map(({ id }, place) => [id, place]));
  const empty = (at: number): string =>
    `${quoted(columns.nameOf(at))} is empty, so it is not known whose row this is. Fill it in.`;
  return ({ cells }) => {
    for (const filter of filters) {
      const text = textOf(cells[filter.column]);
      if (text !== filter.value) return text === '' ? empty(filter.column) : OTHER_SERIES;
    }
    if (column === undefined) return 0;
    const id = textOf(cells[column]);
    if (id === '') return empty(column);
    return (
      places.get(id) ??
      `${quoted(columns.nameOf(column))}: there is no coupling ${quoted(id)} on your sites. Correct the id, or add the coupling.`
    );
  };
}
