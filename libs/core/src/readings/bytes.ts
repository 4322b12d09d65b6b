import { crc32 } from 'node:zlib';

/** Stored or Kafka-borne bytes that this release cannot read. */
export class UnreadableData extends Error {}

/** Below this, V8 does the arithmetic on integers, which is several times faster. */
const SMALL = 2 ** 28;
const CHECKSUM_BYTES = 4;

/** Up to this many bytes, as in a single reading, calling zlib costs more than the sum does. */
const SHORT = 96;
const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => ~crc32(Buffer.of(byte), 0xffffffff));

function checksumOf(buffer: Buffer, start: number, end: number): number {
  if (end - start > SHORT) return crc32(buffer.subarray(start, end));
  let sum = -1;
  for (let at = start; at < end; at++) sum = CRC_TABLE[(sum ^ buffer[at]) & 255] ^ (sum >>> 8);
  return ~sum >>> 0;
}

export class ByteWriter {
  private buffer: Buffer;
  length = 0;

  constructor(capacity = 256) {
    this.buffer = Buffer.allocUnsafe(capacity);
  }

  /** A whole number from 0 to 2^53, seven bits to a byte. */
  unsigned(value: number): void {
    this.reserve(8);
    for (; value >= SMALL; value = Math.floor(value / 128)) this.buffer[this.length++] = (value & 127) | 128;
    this.small(value | 0);
  }

  /** A whole number of at most 2^52 in magnitude. */
  signed(value: number): void {
    if (Math.abs(value) >= SMALL / 2) return this.unsigned(value < 0 ? -2 * value - 1 : 2 * value);
    this.small((value << 1) ^ (value >> 31));
  }

  float(value: number): void {
    this.reserve(4);
    this.length = this.buffer.writeFloatLE(value, this.length);
  }

  double(value: number): void {
    this.reserve(8);
    this.length = this.buffer.writeDoubleLE(value, this.length);
  }

  /** Appends the CRC-32 of what was written from `start` on. */
  checksum(start: number): void {
    this.reserve(CHECKSUM_BYTES);
    this.length = this.buffer.writeUInt32LE(checksumOf(this.buffer, start, this.length), this.length);
  }

  bytes(): Buffer {
    return this.buffer.subarray(0, this.length);
  }

  private small(value: number): void {
    this.reserve(6);
    const { buffer } = this;
    let at = this.length;
    for (; value >= 2 ** 14; value >>= 7) buffer[at++] = (value & 127) | 128;
    // Noise makes it a toss-up whether one byte is left or two, so there is no branch on it.
    const more = (127 - value) >>> 31;
    buffer[at] = (value & 127) | (more << 7);
    buffer[at + 1] = value >> 7;
    this.length = at + 1 + more;
  }

  private reserve(count: number): void {
    if (this.length + count <= this.buffer.length) return;
    const larger = Buffer.allocUnsafe(2 * (this.length + count));
    this.buffer.copy(larger, 0, 0, this.length);
    this.buffer = larger;
  }
}

export class ByteReader {
  constructor(
    private readonly buffer: Buffer,
    private at = 0,
    private end = buffer.length,
  ) {
    if (!(at >= 0 && at <= end && end <= buffer.length)) throw new UnreadableData('the data ends early');
  }

  get position(): number {
    return this.at;
  }

  get atEnd(): boolean {
    return this.at === this.end;
  }

  /** Checks that the data ends in the CRC-32 of all from `start` on, and leaves that out of what there is to read. */
  checksum(start: number): void {
    const end = this.end - CHECKSUM_BYTES;
    if (end < this.at) throw new UnreadableData('the data ends early');
    if (checksumOf(this.buffer, start, end) !== this.buffer.readUInt32LE(end))
      throw new UnreadableData('the checksum does not match');
    this.end = end;
  }

  unsigned(): number {
    const { buffer, at } = this;
    if (at + 2 > this.end || (buffer[at] & buffer[at + 1]) >= 128) return this.long();
    const more = buffer[at] >> 7;
    this.at = at + 1 + more;
    return (buffer[at] & 127) | ((buffer[at + 1] * more) << 7);
  }

  signed(): number {
    const value = this.unsigned();
    if (value < SMALL) return (value >> 1) ^ -(value & 1);
    return (value & 1) === 0 ? value / 2 : -(value + 1) / 2;
  }

  float(): number {
    return this.buffer.readFloatLE(this.advance(4));
  }

  double(): number {
    return this.buffer.readDoubleLE(this.advance(8));
  }

  private long(): number {
    let low = 0;
    for (let shift = 0; 1 << shift < SMALL; shift += 7) {
      const byte = this.buffer[this.advance(1)];
      low |= (byte & 127) << shift;
      if (byte < 128) return low;
    }
    let value = low;
    for (let weight = SMALL; weight <= 2 ** 49; weight *= 128) {
      const byte = this.buffer[this.advance(1)];
      value += (byte & 127) * weight;
      if (byte < 128) return value;
    }
    throw new UnreadableData('a number is too long');
  }

  private advance(count: number): number {
    if (this.at + count > this.end) throw new UnreadableData('the data ends early');
    this.at += count;
    return this.at - count;
  }
}
