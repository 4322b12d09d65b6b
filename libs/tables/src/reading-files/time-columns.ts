import { InvalidInput } from '@cw/core/invalid-input';
import { DAY, type Micros } from '@cw/core/time';
import { parseClock } from '../cells/clocks';
import { type Heading, named } from '../cells/headings';
import { isNoValue, parseEither } from '../cells/numbers';
import { isWrittenDate, parseStamp, type Stamp } from '../cells/stamps';
import { type Cell, listed, quoted, type Row, textOf } from '../sheets/sheet';
import { columnList } from '../sheets/table';
import type { Columns } from './columns';
import type { Elapsed } from './elapsed';
import type { Mapping } from './mapping';

/** A column that counts hours, or milliseconds, on top of the time. */
export interface TimePart {
  column: number;
  each: Micros;
  /** Its values stay below this. */
  limit: number;
}

export interface TimeColumns {
  stamp: number;
  /** The time of day, where it stands apart from the date. */
  clock?: number;
  parts?: TimePart[];
  /** Times like 06:00-14:00 are shifts, which count from their beginning. */
  shifts?: boolean;
  /** The rows are days apart, so one whose time of day was left empty still has its date. */
  clockOptional?: boolean;
  /** The column counts from the start of a recording. */
  elapsed?: Elapsed;
}

const name = (words: string): RegExp => new RegExp(`^(utc|local)?(${words})(utc|gmt|local|iso|ces?t|mes?z)?$`);
const STAMP = name('timestamp|datetime|dateandtime|timestring|zeitstempel|datumzeit|datumuhrzeit|epoch|unixtime');
const CLOCK = name('time|timeofday|zeit|uhrzeit');
const DATE = name('date|datum');
const ELAPSED =
  /^(xvalue|t|(elapsed|relative?|rel)(time)?|timeelapsed|messzeit|seconds|sekunden|time|zeit)(in)?(s|sec|ms|us|min)?$/;
/** The surest first. */
const TIME_NAMES = [
  /^ts$/,
  STAMP,
  /^(ts|timestamp|epoch)(utc|s|ms|us|ns)$/,
  CLOCK,
  DATE,
  /^(messdatum|prüfdatum|zeitpunkt|sourcetimestamp|eventtime|tstamp)$/,
  ELAPSED,
];

export const SHIFT = /(?<![\d:T])(\d\d?)[:.](\d\d)(?: *uhr)?( *(?:[-–]|bis|to) *)(\d\d?)[:.](\d\d)(?: *uhr)?$/i;

/** The heading without the number that tells it from its twins: `Time.1`, `t2`. */
export function stemOf({ key }: Heading): string {
  return key.replace(/\d+/g, '');
}

export function isTimeName({ key }: Heading): boolean {
  return TIME_NAMES.some((pattern) => pattern.test(key));
}

/** What is left of a name like `M1 Time` without its word for the time. Undefined if it has no such word. */
export function ownerOfTime({ key }: Heading): string | undefined {
  const owner = key.replace(/timestamp|datetime|zeitstempel|uhrzeit|time|zeit|datum|date/, '');
  return owner === key ? undefined : owner;
}

function matching(pattern: RegExp, headings: readonly Heading[]): number[] {
  return headings.flatMap(({ key }, index) => (pattern.test(key) ? [index] : []));
}

export function namesTime(headings: readonly Heading[], mapping: Mapping): boolean {
  const wanted = mapping.ts ?? mapping.date ?? mapping.time;
  if (wanted !== undefined) return named(wanted, headings).length > 0;
  // A lone t is too weak to mark a row as the header.
  return headings.some((heading) => isTimeName(heading) && (heading.key !== 't' || heading.unit !== undefined));
}

/** Whether these are the times of one signal each: named alike, with other columns between them. */
function alternate(found: number[], { headings }: Columns): boolean {
  return found.every(
    (column, at) => at === 0 || (column > found[at - 1] + 1 && headings[column].text === headings[found[0]].text),
  );
}

function unmappedColumn(columns: Columns, valueColumns: number[]): number {
  const { headings, table, free } = columns;
  const isFree = (column: number): boolean => free.includes(column);
  const named = TIME_NAMES.map((pattern) => matching(pattern, headings).filter(isFree)).find(
    ({ length }) => length > 0,
  );
  const dated = free.filter((column) => columns.sample(column).some(isWrittenDate));
  const isFor = (column: number, owner = ownerOfTime(headings[column])): boolean =>
    !!owner && valueColumns.some((value) => headings[value].key.startsWith(owner));
  const unnamed = dated.filter((column) => table.header.numbered || /^(unnamed\d*)?$/.test(headings[column].key));
  const isWeak = named !== undefined && headings[named[0]].key === 't' && unnamed.length > 0;
  const found =
    (isWeak ? undefined : named) ??
    (unnamed.length > 0 ? unnamed : dated.filter((column) => isFor(column)).slice(0, 1));
  if (found.length > 0 && alternate(found, columns)) return found[0];
  const problem =
    found.length === 0
      ? 'No column is named like a time (ts, timestamp, time, date).'
      : `The columns ${listed(found.map((column) => columns.nameOf(column)))} could each be the time.`;
  const hasNoHeader = !table.header.numbered && table.header.names.some((text) => /^[-+]?\d/.test(text));
  throw new InvalidInput(
    'ts',
    `${problem} Name it with ts=NAME, or with date=NAME and time=NAME. ${columnList(table)}` +
      (hasNoHeader ? ' If the file has no header, set header=none and name the columns by number, as in ts=1.' : ''),
  );
}

export function isClockText(cell: Cell): boolean {
  if (typeof cell === 'string' && SHIFT.exec(cell)?.index === 0) return true;
  return (typeof cell === 'object' ? cell.format === 'date' : /:|uhr/i.test(String(cell))) && !!parseClock(cell);
}

function pairUp(columns: Columns, mapping: Mapping, valueColumns: number[]): TimeColumns {
  const { headings, table } = columns;
  const [ts, date, time] = (['ts', 'date', 'time'] as const).map((option) => {
    const wanted = mapping[option];
    if (wanted === undefined) return undefined;
    const found = columns.all(wanted);
    return found.length > 1 && alternate(found, columns) ? found[0] : columns.one(option, wanted);
  });
  const first = ts ?? date ?? time ?? unmappedColumn(columns, valueColumns);
  const holds = (column: number, test: (cell: Cell) => unknown): boolean =>
    table.sample.some(({ cells }) => cells[column] !== undefined && test(cells[column]));
  const others = (pattern: RegExp): number[] => matching(pattern, headings).filter((column) => column !== first);
  const isClock = (cell: Cell): unknown => parseClock(cell) ?? isClockText(cell);

  if (time !== undefined && time !== first) return { stamp: first, clock: time };
  if (mapping.start !== undefined) return { stamp: first };
  if (holds(first, isClock) || columns.sample(first).length === 0) {
    const stamp = date ?? others(DATE)[0];
    if (stamp !== undefined && stamp !== first) return { stamp, clock: first };
  }
  if (holds(first, (cell) => parseStamp(cell)?.clock?.sinceMidnight)) return { stamp: first };
  const clocks = columns.free.filter((column) => column !== first && holds(column, isClockText));
  // Beside a date, a time of day may have no heading, or that of the shift.
  const beside = clocks.find(
    (column) => column === first + 1 && (table.header.numbered || /^(|shift|schicht)$/.test(headings[column].key)),
  );
  const clock = others(CLOCK).find((column) => holds(column, isClock)) ?? beside;
  if (clock !== undefined || clocks.length === 0) return { stamp: first, clock };
  throw new InvalidInput(
    'time',
    `Column ${quoted(columns.nameOf(first))} holds dates alone, and ${quoted(columns.nameOf(clocks[0]))} looks like ` +
      'a time of day. Name the column of the time with time=NAME.',
  );
}

/** The columns that give a row's time. A column of bare dates or bare times of day is paired with its other half. */
export function findTimeColumns(columns: Columns, mapping: Mapping, valueColumns: number[]): TimeColumns {
  const time = pairUp(columns, mapping, valueColumns);
  columns.claim(time.stamp, 'time');
  columns.claim(time.clock, 'time');
  return time;
}

/** In CSV, a date that was merged over the rows of its day stands in the first. It holds while the clock goes on. */
export function dateCarrier({ stamp, clock = stamp }: TimeColumns): (rows: Row[]) => Row[] {
  let last: Cell[] | undefined;
  const sinceMidnight = (cell: Cell = ''): Micros => parseClock(withoutShiftEnd(cell))?.sinceMidnight ?? NaN;
  return (rows) =>
    rows.map((row) => {
      if ((row.cells[stamp] ?? '') !== '') return ((last = row.cells), row);
      if (!last || !(sinceMidnight(row.cells[clock]) >= sinceMidnight(last[clock]))) return ((last = undefined), row);
      last = Object.assign([...row.cells], { [stamp]: last[stamp] });
      return { ...row, cells: last };
    });
}

function withoutShiftEnd(cell: Cell): Cell {
  return typeof cell === 'string' ? cell.replace(SHIFT, '$1:$2') : cell;
}

function withParts({ date, clock }: Stamp, cells: readonly Cell[], parts: TimePart[]): Stamp | undefined {
  let sinceMidnight = clock?.sinceMidnight ?? 0;
  for (const { column, each, limit } of parts) {
    const count = parseEither(textOf(cells[column]) || '0');
    if (!(count >= 0 && count < limit)) return undefined;
    sinceMidnight += Math.round(count * each);
  }
  return { date, clock: { sinceMidnight, offset: clock?.offset } };
}

export function stampOf(cells: readonly Cell[], time: TimeColumns): Stamp | undefined {
  const { stamp, clock, parts, shifts } = time;
  let found = parseStamp(shifts ? withoutShiftEnd(cells[stamp] ?? '') : (cells[stamp] ?? ''));
  if (found && clock !== undefined) {
    const cell = shifts ? withoutShiftEnd(cells[clock] ?? '') : (cells[clock] ?? '');
    const timeOfDay = parseClock(cell) ?? parseStamp(cell)?.clock;
    if (timeOfDay && timeOfDay.sinceMidnight <= DAY) found = { date: found.date, clock: timeOfDay };
    else if (!time.clockOptional || !isNoValue(cell)) return undefined;
  }
  return found && parts ? withParts(found, cells, parts) : found;
}
