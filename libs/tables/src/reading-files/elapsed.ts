import { InvalidInput } from '@cw/core/invalid-input';
import { type Micros, SECOND } from '@cw/core/time';
import { parseClock } from '../cells/clocks';
import { DateOrderSurvey } from '../cells/date-order';
import { DecimalSurvey } from '../cells/decimal-mark';
import { endings, keyOf, statedUnit } from '../cells/headings';
import { parseEither } from '../cells/numbers';
import { isWrittenDate, parseStamp } from '../cells/stamps';
import { type Cell, lineOf, quoted, type Row, textOf } from '../sheets/sheet';
import type { Columns } from './columns';
import type { Mapping } from './mapping';
import { isClockText, type TimeColumns } from './time-columns';

/** How a column that counts from the start of a recording turns into times. */
export interface Elapsed {
  /** As written, and as if that were UTC. */
  start: Micros;
  /** Absent where the start is a wall clock's. */
  offset?: Micros;
  /** The time since the start; NaN if the cell holds none. */
  since(cell: Cell): Micros;
  /** For the answer. */
  note: string;
}

const UNITS: [name: string, spellings: RegExp, micros: Micros][] = [
  ['s', /^(s|secs?|seconds?|sek|sekunden?)$/i, SECOND],
  ['ms', /^(ms|msecs?|milliseconds?)$/i, 1000],
  ['us', /^([uµμ]s|microseconds?)$/i, 1],
  ['ns', /^ns$/i, 0.001],
  ['min', /^(min|minutes?|minuten)$/i, 60 * SECOND],
  ['h', /^(h|hours?|std|stunden)$/i, 3600 * SECOND],
];
export const ELAPSED_UNITS = UNITS.map(([name]) => name);

/** The serial dates of the years 2000 to 2099, and the first epoch that is no count of seconds. */
const SERIALS = [36_526, 73_051];
const FIRST_EPOCH = 9e8;
const START =
  /^(?!.*(end|stop))(.*(start|beginn?|trigger).*|t0|(recording|measurement|acquisition)?(date|datum|time|zeit|uhrzeit|dateandtime|datetime|datumzeit|datumuhrzeit)|recorded(at|on)?)$/;

/** The unit of time that a column's heading or a row under it states. */
export function elapsedUnitOf({ headings, under }: Columns, column: number): string | undefined {
  const { unit, name } = headings[column];
  const below = under.map(({ cells }) => statedUnit(textOf(cells[column])));
  const stated = [unit, ...below, ...endings(name).map(({ ending }) => ending), name];
  return stated.flatMap((text) => UNITS.find(([, spellings]) => spellings.test(text ?? ''))?.[0] ?? [])[0];
}

/** What a line like `Start time: 13.03.2026 10:00` or LabVIEW's `Date  2026/03/13` gives. */
function startIn(row: Row, { table }: Columns): { says: boolean; cells: Cell[] } | undefined {
  const [first, ...rest] = row.cells.filter((cell) => cell !== '');
  const [, label, inFirst] = /^[#/\s]*(t0|\D*?)[\s:=]*((?<!t)\d.*)?$/i.exec(textOf(first).slice(0, 200)) ?? [];
  if (label === undefined || !START.test(keyOf(label.replace(/[[(].*[\])]/, '')))) return undefined;
  // Between commas, the fraction of 10:00:00,250 stands in the next cell.
  const cells = [...(inFirst ? [inFirst] : []), ...rest];
  const isCut = table.delimiter === ',' && /:\d\d:\d\d$/.test(textOf(cells[0])) && /^\d+$/.test(textOf(cells[1]));
  return { says: /start|begin|trigger|t0/i.test(label), cells: isCut ? [`${cells[0]}.${cells[1]}`] : cells };
}

/** Whether a row below the header gives a recording another start. */
export function isStartLine(row: Row, columns: Columns): boolean {
  return !!startIn(row, columns)?.cells.some((cell) => isWrittenDate(cell) || isClockText(cell));
}

/** The start that the lines above the header give. The last counts: LabVIEW dates the file first, then the data. */
function startAbove(columns: Columns): { text: string; row: number } | undefined {
  const lines = columns.table.above.flatMap((row) => {
    const line = startIn(row, columns);
    return line ? { ...line, row: row.number, isTrigger: /trigger/i.test(lineOf(row)) } : [];
  });
  const choices = [lines.filter(({ says, isTrigger }) => says && !isTrigger), lines];
  for (const chosen of choices) {
    const dated = chosen.findLast(({ cells }) => cells.some(isWrittenDate));
    const date = dated?.cells.find(isWrittenDate);
    if (!dated || date === undefined) continue;
    if (parseStamp(date)?.clock) return { text: textOf(date), row: dated.row };
    const clock = [dated, ...chosen.toReversed()].flatMap(({ cells }) => cells.filter(isClockText))[0];
    if (clock !== undefined) return { text: `${textOf(date)} ${textOf(clock).replace(/^.*T/, '')}`, row: dated.row };
  }
  return undefined;
}

function parseStart(text: string, row: number, { dateOrder }: Mapping): Pick<Elapsed, 'start' | 'offset'> {
  // A plus sign in a query string arrives as a space.
  const stamp = parseStamp(text.replace(/(T[\d:.]+) (\d\d:?\d\d)$/, '$1+$2'));
  const dates = new DateOrderSurvey(dateOrder);
  if (stamp) dates.see(stamp.date, row, 'start', text);
  const start = (stamp?.date[dates.settle()] ?? NaN) + (stamp?.clock?.sinceMidnight ?? NaN);
  if (!Number.isNaN(start) && !stamp?.date.serial) return { start, offset: stamp?.clock?.offset };
  throw new InvalidInput('start', `start ${quoted(text)} is not a date with a time, like 2026-03-02T10:15:00Z.`);
}

/** Where no unit is stated, a sample rate above the header tells it: the column may even count samples. */
function unitByRate({ table }: Columns, step: number): Micros | undefined {
  const line = table.above.map(lineOf).find((text) => /sampl\w* ?(rate|freq)|abtast(rate|freq)|messrate/i.test(text));
  const hertz = parseEither(/\d[\d.,]*/.exec(line ?? '')?.[0] ?? '') * (/khz|ks\/s/i.test(line ?? '') ? 1000 : 1);
  const period = SECOND / hertz;
  return [SECOND, 1000, 1, ...(step === 1 ? [period] : [])].find((each) => Math.abs((step * each) / period - 1) < 0.1);
}

function numberReader(columns: Columns, column: number, { decimal }: Mapping): (cell: Cell) => number {
  const decimals = new DecimalSurvey(decimal, columns.table.delimiter);
  for (const { cells, number } of columns.rows) {
    decimals.see(columns.nameOf(column), cells[column] ?? '', number);
    cells.forEach((cell, at) => decimals.witness(at, cell));
  }
  const read = decimals.reader(columns.nameOf(column));
  return (cell) => (typeof cell === 'string' ? read(cell) : typeof cell === 'number' ? cell : NaN);
}

/** `00:00:01.250` or `125:00:00`, or a spreadsheet's duration. */
function duration(cell: Cell): Micros {
  if (typeof cell === 'object' && cell.format === 'date') return Math.round(cell.value * 86_400_000) * 1000;
  const [, hours = '0', minutes, seconds] = /^(?:(\d+):)?(\d+):(\d\d(?:[.,]\d+)?)$/.exec(textOf(cell)) ?? [];
  if (/^\d+:\d\d$/.test(textOf(cell))) return NaN;
  return Math.round(((+hours * 60 + +minutes) * 60 + Number(seconds?.replace(',', '.'))) * SECOND);
}

/** Undefined if the column holds dates. Refuses elapsed times whose start neither the file nor the mapping gives. */
export function findElapsed(columns: Columns, { stamp, clock }: TimeColumns, mapping: Mapping): Elapsed | undefined {
  const cells = clock === undefined ? columns.sample(stamp) : [];
  const name = columns.nameOf(stamp);
  const mostly = (test: (cell: Cell) => boolean): boolean => cells.filter(test).length > cells.length / 2;
  const figure = (cell: Cell): number => (typeof cell === 'object' ? NaN : parseEither(String(cell)));
  const unit = mapping.timeUnit ?? elapsedUnitOf(columns, stamp);
  const isCount = (count: number): boolean =>
    mapping.start !== undefined
      ? !Number.isNaN(count)
      : count < SERIALS[0] ||
        (count < FIRST_EPOCH && (!!unit || count > SERIALS[1]) && !(count >= 2e7 && count < 2.1e7 && !unit));
  const isDuration = mostly((cell) => (isClockText(cell) || !isWrittenDate(cell)) && duration(cell) >= 0);
  if (!isDuration && !mostly((cell) => isCount(figure(cell)))) {
    if (mapping.start === undefined) return undefined;
    throw new InvalidInput('start', `Column ${quoted(name)} holds no elapsed times. Leave out start, or set ts=NAME.`);
  }

  const read = isDuration ? duration : numberReader(columns, stamp, mapping);
  const counts = cells.map(read).filter((count) => !Number.isNaN(count));
  const found = mapping.start === undefined ? startAbove(columns) : { text: mapping.start, row: 0 };
  const first = columns.rows.find(({ cells: row }) => row[stamp] === cells[0])?.number;
  // Times of day, as opposed to durations, do not begin at zero.
  const isTimeOfDay = isDuration && counts[0] >= 60 * SECOND && parseClock(cells[0]) !== undefined;
  if (!found) {
    throw new InvalidInput(
      'ts',
      `Row ${first}, column ${quoted(name)}: ${quoted(cells[0])} is not a time with a date, and the file gives no start ` +
        'of the recording. Set start to the time of the first row, as in start=2026-03-02T10:15:00Z. ' +
        'Or name the right column with ts=NAME, or with date=NAME and time=NAME.',
    );
  }
  const begin = parseStart(found.text, found.row, mapping);
  const stated = UNITS.find(([known]) => known === unit)?.[2];
  const each = isDuration ? 1 : (stated ?? unitByRate(columns, counts[1] - counts[0]) ?? SECOND);
  const startsAtFirstRow = mapping.start !== undefined || isTimeOfDay || keyOf(name).startsWith('xvalue');
  const zero = startsAtFirstRow ? counts[0] : 0;
  if (isTimeOfDay && mapping.start === undefined) begin.start += counts[0] - (begin.start % (86_400 * SECOND));
  const counted = isDuration ? 'the time' : `steps of ${each / SECOND} s`;
  const assumed = isDuration || stated || each !== SECOND ? '' : ' The file states no unit; unit.ts sets another.';
  return {
    ...begin,
    since: (cell) => Math.round((read(cell) - zero) * each),
    note: `Column ${quoted(name)} counts ${counted} since ${found.text}.${assumed}`,
  };
}
