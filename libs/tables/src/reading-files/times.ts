import { InvalidInput } from '@cw/core/invalid-input';
import { DAY, type Micros, SECOND } from '@cw/core/time';
import type { DateOrderSurvey } from '../cells/date-order';
import { parseEither } from '../cells/numbers';
import { serialToWallTime } from '../cells/serial-dates';
import type { DateOrder, Stamp, WrittenDate } from '../cells/stamps';
import type { WallClock } from '../cells/wall-clock';
import { wallClockIn } from '../options';
import { quoted, type Row, textOf } from '../sheets/sheet';
import type { Layout } from './layout';
import type { Mapping } from './mapping';
import { RowOrder } from './row-order';
import { stampOf, type TimeColumns } from './time-columns';
import { zoneCheck } from './zones';

export interface Times {
  oldestFirst: boolean;
  /** The zones in which times without an offset were read. */
  zones: ReadonlySet<string>;
  /** A row's instant, or the end of a sentence that says why it has none. */
  of(row: Row): Micros | string;
}

interface Assumptions {
  /** The site's. */
  timezone: string;
  order: DateOrder;
  withFractions: boolean;
}

const EPOCH: WrittenDate = { dmy: 0, mdy: 0, ymd: 0 };
const YEAR_2000: Micros = Date.UTC(2000, 0, 1) * 1000;
const YEAR_2100: Micros = Date.UTC(2100, 0, 1) * 1000;
const EXAMPLE = 'like 2026-03-02T10:15:00Z or 02.03.2026 10:15:00';

/** Follows one coupling's times through the first reading of a file, under an assumed date order. */
export class TimeSurvey {
  /** Whether a WinCC log has a tag twice within a second, so that its times must come from Time_ms. */
  needsFractions = false;
  private readonly all: RowOrder;
  private readonly byTag = new Map<string, { order: RowOrder; time: Micros; serial: Micros }>();
  private readonly column: string;
  private readonly counts = { stamps: 0, serials: 0, strayNumbers: 0 };
  private readonly zones = new Set<string>();
  private readonly wallClock: WallClock;
  private readonly checkZone: ReturnType<typeof zoneCheck>;
  private readonly order: DateOrder;
  private readonly withFractions: boolean;
  /** The instant from which elapsed times count. */
  private readonly start: Micros = NaN;
  private first?: Row;
  private hasWallTimes = false;

  constructor(
    private readonly layout: Layout,
    private readonly time: TimeColumns,
    { timezone, order, withFractions }: Assumptions,
    private readonly dates: DateOrderSurvey,
  ) {
    [this.order, this.withFractions] = [order, withFractions];
    this.wallClock = wallClockIn(layout.zone.stated?.zone ?? timezone);
    this.checkZone = zoneCheck(layout.zone);
    this.all = new RowOrder(this.wallClock);
    this.column = layout.columns.nameOf(time.stamp);
    if (time.elapsed) this.start = this.instantOfStart(time.elapsed.start, time.elapsed.offset);
  }

  get hasRows(): boolean {
    return this.first !== undefined;
  }

  stampOf({ cells, number }: Row): Stamp | undefined {
    const { elapsed, stamp: column } = this.time;
    if (elapsed) {
      const instant = this.start + elapsed.since(cells[column] ?? '');
      return Number.isFinite(instant) ? { date: EPOCH, clock: { sinceMidnight: instant, offset: 0 } } : undefined;
    }
    const stamp = stampOf(cells, this.time);
    const zones = this.layout.zone.column;
    if (!stamp || !zones || stamp.clock?.offset !== undefined) return stamp;
    const clock = zones.clockOf(cells[zones.index], number);
    if (!clock || clock.zone.equals(this.wallClock.zone)) return stamp;
    const sinceMidnight = stamp.clock?.sinceMidnight ?? 0;
    const wall = stamp.date[this.order] + sinceMidnight;
    if (!(wall >= YEAR_2000 && wall < YEAR_2100)) return stamp;
    this.zones.add(clock.zone.name);
    const offset = clock.putBackAt(wall) === undefined ? wall - clock.instant(wall) : NaN;
    return Number.isNaN(offset) ? undefined : { date: stamp.date, clock: { sinceMidnight, offset } };
  }

  /** `used` is false for the row of a tag that is no signal: its date still tells the order of day and month. Gives the time as written. */
  see(row: Row, stamp: Stamp | undefined, used: boolean): Micros {
    this.first ??= row;
    if (!stamp) return NaN;
    const {
      layout: { tags },
      time: columns,
      wallClock,
    } = this;
    this.counts.stamps++;
    this.dates.see(stamp.date, row.number, this.column, row.cells[columns.stamp]);
    const serial = this.serialOf(row);
    if (!Number.isNaN(serial)) this.dates.witness(stamp.date, Math.floor(serial / DAY) * DAY);
    const time = this.written(row, stamp);
    const plausible = time >= YEAR_2000 && time < YEAR_2100;
    if (stamp.date.serial) this.counts[plausible ? 'serials' : 'strayNumbers']++;
    if (!plausible) return time;
    const isWall = stamp.clock?.offset === undefined;
    this.all.see(time, isWall, row.number);
    if (isWall && used) {
      this.hasWallTimes = true;
      this.checkZone?.(time, row.number);
    }
    if (!tags || !used) return time;
    const name = textOf(row.cells[tags.tag]);
    let tag = this.byTag.get(name);
    if (!tag) this.byTag.set(name, (tag = { order: new RowOrder(wallClock), time: NaN, serial }));
    if (tag.time === time && Math.abs(tag.serial - serial) > 0) this.needsFractions = true;
    [tag.time, tag.serial] = [time, serial];
    tag.order.see(time, isWall, row.number);
    return time;
  }

  settle(repeatedHour: Mapping['repeatedHour']): Times {
    const {
      layout: { tags },
      wallClock,
    } = this;
    if (this.hasWallTimes) this.zones.add(wallClock.zone.name);
    const isSecond = (own: RowOrder | undefined, putBackAt: Micros, row: number): boolean | undefined =>
      (!tags || this.all.sorted ? this.all.isSecond(putBackAt, row) : undefined) ??
      own?.isSecond(putBackAt, row) ??
      (repeatedHour && repeatedHour === 'second');
    for (const order of tags ? [...this.byTag.values()].map((tag) => tag.order) : [this.all]) {
      if (this.time.elapsed && order.firstRowBack !== undefined) {
        throw new InvalidInput(
          'file',
          `Column ${quoted(this.column)} goes back in row ${order.firstRowBack}, as if a second recording began. Put each into a file of its own.`,
        );
      }
      order.requireTold(this.column, (putBackAt, row) => isSecond(order, putBackAt, row));
    }
    return {
      oldestFirst: this.all.oldestFirst,
      zones: this.zones,
      of: (row) => {
        const stamp = this.stampOf(row);
        if (!stamp) return this.time.elapsed ? 'is not an elapsed time' : `is not a time ${EXAMPLE}`;
        const time = this.written(row, stamp);
        if (Number.isNaN(time)) return `is not a date in the order ${this.order}`;
        if (stamp.clock?.offset !== undefined || time < YEAR_2000 - DAY || time >= YEAR_2100) return time;
        const putBackAt = wallClock.putBackAt(time);
        const own = putBackAt && tags ? this.byTag.get(textOf(row.cells[tags.tag]))?.order : this.all;
        const instant = wallClock.instant(time, putBackAt !== undefined && isSecond(own, putBackAt, row.number));
        if (!Number.isNaN(instant)) return instant;
        return `was skipped in ${wallClock.zone.name} when summer time began. Check timezone`;
      },
    };
  }

  /** The instant if the stamp has an offset, else the wall time. */
  private written(row: Row, { date, clock }: Stamp): Micros {
    const time = date[this.order] + (clock?.sinceMidnight ?? 0) - (clock?.offset ?? 0);
    const serial = this.withFractions ? this.serialOf(row) : NaN;
    return Math.abs(serial - time) <= SECOND ? serial : time;
  }

  private serialOf({ cells }: Row): Micros {
    const column = this.layout.tags?.serial;
    return column === undefined ? NaN : serialToWallTime(parseEither(textOf(cells[column])) / 1e6);
  }

  private instantOfStart(start: Micros, offset: Micros | undefined): Micros {
    if (offset !== undefined) return start - offset;
    this.hasWallTimes = true;
    this.checkZone?.(start, this.layout.table.header.number);
    const instant = this.wallClock.instant(start);
    if (!Number.isNaN(instant) && this.wallClock.putBackAt(start) === undefined) return instant;
    throw new InvalidInput(
      'start',
      `The start came twice or not at all in ${this.wallClock.zone.name}. Set start to the time with its offset from UTC.`,
    );
  }

  /** Why the column cannot be one of times, if it cannot. */
  doubt(): InvalidInput | undefined {
    const { time } = this;
    const { stamps, serials, strayNumbers } = this.counts;
    const holdsCounts = strayNumbers > stamps / 2 || (serials > 0 && strayNumbers > serials);
    if (!this.first || (stamps > 0 && !holdsCounts)) return undefined;
    return new InvalidInput(
      'ts',
      `Row ${this.first.number}, column ${quoted(this.column)}: ${quoted(this.first.cells[time.stamp])} is not a ` +
        `time ${EXAMPLE}, and the other rows are no better. ` +
        'Name the right column with ts=NAME, or with date=NAME and time=NAME.',
    );
  }
}
