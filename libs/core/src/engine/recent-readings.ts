import { columnRoom, NONE, signalsOf, type Readings } from '../readings/readings';
import type { Micros } from '../time';

const NO_ROOM = new Float64Array(0);
const COPIED = columnRoom();
/** A block has room for at most this many times its rows. */
const WIDEST = 8;

/**
 * Readings that come in at one end and leave at the other. They lie in one block outside V8's heap, so that keeping
 * them gives its collector no work: a stripe of times, then a stripe for each signal that has been seen.
 */
export class RecentReadings {
  private block = NO_ROOM;
  private stripe = 0;
  private signals = 0;
  private first = 0;
  private end = 0;

  get rowCount(): number {
    return this.end - this.first;
  }

  get bytes(): number {
    return this.block.byteLength;
  }

  get lastTime(): Micros {
    return this.end > this.first ? this.block[this.end - 1] : -Infinity;
  }

  /** `more` must be later than `lastTime`. */
  append(more: Readings): void {
    const rows = more.times.length;
    const signals = this.signals | signalsOf(more);
    if (signals !== this.signals || this.end + rows > this.stripe) this.makeRoom(this.rowCount + rows, signals);
    const { block, stripe, end } = this;
    put(block, end, more.times);
    for (let signal = 0, at = end; signals >>> signal !== 0; signal++) {
      if (!(signals & (1 << signal))) continue;
      const column = more.columns[signal];
      at += stripe;
      if (column) put(block, at, column);
      else block.fill(NONE, at, at + rows);
    }
    this.end += rows;
  }

  /** The number of rows up to and including this time. */
  rowsUntil(time: Micros): number {
    let [low, high] = [this.first, this.end];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.block[middle] > time) high = middle;
      else low = middle + 1;
    }
    return low - this.first;
  }

  /** A copy of the readings later than this time. */
  after(time: Micros): Readings {
    const start = this.first + this.rowsUntil(time);
    const rows = this.end - start;
    const copy = (stripe: number): number[] => {
      for (let row = 0; row < rows; row++) COPIED[row] = this.block[stripe * this.stripe + start + row];
      return COPIED.slice(0, rows);
    };
    const columns: Readings['columns'] = [];
    for (let signal = 0, stripe = 1; this.signals >>> signal !== 0; signal++)
      columns.push(this.signals & (1 << signal) ? copy(stripe++) : undefined);
    return { times: copy(0), columns };
  }

  /** Gives back the room that a long stretch took, as after a start: a slow coupling would need hours to fill it. */
  dropFirst(rows: number): void {
    this.first += rows;
    if (this.stripe > WIDEST * Math.max(1, this.rowCount)) this.makeRoom(this.rowCount, this.signals);
  }

  dropLast(rows: number): void {
    this.end -= rows;
  }

  /** Moves the rows to the front, or into a new block if the old one is too tight or far too wide. */
  private makeRoom(rows: number, signals: number): void {
    const { block, stripe, first, end } = this;
    const fits = signals === this.signals && 1.25 * rows <= stripe && stripe <= WIDEST * rows;
    if (!fits) {
      this.stripe = 2 * rows;
      this.block = new Float64Array(this.stripe * (1 + bitCount(signals))).fill(NONE);
    }
    const move = (from: number, to: number): void =>
      this.block.set(block.subarray(from * stripe + first, from * stripe + end), to * this.stripe);
    move(0, 0);
    for (let signal = 0, from = 1, to = 1; signals >>> signal !== 0; signal++) {
      if (this.signals & (1 << signal)) move(from++, to);
      if (signals & (1 << signal)) to++;
    }
    this.signals = signals;
    this.first = 0;
    this.end = end - first;
  }
}

function put(block: Float64Array, at: number, values: number[]): void {
  if (values.length > 32) block.set(values, at);
  else for (let row = 0; row < values.length; row++) block[at + row] = values[row];
}

function bitCount(bits: number): number {
  return bits === 0 ? 0 : 1 + bitCount(bits & (bits - 1));
}
