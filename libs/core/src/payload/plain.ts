import { columnRoom, evenTimes, NONE, sorted, type Readings } from '../readings/readings';
import { SIGNAL, SIGNALS } from '../readings/signals';
import { fromEpoch, parseTime, wrongClock, type Micros } from '../time';
import { MAX_PAYLOAD_BYTES, MAX_PAYLOAD_READINGS, type Decoded } from './decoded';
import { MAX_MAGNITUDE } from './invalid-values';

const [QUOTE, COMMA, MINUS, POINT, ZERO, COLON, BACKSLASH] = Buffer.from('",-.0:\\');
const [OPEN_LIST, CLOSE_LIST, OPEN, CLOSE, SPACE, TAB, LF, CR] = Buffer.from('[]{} \t\n\r');

/** The fields: the signals by their numbers, then the time and the period. */
const NAMES = [...SIGNALS, 'ts', 'periodMs'].map((name) => Buffer.from(`${name}"`));
const TS = SIGNALS.length;
const PERIOD = TS + 1;
const SIGNAL_BITS = (1 << TS) - 1;
const BY_FIRST_BYTE = Array.from({ length: 256 }, (_, byte) =>
  NAMES.flatMap((name, field) => (name[0] === byte && field !== SIGNAL.disengaged ? [field] : [])),
);
const MAX_TIME_LENGTH = 64;

/** The values of the payload at hand, by field and row. */
const gathered = NAMES.map(columnRoom);

/**
 * Reads the usual payload straight from its bytes, several times faster than through JSON.parse: any of the three
 * forms, with a right `ts` and signals that are plain numbers. Undefined for anything else, right or wrong.
 */
export function decodePlain(payload: Buffer, arrivedAt: Micros): Decoded | undefined {
  if (payload.length > MAX_PAYLOAD_BYTES) return undefined;
  const scanner = new Scanner(payload);
  const decoded = scanner.takes(OPEN_LIST) ? readList(scanner, arrivedAt) : readObject(scanner, arrivedAt);
  return scanner.ended() ? decoded : undefined;
}

function readObject(scanner: Scanner, arrivedAt: Micros): Decoded | undefined {
  const fields = scanner.object(0);
  const signals = fields & SIGNAL_BITS;
  if (signals === 0 || !(fields & (1 << TS))) return undefined;
  const { lists, samples } = scanner;
  const periodUs = fields & (1 << PERIOD) ? gathered[PERIOD][0] * 1000 : 0;
  if (lists !== 0 && (lists !== signals || periodUs < 1)) return undefined;
  const times = evenTimes(gathered[TS][0], periodUs, samples);
  if (wrongClock(times[0], arrivedAt) || wrongClock(times[samples - 1], arrivedAt)) return undefined;
  return { readings: takeGathered(times, signals), accepted: samples, rejected: 0, problems: [] };
}

function readList(scanner: Scanner, arrivedAt: Micros): Decoded | undefined {
  const times = gathered[TS];
  let signals = 0;
  let ordered = true;
  let row = 0;
  do {
    const fields = scanner.object(row);
    const own = fields & SIGNAL_BITS;
    if (own === 0 || !(fields & (1 << TS)) || scanner.lists !== 0 || wrongClock(times[row], arrivedAt))
      return undefined;
    for (let signal = 0, uneven = own ^ signals; uneven !== 0; signal++, uneven >>= 1) {
      if (!(uneven & 1)) continue;
      if (own & (1 << signal)) gathered[signal].fill(NONE, 0, row);
      else gathered[signal][row] = NONE;
    }
    signals |= own;
    if (row > 0 && times[row] <= times[row - 1]) ordered = false;
    if (++row > MAX_PAYLOAD_READINGS) return undefined;
  } while (scanner.takes(COMMA));
  if (!scanner.takes(CLOSE_LIST)) return undefined;
  const readings = takeGathered(times.slice(0, row), signals);
  return { readings: ordered ? readings : sorted(readings), accepted: row, rejected: 0, problems: [] };
}

function takeGathered(times: Micros[], signals: number): Readings {
  const columns: Readings['columns'] = [];
  for (let signal = 0; signals >>> signal !== 0; signal++) {
    columns.push(signals & (1 << signal) ? gathered[signal].slice(0, times.length) : undefined);
  }
  return { times, columns };
}

class Scanner {
  private at = 0;
  /** A bit for each field that was a list of samples, and the length that those lists share. */
  lists = 0;
  samples = 1;

  constructor(private readonly bytes: Buffer) {}

  ended(): boolean {
    return this.next() < 0;
  }

  takes(byte: number): boolean {
    if (this.next() !== byte) return false;
    this.at++;
    return true;
  }

  /** Gathers an object's values as this row, and returns a bit for each of its fields; 0 if it is not plain. */
  object(row: number): number {
    if (!this.takes(OPEN)) return 0;
    let fields = 0;
    do {
      const field = this.takes(QUOTE) ? this.name() : -1;
      if (field < 0 || fields & (1 << field) || !this.takes(COLON)) return 0;
      const column = gathered[field];
      while (column.length < row) column[column.length] = NONE;
      if (field === TS) {
        if (!this.time(column, row)) return 0;
      } else if (!(this.takes(OPEN_LIST) ? this.list(field) : this.number(column, row, MAX_MAGNITUDE))) return 0;
      fields |= 1 << field;
    } while (this.takes(COMMA));
    return this.takes(CLOSE) ? fields : 0;
  }

  private list(field: number): boolean {
    const column = gathered[field];
    let samples = 0;
    do {
      if (samples === MAX_PAYLOAD_READINGS || !this.number(column, samples++, MAX_MAGNITUDE)) return false;
    } while (this.takes(COMMA));
    if (this.lists !== 0 && samples !== this.samples) return false;
    this.lists |= 1 << field;
    this.samples = samples;
    return this.takes(CLOSE_LIST);
  }

  /** The next byte that is no white space; -1 at the end. */
  private next(): number {
    for (const { bytes } = this; this.at < bytes.length; this.at++) {
      const byte = bytes[this.at];
      if (byte > SPACE || (byte !== SPACE && byte !== LF && byte !== CR && byte !== TAB)) return byte;
    }
    return -1;
  }

  private name(): number {
    const { bytes, at } = this;
    if (at >= bytes.length) return -1;
    const candidates = BY_FIRST_BYTE[bytes[at]];
    for (let index = 0; index < candidates.length; index++) {
      const name = NAMES[candidates[index]];
      let same = 1;
      while (same < name.length && name[same] === bytes[at + same]) same++;
      if (same < name.length) continue;
      this.at += same;
      return candidates[index];
    }
    return -1;
  }

  private time(times: Micros[], row: number): boolean {
    if (!this.takes(QUOTE)) {
      if (!this.number(times, row, Infinity)) return false;
      times[row] = fromEpoch(times[row]);
      return true;
    }
    const { bytes, at } = this;
    for (; bytes[this.at] !== QUOTE; this.at++) {
      const byte = bytes[this.at];
      if (!(byte >= SPACE && byte < 128) || byte === BACKSLASH || this.at - at > MAX_TIME_LENGTH) return false;
    }
    times[row] = parseTime(bytes.toString('latin1', at, this.at++));
    return !Number.isNaN(times[row]);
  }

  /** A JSON number without an exponent. */
  private number(column: number[], row: number, largest: number): boolean {
    const { bytes } = this;
    const negative = this.next() === MINUS;
    const start = negative ? this.at + 1 : this.at;
    let at = start;
    let digits = 0;
    let digit: number;
    for (; at < bytes.length && (digit = bytes[at] - ZERO) >>> 0 <= 9; at++) digits = digits * 10 + digit;
    if (at === start || (at > start + 1 && bytes[start] === ZERO)) return false;
    let magnitude = digits;
    if (at < bytes.length && bytes[at] === POINT) {
      let scale = 1;
      for (at++; at < bytes.length && (digit = bytes[at] - ZERO) >>> 0 <= 9; at++, scale *= 10)
        digits = digits * 10 + digit;
      if (scale === 1) return false;
      magnitude = scale <= 1e22 ? digits / scale : NaN;
    }
    // Where both are exact in a double, their quotient is the nearest double to the decimal.
    if (digits > Number.MAX_SAFE_INTEGER || Number.isNaN(magnitude))
      magnitude = Number(bytes.toString('latin1', start, at));
    // As in ReadingsBuilder, there is no -0.
    column[row] = negative ? 0 - magnitude : magnitude;
    this.at = at;
    return magnitude <= largest;
  }
}
