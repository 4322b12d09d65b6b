import type { Micros } from '../time';
import { ByteReader, ByteWriter, UnreadableData } from './bytes';
import { BAD, columnRoom, NONE, signalsOf, type Readings } from './readings';
import { SIGNALS } from './signals';

/**
 * Lossless packing of readings, for PostgreSQL and Kafka alike:
 *
 *     version, rows, signal mask, times, then for each signal: runs of good / absent / bad rows, and the good values
 *
 * and, from format 2 on, the CRC-32 of all that. Times and most values become whole numbers, of which only the differences are written.
 */
const VERSION = 2;
const WITHOUT_CHECKSUM = 1;
export const MAX_PACKED_ROWS = 1 << 20;

/** How a column's values are written. 0 to 9 mean whole numbers with that many decimal places. */
const [DICTIONARY, FLOATS, DOUBLES] = [10, 11, 12];
const POWERS = [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9];
const LARGEST_WHOLE = 2 ** 50;
const [GOOD, ABSENT, MARKED_BAD] = [0, 1, 2];

/** Room for the whole numbers of one column at a time. */
const SCRATCH_ROWS = 4096;
const SCRATCH = new Float64Array(SCRATCH_ROWS);
const READ = columnRoom();

export function pack(readings: Readings): Buffer {
  const writer = new ByteWriter(32 + 4 * readings.times.length);
  writeReadings(writer, readings);
  return writer.bytes();
}

export function unpack(bytes: Buffer): Readings {
  return readReadings(new ByteReader(bytes));
}

export function hasChecksum(bytes: Buffer): boolean {
  return bytes[0] !== WITHOUT_CHECKSUM;
}

/** The time of the first reading. It checks the checksum, but does not unpack the rest. */
export function firstTime(bytes: Buffer): Micros {
  const reader = new ByteReader(bytes);
  return readHeader(reader).rows > 0 ? reader.signed() : Infinity;
}

export function writeReadings(writer: ByteWriter, readings: Readings): void {
  const { times, columns } = readings;
  if (times.length > MAX_PACKED_ROWS) throw new RangeError(`At most ${MAX_PACKED_ROWS} readings pack into one piece.`);
  const wholes = times.length <= SCRATCH.length ? SCRATCH : new Float64Array(times.length);
  const start = writer.length;
  writer.unsigned(VERSION);
  writer.unsigned(times.length);
  writer.unsigned(signalsOf(readings));
  wholes.set(times);
  writeWholes(writer, wholes, times.length, true);
  for (const column of columns) if (column) writeValues(writer, writePresence(writer, column), wholes);
  writer.checksum(start);
}

function readHeader(reader: ByteReader): { rows: number; mask: number } {
  const start = reader.position;
  const version = reader.unsigned();
  if (version === VERSION) reader.checksum(start);
  else if (version !== WITHOUT_CHECKSUM)
    throw new UnreadableData(`the readings have format ${version}; this release reads up to ${VERSION}`);
  const rows = reader.unsigned();
  const mask = reader.unsigned();
  if (rows > MAX_PACKED_ROWS || mask >= 2 ** SIGNALS.length) throw new UnreadableData('the header is damaged');
  return { rows, mask };
}

/** The readings must be the last thing in the reader. */
export function readReadings(reader: ByteReader): Readings {
  const { rows, mask } = readHeader(reader);
  const readings: Readings = { times: readWholes(reader, rows, true), columns: [] };
  for (let signal = 0; mask >>> signal !== 0; signal++) {
    readings.columns.push(mask & (1 << signal) ? readColumn(reader, rows) : undefined);
  }
  if (!reader.atEnd) throw new UnreadableData('the data goes on after its end');
  return readings;
}

function presence(value: number): number {
  return value > BAD ? GOOD : value === BAD ? MARKED_BAD : ABSENT;
}

/** Writes the runs, and returns the good values. */
function writePresence(writer: ByteWriter, column: number[]): number[] {
  let good = 0;
  while (good < column.length && column[good] > BAD) good++;
  if (good === column.length) {
    if (good > 0) writer.unsigned(good * 3 + GOOD);
    return column;
  }
  for (let start = 0, end = 0; start < column.length; start = end) {
    const run = presence(column[start]);
    while (end < column.length && presence(column[end]) === run) end++;
    writer.unsigned((end - start) * 3 + run);
  }
  return column.filter(Number.isFinite);
}

function readColumn(reader: ByteReader, rows: number): number[] {
  const runs: number[] = [];
  let good = 0;
  for (let row = 0; row < rows;) {
    const run = reader.unsigned();
    const length = Math.floor(run / 3);
    row += length;
    if (length === 0 || row > rows) throw new UnreadableData('a column is damaged');
    if (run % 3 === GOOD) good += length;
    runs.push(run);
  }
  const values = readValues(reader, good);
  if (good === rows) return values;
  const column: number[] = [];
  let next = 0;
  for (const run of runs) {
    for (let left = Math.floor(run / 3); left > 0; left--) {
      column.push(run % 3 === GOOD ? values[next++] : run % 3 === ABSENT ? NONE : BAD);
    }
  }
  return column;
}

function writeValues(writer: ByteWriter, values: number[], wholes: Float64Array): void {
  for (let places = 0; places < POWERS.length; places++) {
    if (!toWholes(values, POWERS[places], wholes)) continue;
    writer.unsigned(places);
    return writeWholes(writer, wholes, values.length, false);
  }
  // A converter's counts times an odd factor have no decimal form, but few distinct values.
  const distinct = [...new Set(values)].sort((a, b) => a - b);
  if (distinct.length > values.length / 2) return writeRaw(writer, values);
  const positions = new Map(distinct.map((value, position) => [value, position]));
  writer.unsigned(DICTIONARY);
  writer.unsigned(distinct.length);
  writeRaw(writer, distinct);
  wholes.set(values.map((value) => positions.get(value)!));
  writeWholes(writer, wholes, values.length, false);
}

function readValues(reader: ByteReader, count: number): number[] {
  const form = reader.unsigned();
  if (form < POWERS.length) {
    const values = readWholes(reader, count, false);
    if (form > 0) for (let index = 0; index < count; index++) values[index] /= POWERS[form];
    return values;
  }
  if (form !== DICTIONARY) return readRaw(reader, count, form);
  const size = reader.unsigned();
  const distinct = readRaw(reader, size, reader.unsigned());
  return readWholes(reader, count, false).map((position) => distinct[position] ?? NONE);
}

/** False if a value has more decimal places than the power has zeros. */
function toWholes(values: number[], power: number, wholes: Float64Array): boolean {
  for (let index = 0; index < values.length; index++) {
    const whole = Math.floor(values[index] * power + 0.5);
    if (whole / power !== values[index] || Math.abs(whole) > LARGEST_WHOLE) return false;
    wholes[index] = whole;
  }
  return true;
}

function writeRaw(writer: ByteWriter, values: number[]): void {
  const single = values.every((value) => Math.fround(value) === value);
  writer.unsigned(single ? FLOATS : DOUBLES);
  for (const value of values) {
    if (single) writer.float(value);
    else writer.double(value);
  }
}

function readRaw(reader: ByteReader, count: number, form: number): number[] {
  if (form !== FLOATS && form !== DOUBLES) throw new UnreadableData('a column has an unknown form');
  const values: number[] = [];
  while (values.length < count) values.push(form === FLOATS ? reader.float() : reader.double());
  return values;
}

/**
 * The first number, the common divisor of the steps, then each step in that unit; for a `steady` series, its change
 * from the step before. A zero is followed by the number of further zeros.
 */
function writeWholes(writer: ByteWriter, wholes: Float64Array, count: number, steady: boolean): void {
  if (count > 0) writer.signed(wholes[0]);
  if (count < 2) return;
  let unit = 0;
  for (let index = 1; index < count && unit !== 1; index++) {
    const step = Math.abs(wholes[index] - wholes[index - 1]);
    if (step !== unit) unit = commonDivisor(unit, step);
  }
  unit ||= 1;
  writer.unsigned(unit);
  for (let index = 1, expected = 0; index < count; index++) {
    const step = wholes[index] - wholes[index - 1];
    writer.signed(unit === 1 ? step - expected : (step - expected) / unit);
    if (step === expected) {
      const first = index;
      while (index + 1 < count && wholes[index + 1] - wholes[index] === expected) index++;
      writer.unsigned(index - first);
    }
    if (steady) expected = step;
  }
}

function commonDivisor(a: number, b: number): number {
  return b === 0 ? a : commonDivisor(b, a % b);
}

function readWholes(reader: ByteReader, count: number, steady: boolean): number[] {
  if (count === 0) return [];
  const wholes = count <= SCRATCH_ROWS ? READ : columnRoom();
  let whole = (wholes[0] = reader.signed());
  const unit = count > 1 ? reader.unsigned() : 1;
  for (let index = 1, expected = 0; index < count;) {
    const step = expected + reader.signed() * unit;
    const last = index + (step === expected ? reader.unsigned() : 0);
    if (last >= count) throw new UnreadableData('a run is too long');
    while (index <= last) wholes[index++] = whole += step;
    if (steady) expected = step;
  }
  return wholes.slice(0, count);
}
