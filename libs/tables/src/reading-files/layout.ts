import { InvalidInput } from '@cw/core/invalid-input';
import { firstNamed, type Heading, named, parseHeading } from '../cells/headings';
import { isNoValue, parseEither, parseSwitch } from '../cells/numbers';
import { isRealUnit } from '../cells/unit-text';
import { type Cell, isComment, isTotalLabel, type Row, textOf } from '../sheets/sheet';
import { type Table, withRows } from '../sheets/table';
import type { Columns } from './columns';
import { isDateHeader } from './date-columns';
import { findElapsed } from './elapsed';
import { LEAVE_OUT, type Mapping } from './mapping';
import { findOwnTimes } from './own-times';
import { findQualityColumns, type QualityColumn } from './quality-columns';
import { matchSignals } from './signal-columns';
import { dateCarrier, findTimeColumns, namesTime, stampOf, type TimeColumns } from './time-columns';
import { withTimeDetails } from './time-details';
import { findUnitColumn, unitIn } from './unit-places';
import { type FileZone, findZone } from './zones';

/** The columns of a file that has a row for each tag and time. */
export interface TagColumns {
  tag: number;
  value: number;
  /** WinCC's Time_ms: despite its name, the serial date times a million. */
  serial?: number;
}

/** A column of values, and the columns that say more about them. */
export interface ValueColumn {
  column: number;
  /** Its place in the layout's `times`. */
  time: number;
  unit?: number;
  qualities: QualityColumn[];
}

/** What the top of a file tells. */
export interface Layout {
  table: Table;
  columns: Columns;
  /** One, unless signals have times of their own. */
  times: TimeColumns[];
  values: ValueColumn[];
  zone: FileZone;
  tags?: TagColumns;
}

const TAG = 'varname tagname tag variable signal tagpath itemid item field name series metric'.split(' ');
const VALUE = ['varvalue', 'value', 'val', 'wert', 'messwert', 'realvalue'];
const MAX_ROWS_UNDER_HEADER = 10;

function signalColumns(headings: readonly Heading[], mapping: Mapping): number[] {
  return [...new Set([...matchSignals(headings, mapping).values()].flat())];
}

function has(wanted: string | undefined, usual: string[], headings: readonly Heading[]): boolean {
  return wanted === undefined ? firstNamed(usual, headings) !== undefined : named(wanted, headings).length > 0;
}

/** How well a row serves as the header. */
export function recognise(names: string[], mapping: Mapping): { count: number; enough: boolean } {
  const headings = names.filter(Boolean).map(parseHeading);
  const hasValue = has(mapping.valueColumn, VALUE, headings);
  const values = signalColumns(headings, mapping).length + (hasValue && has(mapping.tagColumn, TAG, headings) ? 2 : 0);
  const hasTime = namesTime(headings, mapping);
  if (!hasTime && isDateHeader(names, mapping)) return { count: 1, enough: true };
  return { count: (values || Number(hasValue)) + Number(hasTime), enough: hasTime && values > 0 };
}

/** The column whose first cells hold a tag that the mapping names, whatever its heading. */
function columnOfMappedTag(columns: Columns, value: number, { signals }: Mapping): number | undefined {
  const wanted = Object.values(signals).filter((name) => name !== LEAVE_OUT);
  const usual = firstNamed(TAG, columns.headings);
  return (usual === undefined ? columns.free : [usual, ...columns.free]).find((column) => {
    const texts = new Set(columns.sample(column).map(textOf));
    const tags = column === value || wanted.length === 0 ? [] : [...texts].map(parseHeading);
    // A tag that is a number could turn up in any column.
    return wanted.some((name) => (column === usual || /\p{L}/u.test(name)) && named(name, tags).length > 0);
  });
}

function findTagColumns(columns: Columns, mapping: Mapping): TagColumns | undefined {
  const { headings } = columns;
  const { tagColumn, valueColumn } = mapping;
  const asked = tagColumn !== undefined || valueColumn !== undefined;
  if (!asked && (!has(undefined, VALUE, headings) || signalColumns(headings, mapping).length > 0)) return undefined;
  const value =
    (valueColumn === undefined ? firstNamed(VALUE, headings) : undefined) ??
    columns.one('valueColumn', valueColumn ?? 'value');
  const found =
    tagColumn === undefined ? (columnOfMappedTag(columns, value, mapping) ?? firstNamed(TAG, headings)) : undefined;
  if (found === undefined && !asked) return undefined;
  const serial = firstNamed(['varname'], headings) === undefined ? undefined : firstNamed(['timems'], headings);
  return { tag: found ?? columns.one('tagColumn', tagColumn ?? 'tagname'), value, serial };
}

/** The rows without a time that follow the header: those that hold no value, and all down to a row of units. */
function rowsUnderHeader({ sample }: Table, time: TimeColumns, valueColumns: number[]): Row[] {
  const isValue = (cell: Cell = ''): boolean =>
    typeof cell !== 'string' ||
    !Number.isNaN(parseEither(cell)) ||
    (cell.length > 1 && parseSwitch(cell) !== undefined);
  const cellsOf = (row: Row): Cell[] => valueColumns.map((column) => row.cells[column] ?? '');
  const hasValue = (row: Row): boolean => {
    // A 1 among units marks a pure number, such as the switch.
    const hasWords = cellsOf(row).some((cell) => !isValue(cell) && !isNoValue(cell));
    return cellsOf(row).some((cell) => isValue(cell) && !(hasWords && textOf(cell) === '1'));
  };
  const rows = sample
    .filter((row) => !isComment(row) || valueColumns.some((column) => column > 0 && row.cells[column]))
    .slice(0, MAX_ROWS_UNDER_HEADER);
  const firstTimed = rows.findIndex(
    ({ cells }) => stampOf(cells, time) || /^([-+.,]+|\d[:.,]?)\d/.test(textOf(cells[time.stamp])),
  );
  const untimed = firstTimed < 0 ? rows.slice(0, 1) : rows.slice(0, firstTimed);
  const firstValue = untimed.findIndex(hasValue);
  const lastUnits = untimed.findLastIndex((row) => !hasValue(row) && cellsOf(row).some((cell) => unitIn(cell)));
  return firstValue < 0 ? untimed : untimed.slice(0, Math.max(firstValue, lastUnits + 1));
}

/** Gives each column its use. What stays free is watched for telling series apart, and named in the answer. */
export function findLayout(columns: Columns, mapping: Mapping): Layout {
  const { table, headings } = columns;
  const tags = findTagColumns(columns, mapping);
  const valueColumns = tags ? [tags.value] : signalColumns(headings, mapping);
  for (const column of valueColumns) columns.claim(column, 'value');
  columns.claim(tags?.tag, 'tag');
  columns.claim(tags?.serial, 'time');

  const main = findTimeColumns(columns, mapping, valueColumns);
  columns.under = rowsUnderHeader(table, main, valueColumns);
  const own = tags ? { times: [main], of: [0] } : findOwnTimes(columns, main, valueColumns);
  const times = own.times.map((time) => {
    const elapsed = findElapsed(columns, time, mapping);
    return elapsed ? { ...time, elapsed } : withTimeDetails(columns, time, mapping);
  });
  const zone = findZone(columns, times[0], mapping);
  const units = valueColumns.map((column) => findUnitColumn(columns, column, mapping, tags !== undefined));
  for (const unit of units) columns.claim(unit, 'unit');
  const qualities = findQualityColumns(columns, valueColumns, mapping);
  const values = valueColumns.map((column, at) => ({
    column,
    time: own.of[at],
    unit: units[at],
    qualities: qualities[at],
  }));
  const carriesDates = times.length === 1 && main.clock !== undefined;
  return { table: carriesDates ? withRows(table, () => dateCarrier(main)) : table, columns, times, values, zone, tags };
}

export function requireTable({ header }: Table): void {
  if (!/^(\[\s*)?\{\s*"|^[[{]$|^<[?!a-z]/i.test(header.names[0])) return;
  throw new InvalidInput('file', 'The file is JSON or markup, not a table. Save the readings as CSV or XLSX.');
}

/** Whether a row without a readable time is a comment, or the top of the file again, as in joined files. */
export function isFurniture(row: Row, { table, columns }: Layout): boolean {
  const repeats = (cells: readonly Cell[]): boolean =>
    cells.every((cell, column) => textOf(cell) === textOf(row.cells[column]));
  const top = [...columns.under, ...table.above];
  return (
    isComment(row) ||
    repeats(table.header.names) ||
    top.some(({ cells }) => cells.length >= row.cells.length && repeats(cells))
  );
}

/** Whether a row sums up others. One that has a time is taken for that only if it says `Total` first. */
export function isTotal({ cells }: Row, { columns }: Layout, hasTime: boolean): boolean {
  if (!hasTime)
    return (
      isTotalLabel(cells.find((cell) => cell !== '')) ||
      cells.some((cell, at) => columns.uses.get(at) === 'time' && isTotalLabel(cell))
    );
  return (
    (columns.uses.get(0) ?? 'coupling') === 'coupling' &&
    /^(sub)?total:?$|^(zwischen|tages)?summe:?$|^gesamt:?$/i.test(textOf(cells[0]))
  );
}

/** Whether a row gives units to the columns of values. */
export function statesUnits({ cells }: Row, { values }: Layout): boolean {
  return values.some(({ column }) => typeof cells[column] === 'string' && isRealUnit(cells[column]));
}
