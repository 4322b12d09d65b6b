import { InvalidInput } from '@cw/core/invalid-input';
import { DAY, type Micros, toIso } from '@cw/core/time';
import { type Cell, quoted, textOf } from '../sheets/sheet';
import { DATE_ORDERS, type DateOrder, type WrittenDate } from './stamps';

interface Example {
  row: number;
  column: string;
  cell: Cell;
  date: WrittenDate;
}

function ordersOf(date: WrittenDate): DateOrder[] {
  const possible = DATE_ORDERS.filter((order) => !Number.isNaN(date[order]));
  return date.dotted && possible.includes('dmy') && date.dmy !== date.mdy ? ['dmy'] : possible;
}

const YEAR = 365 * DAY;

/** Dates with points are day first by custom, but some loggers write 26.03.13 for 13 March 2026. */
class YearFirstDoubt {
  private first?: Example;
  private last?: WrittenDate;
  private possible = true;
  private onlyYearChanges = true;
  private readonly latest = { dmy: -Infinity, ymd: -Infinity };
  private readonly counts = { rows: 0, dates: 0 };

  see(date: WrittenDate, row: number, column: string, cell: Cell): void {
    if (!this.possible) return;
    this.possible = date.dotted === true && !Number.isNaN(date.ymd);
    this.first ??= { row, column, cell, date };
    this.counts.rows++;
    if (date.ymd === this.last?.ymd) return;
    if (this.last && Math.abs(date.dmy - this.last.dmy) < YEAR) this.onlyYearChanges = false;
    this.counts.dates++;
    this.last = date;
    for (const order of ['dmy', 'ymd'] as const) this.latest[order] = Math.max(this.latest[order], date[order]);
  }

  /** A date to ask about, if day first puts a year between each two days, or a fresh file far from the present. */
  example(now: Micros): Example | undefined {
    const { latest, counts } = this;
    if (!this.possible || latest.ymd > now + DAY) return undefined;
    const isLog = counts.rows > 2 || /:/.test(textOf(this.first?.cell));
    const leaps = counts.dates > 1 && this.onlyYearChanges && (latest.ymd > latest.dmy || isLog);
    const isFar = (latest.dmy > now + YEAR || latest.dmy < now - 5 * YEAR) && latest.ymd > now - 2 * YEAR;
    return leaps || isFar ? this.first : undefined;
  }
}

/** Settles the order of day, month and year from the dates of a whole file. */
export class DateOrderSurvey {
  private remaining: DateOrder[] = [...DATE_ORDERS];
  /** For each two orders, the first date on which they disagree. */
  private readonly disagreements = new Map<string, Example>();
  private narrowedBy?: Example;
  private last?: WrittenDate;
  private readonly yearFirst = new YearFirstDoubt();

  /** With `now`, dates with points are doubted too. That is for readings, which are recent and close together. */
  constructor(
    private readonly given: DateOrder | undefined,
    private readonly now?: Micros,
  ) {}

  see(date: WrittenDate, row: number, column: string, cell: Cell): void {
    this.yearFirst.see(date, row, column, cell);
    if (this.given || date === this.last || (date.dmy === date.mdy && date.dmy === date.ymd)) return;
    this.last = date;
    const example = { row, column, cell, date };
    const possible = ordersOf(date);
    const remaining = this.remaining.filter((order) => possible.includes(order));
    if (remaining.length === 0) throw this.contradiction(example);
    if (remaining.length < this.remaining.length) this.narrowedBy = example;
    this.remaining =
      date.dotted && remaining.includes('dmy') ? remaining.filter((order) => order !== 'ymd') : remaining;
    for (const a of remaining) {
      for (const b of remaining) {
        if (date[a] !== date[b] && !this.disagreements.has(a + b)) this.disagreements.set(a + b, example);
      }
    }
  }

  /** Takes the midnight that another column gives for the same row as proof of the order. */
  witness(date: WrittenDate, midnight: number): void {
    const agreeing = this.remaining.filter((order) => date[order] === midnight);
    if (agreeing.length > 0) this.remaining = agreeing;
  }

  /** The order, once every row was seen. Refuses to choose between two meanings. */
  settle(): DateOrder {
    if (this.given) return this.given;
    const [first, ...others] = this.remaining;
    const doubted = this.now !== undefined && first === 'dmy' ? this.yearFirst.example(this.now) : undefined;
    const open = doubted ?? others.map((other) => this.disagreements.get(first + other)).find(Boolean);
    if (!open) return first;
    const orders: DateOrder[] = doubted ? ['dmy', 'ymd'] : this.remaining;
    const meanings = orders.map((order) => `${toIso(open.date[order]).slice(0, 10)} (dateOrder=${order})`);
    throw new InvalidInput(
      'dateOrder',
      `Row ${open.row}, column ${quoted(open.column)}: ${quoted(open.cell)} may be ${meanings.join(' or ')}, ` +
        'and no row settles which. Set dateOrder.',
    );
  }

  private contradiction({ row, column, cell }: Example): InvalidInput {
    const other = this.narrowedBy ? `${quoted(this.narrowedBy.cell)} in row ${this.narrowedBy.row}` : 'the rows above';
    return new InvalidInput(
      'dateOrder',
      `Row ${row}, column ${quoted(column)}: ${quoted(cell)} has day and month in another order than ${other}. ` +
        'Set dateOrder=dmy or dateOrder=mdy; rows that do not fit are then reported.',
    );
  }
}
