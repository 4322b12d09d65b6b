import { InvalidInput } from '@cw/core/invalid-input';
import { SIGNALS } from '@cw/core/readings/signals';
import { keyOf, named, parseHeading } from '../cells/headings';
import { parseEither } from '../cells/numbers';
import { isWrittenDate } from '../cells/stamps';
import { type Cell, lineOf, type Row } from '../sheets/sheet';
import { misfit, type Table, withRows } from '../sheets/table';
import { LEAVE_OUT, type Mapping } from './mapping';
import { COUPLING_NAMES } from './routing';
import { namesMachine } from './series';
import { signalsMentioned } from './signal-columns';
import { namesTime } from './time-columns';
import { unitIn } from './unit-places';

/** The date in a heading like `15.01.2026` or `Wear 15.01.2026 [mm]`. */
function dateIn(text: string): string | undefined {
  if (text.length > 100) return undefined;
  const { name } = parseHeading(text);
  return [name, name.replace(/^\D+/, '')].find(isWrittenDate);
}

/** Whether a row heads a sheet with a row for each coupling and a column for each date. */
export function isDateHeader(names: string[], { couplingColumn }: Mapping): boolean {
  const first = names.findIndex(dateIn);
  const headings = names.slice(0, Math.max(0, first)).map(parseHeading);
  if (first < 1 || names.some((name) => !Number.isNaN(parseEither(name)))) return false;
  if (couplingColumn !== undefined) return named(couplingColumn, headings).length > 0;
  const isCorner = first === 1 && names[0] === '' && names.filter(dateIn).length > 1;
  return (
    isCorner || headings.some((heading) => namesMachine(heading) || ['id', ...COUPLING_NAMES].includes(heading.key))
  );
}

export function hasDateColumns({ header }: Table, mapping: Mapping): boolean {
  return !header.numbered && !namesTime(header.names.map(parseHeading), mapping) && isDateHeader(header.names, mapping);
}

/** The mapping for the table that `byDate` makes. `allWear`: every coupling in the sheet has a wear limit. */
export function mappingByDate({ above, header }: Table, mapping: Mapping, allWear: boolean): Mapping {
  const mentioned = signalsMentioned([...above.map(lineOf), ...header.names].map(keyOf).join(' '));
  const signal =
    mapping.signal ??
    (mentioned.length === 1 ? mentioned[0] : mentioned.length === 0 && allWear ? 'wearMm' : undefined);
  if (!signal) {
    throw new InvalidInput(
      'signal',
      `The file has a column for each date in row ${header.number}, but does not say what was measured. ` +
        `Set signal to one of: ${SIGNALS.join(', ')}.`,
    );
  }
  const signals = Object.fromEntries(SIGNALS.map((name) => [name, name === signal ? 'Value' : LEAVE_OUT]));
  return { ...mapping, ts: 'Date', signals };
}

/** The sheet as a table with a row for each filled cell: the other columns, then `Date` and `Value`. */
export function byDate(table: Table): Table {
  const { names } = table.header;
  const dates = names.flatMap((name, column) => (dateIn(name) ? { column, date: dateIn(name)! } : []));
  const others = [...names.keys()].filter((column) => !dateIn(names[column]));
  const unitRow = table.sample.slice(0, 1).find(({ cells }) => dates.some(({ column }) => unitIn(cells[column])));
  const units = dates.map(({ column }) => unitIn(names[column]) ?? unitIn(unitRow?.cells[column]) ?? '');
  const added = ['Date', 'Value', ...(units.some(Boolean) ? ['Value unit'] : [])];
  const spread = (row: Row): Row[] => {
    const { number, cells } = row;
    if (number === unitRow?.number || (number > table.header.number && names.every((name, at) => name === cells[at])))
      return [];
    const problem = misfit(row, table);
    const own: Cell[] = others.map((column) => cells[column] ?? '');
    return dates.flatMap(({ column, date }, at) => {
      if ((cells[column] ?? '') === '') return [];
      return { number, problem, cells: [...own, date, cells[column], units[at]].slice(0, own.length + added.length) };
    });
  };
  const header = { ...table.header, names: [...others.map((column) => names[column]), ...added] };
  // The lines above no longer stand over their columns.
  const above = table.above.map((row) => ({ ...row, cells: [lineOf(row)] }));
  const spreadOut = withRows(table, () => (rows) => rows.flatMap(spread));
  return { ...spreadOut, header, above, sample: spreadOut.sample.slice(0, 1000) };
}
