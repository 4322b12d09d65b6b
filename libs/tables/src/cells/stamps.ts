import { DAY, fromEpoch, type Micros } from '@cw/core/time';
import type { Cell } from '../sheets/sheet';
import { type Clock, parseClock } from './clocks';
import { parseEither } from './numbers';
import { serialToWallTime } from './serial-dates';

export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

/** Midnight of a written date under each order, as if in UTC. NaN where that order gives no date. */
export interface WrittenDate extends Record<DateOrder, Micros> {
  /** Written with points, which by custom is day first. */
  dotted?: boolean;
  /** Given as a bare number of days. */
  serial?: boolean;
}

/** A time as a file writes it, before date order and time zone are applied. */
export interface Stamp {
  date: WrittenDate;
  clock?: Clock;
}

/** Serial dates end, and epochs begin, far from any time that a reading can have. */
const LAST_SERIAL = 1e6;
const MAX_STAMP_CHARS = 64;
const MONTHS = 'jan|jän feb mar|mär|mrz apr may|mai jun jul aug sep oct|okt nov dec|dez'
  .split(' ')
  .map((names) => new RegExp(`^(${names})`, 'i'));

/** An optional weekday; the date in three parts, or as 20260302; then whatever follows it. */
const DATE =
  /^(?:(?:mon|tue|wed|thu|fri|sat|sun|mo|di|mi|do|fr|sa|so)[a-z]*\.?,? )?((?:\d{1,4}|\p{L}{3,9})[-/., ]{1,2}(?:\d{1,2}|\p{L}{3,9})[-/., ]{1,2}\d{1,4}\.?|20\d{6})(?:$|(?:[T_-]|,? +|(?<=^\d{8}))(.+))/iu;

function midnight(yearText: string, monthText: string, dayText: string): Micros {
  if ((yearText.length !== 2 && yearText.length !== 4) || dayText.length > 2) return NaN;
  const year = yearText.length === 4 ? +yearText : +yearText + (+yearText < 70 ? 2000 : 1900);
  const month = +monthText || MONTHS.findIndex((names) => names.test(monthText)) + 1;
  const time = Date.UTC(year, month - 1, +dayText);
  const exists = year >= 100 && month >= 1 && month <= 12 && +dayText >= 1 && time < Date.UTC(year, month, 1);
  return exists ? time * 1000 : NaN;
}

function certain(time: Micros): WrittenDate {
  return { dmy: time, mdy: time, ymd: time };
}

function parseDate(text: string): WrittenDate {
  if (/^\d{8}$/.test(text)) return certain(midnight(text.slice(0, 4), text.slice(4, 6), text.slice(6)));
  const [first, second, third] = text.split(/[-/., ]+/);
  if (/^\d{4}$/.test(first)) return certain(midnight(first, second, third));
  if (/^\D/.test(first)) return certain(midnight(third, first, second));
  if (/^\D/.test(second)) return certain(midnight(third, second, first));
  return {
    dmy: midnight(third, second, first),
    mdy: midnight(third, first, second),
    ymd: midnight(first, second, third),
    dotted: text.includes('.'),
  };
}

function fromNumber(value: number, isDate: boolean): Stamp | undefined {
  if (!(value >= (isDate ? 1 : 0) && value < 1e20)) return undefined;
  if (value >= LAST_SERIAL) return { date: certain(0), clock: { sinceMidnight: fromEpoch(value), offset: 0 } };
  const time = serialToWallTime(value);
  const day = Math.floor(time / DAY) * DAY;
  return {
    date: { ...certain(day), serial: !isDate },
    clock: Number.isInteger(value) ? undefined : { sinceMidnight: time - day },
  };
}

/** Row after row has the same date, so the last one is kept. */
let lastDate = { text: '', date: certain(NaN) };

/** The usual row: the date of the row before, T or a space, and a time with colons. */
function onLastDate(text: string): Stamp | undefined {
  const { length } = lastDate.text;
  if (text[length + 3] !== ':' || (text[length] !== 'T' && text[length] !== ' ')) return undefined;
  const clock = length > 0 && text.startsWith(lastDate.text) ? parseClock(text.slice(length + 1)) : undefined;
  return clock && { date: lastDate.date, clock };
}

/** A date with or without a time, a serial date or an epoch. Undefined for anything else. */
export function parseStamp(cell: Cell): Stamp | undefined {
  if (typeof cell === 'object') return cell.format === 'date' ? fromNumber(cell.value, true) : undefined;
  const text = String(cell);
  if (text.length > MAX_STAMP_CHARS) return undefined;
  const usual = onLastDate(text);
  if (usual) return usual;
  // An epoch that a spreadsheet shortened to 1.77245E+12 has lost its time, so an exponent needs ten digits before it.
  if (/^(\d+([.,]\d+)?|\d[.,]\d{9,}e\+?\d+|\d{1,3}([., ']\d{3}){3,}|\d\d[., ]\d{3}[.,]\d{5,})$/i.test(text)) {
    if (!/^20\d{6}(\d{6})?$/.test(text)) return fromNumber(parseEither(text), false);
  }
  const match = DATE.exec(text.replace(/[\u00a0\u202f]/g, ' '));
  if (!match) return undefined;
  const date = match[1] === lastDate.text ? lastDate.date : parseDate(match[1]);
  if (Number.isNaN(date.dmy) && Number.isNaN(date.mdy) && Number.isNaN(date.ymd)) return undefined;
  if (date !== lastDate.date) lastDate = { text: match[1], date };
  if (match[2] === undefined) return { date };
  const clock = match[2].length > 3 ? parseClock(match[2]) : undefined;
  return clock && { date, clock };
}

/** Whether a cell is a date beyond doubt, and not a number that could be one. */
export function isWrittenDate(cell: Cell): boolean {
  if (typeof cell === 'number' || (typeof cell === 'string' && !Number.isNaN(parseEither(cell)))) return false;
  return parseStamp(cell) !== undefined;
}
