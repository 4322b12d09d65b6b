import { BAD, noReadings, type Readings, ReadingsBuilder } from '@cw/core/readings/readings';
import { type Micros, wrongClock } from '@cw/core/time';
import { isNoValue } from '../cells/numbers';
import { quoted, type Row, textOf } from '../sheets/sheet';
import { misfit } from '../sheets/table';
import { isMarkedBad, isRough, valueOf } from './cell-values';
import type { Channel } from './channels';
import { isFurniture, isTotal } from './layout';
import { OTHER_SERIES } from './routing';
import type { Plan } from './survey';

export const BLOCK_READINGS = 10_000;
/** Of all couplings together, before they are handed on. */
const MAX_GATHERED_VALUES = 200_000;

export interface RowError {
  row: number;
  message: string;
}

export interface Block {
  /** Its place in the routing's `couplings`. */
  coupling: number;
  readings: Readings;
  errors: RowError[];
  progress: number;
}

/** What became of the rows and of the cells that are read. */
export class Tally {
  /** The cells that hold something. */
  values = 0;
  rejectedValues = 0;
  roughValues = 0;
  /** Of other couplings, machines or tags. */
  otherRows = 0;
  totalsRows = 0;
}

/** Gathers the readings of one coupling under one time column. */
interface Gathering {
  builder: ReadingsBuilder;
  lastTime: Micros;
}

class BlockMaker {
  private ready: Block[] = [];
  private errors: RowError[] = [];
  private readonly gatherings: Gathering[][] = [];
  private gathered = 0;
  private shortestRow: number;
  progress = 0;

  constructor(
    private readonly plan: Plan,
    private readonly now: Micros,
    private readonly tally: Tally,
  ) {
    this.shortestRow = plan.layout.table.header.names.length;
  }

  /** The blocks that are full; with `all`, the rest too. */
  take(all: boolean): Block[] {
    if (all || (this.gathered >= MAX_GATHERED_VALUES && this.plan.times.flat().length > 1)) {
      this.gatherings.forEach((own, coupling) => own.forEach((gathering) => this.finish(coupling, gathering)));
      this.gathered = 0;
    }
    if (this.errors.length >= BLOCK_READINGS || (all && (this.errors.length > 0 || this.ready.length === 0))) {
      this.ready.push({ coupling: 0, readings: noReadings(), errors: this.errors, progress: this.progress });
      this.errors = [];
    }
    return this.ready.splice(0);
  }

  read(row: Row): void {
    const { plan, tally } = this;
    const { layout } = plan;
    const channels = plan.channels.of(row);
    const cutOff = row.unterminated && row.cells.length < this.shortestRow && channels.length > 0;
    const misshapen =
      misfit(row, layout.table) ?? (cutOff ? 'The file ends in the middle of this row. Export it again.' : undefined);
    if (channels.length > 0) this.shortestRow = Math.min(this.shortestRow, row.cells.length);
    const coupling = plan.route(row);
    if (!misshapen && (channels.length === 0 || coupling === OTHER_SERIES)) {
      if (!isFurniture(row, layout)) tally.otherRows++;
      return;
    }
    const times = plan.times[typeof coupling === 'number' ? coupling : 0];
    const first = times[0].of(row);
    if (typeof first === 'string' && isFurniture(row, layout)) return;
    if (isTotal(row, layout, typeof first === 'number' && typeof coupling === 'number')) return void tally.totalsRows++;
    if (misshapen) return this.reject(row, channels, misshapen);
    if (typeof coupling !== 'number')
      return this.hasValues(row, channels) ? this.reject(row, channels, coupling!) : undefined;
    if (times.length === 1) return this.readValues(row, channels, coupling, 0, first);
    times.forEach((own, at) => {
      const timed = channels.filter(({ values }) => values.time === at);
      this.readValues(row, timed, coupling, at, own.of(row));
    });
  }

  private readValues(
    row: Row,
    channels: readonly Channel[],
    coupling: number,
    at: number,
    time: Micros | string,
  ): void {
    const { plan, tally } = this;
    const { cells } = row;
    if (typeof time === 'string' || wrongClock(time, this.now)) return this.rejectTime(row, channels, at, time);
    const gathering = ((this.gatherings[coupling] ??= [])[at] ??= { builder: new ReadingsBuilder(), lastTime: NaN });
    if (gathering.builder.rowCount >= BLOCK_READINGS && time !== gathering.lastTime) this.finish(coupling, gathering);
    gathering.lastTime = time;
    for (const channel of channels) {
      const cell = cells[channel.values.column] ?? '';
      // A tag's row is there to say something, but a wide row's quality is also that of its empty cells.
      const isBad = isMarkedBad(cells, channel, plan) && (cell !== '' || plan.layout.values.length === 1);
      const value = isBad ? BAD : valueOf(cells, channel, plan);
      if (typeof value === 'string') this.reject(row, [channel], value);
      else if (!Number.isNaN(value)) {
        gathering.builder.add(time, channel.signalNumber, value);
        this.gathered++;
        tally.values++;
        if (isRough(cell)) tally.roughValues++;
      }
    }
  }

  private rejectTime(row: Row, channels: readonly Channel[], at: number, time: Micros | string): void {
    const { columns, times } = this.plan.layout;
    const { stamp, clock, parts = [] } = times[at];
    // A line of text in the place of a row is reported; a row that has nothing in the columns that are read is not.
    if (!this.hasValues(row, channels) && (typeof time === 'number' || !row.cells[stamp])) return;
    const written = [stamp, clock ?? [], parts.map(({ column }) => column)]
      .flat()
      .map((column) => textOf(row.cells[column]));
    const fault =
      typeof time === 'string'
        ? `${time}.`
        : `${wrongClock(time, this.now)}. Check the logger's clock and the time zone.`;
    this.reject(row, channels, `${quoted(columns.nameOf(stamp))}: ${quoted(written.join(' '))} ${fault}`);
  }

  private hasValues({ cells }: Row, channels: readonly Channel[]): boolean {
    return channels.some(({ values }) => !isNoValue(cells[values.column] ?? ''));
  }

  /** A row has one entry, however many of its cells are at fault. */
  private reject({ number, cells }: Row, channels: readonly Channel[], message: string): void {
    const values = channels.filter(({ values: { column } }) => !isNoValue(cells[column] ?? '')).length;
    this.tally.values += values;
    this.tally.rejectedValues += values;
    const last = this.errors.at(-1);
    if (last?.row !== number) this.errors.push({ row: number, message });
    else if (last.message.length < 500 && !last.message.includes(message)) last.message += ` ${message}`;
  }

  private finish(coupling: number, gathering: Gathering): void {
    if (gathering.builder.rowCount === 0) return;
    this.ready.push({ coupling, readings: gathering.builder.build(), errors: this.errors, progress: this.progress });
    gathering.builder = new ReadingsBuilder();
    this.errors = [];
  }
}

/** The file's readings in the order of its rows. A cell that cannot be read costs only itself. The last block has progress 1. */
export async function* blocksOf(plan: Plan, now: Micros, tally: Tally): AsyncGenerator<Block> {
  const { table, columns } = plan.layout;
  const maker = new BlockMaker(plan, now, tally);
  const lastOfHeader = columns.under.at(-1)?.number ?? 0;
  for await (const { rows, progress } of table.batches()) {
    maker.progress = progress;
    for (const row of rows) if (row.number > lastOfHeader) maker.read(row);
    yield* maker.take(false);
  }
  maker.progress = 1;
  yield* maker.take(true);
}
