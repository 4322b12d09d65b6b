import { UnreadableData } from '@cw/core/readings/bytes';
import { firstTime, pack, unpack } from '@cw/core/readings/codec';
import { toItems } from '@cw/core/readings/items';
import { BAD, merge, ReadingsBuilder, slice } from '@cw/core/readings/readings';
import { summarise, Trend } from '@cw/core/readings/trend';
import fc from 'fast-check';
import { crc32 } from 'node:zlib';
import { micros, readingsOf, torque } from '../support/history';

const SEEDED = { seed: 712, numRuns: 300 };
const columnValues = [
  fc.integer({ min: -5, max: 5 }).map((count) => count * 10),
  fc.integer().map((count) => count / 1000),
  fc.nat(3).map((count) => (count * 100) / 27_648),
  fc.float({ noNaN: true, noDefaultInfinity: true }),
  fc.oneof(fc.double({ noNaN: true, noDefaultInfinity: true }), fc.constantFrom(BAD, 1e15, -1e15)),
];
const times = [
  fc.nat(50).map((second) => micros(second)),
  fc.integer({ min: 946_684_800_000_000, max: 4_000_000_000_000_000 }),
];
const anyReadings = fc
  .tuple(fc.constantFrom(...times), fc.constantFrom(...columnValues))
  .chain(([time, value]) => fc.array(fc.tuple(time, fc.constantFrom(0, 3, 12), value), { maxLength: 120, size: 'max' }))
  .map((values) => {
    const builder = new ReadingsBuilder();
    for (const [time, signal, value] of values) builder.add(time, signal, value);
    return builder.build();
  });

const withoutChecksum = (bytes) => Buffer.concat([Buffer.of(1), bytes.subarray(1, -4)]);

it('unpacks exactly what it packed', () => {
  fc.assert(
    fc.property(anyReadings, (readings) => void expect(unpack(pack(readings))).toEqual(readings)),
    SEEDED,
  );
});

it('reads format 1 as it was first written', () => {
  const bytes = Buffer.from(
    '0103e9108080d6c9e8ffa506c0843d0200000900a0bc07c2de0300000103050401ca070703000206040a010c555555555555d53f0001000007030b66660640',
    'hex',
  );
  expect(toItems(unpack(bytes))).toEqual([
    { ts: '2026-03-02T00:00:00.000Z', torqueNm: 61_200, speedRpm: 48.5, wearMm: 1 / 3 },
    { ts: '2026-03-02T00:00:01.000Z', torqueNm: 61_200, wearMm: 1 / 3, bad: ['speedRpm'] },
    { ts: '2026-03-02T00:00:02.000Z', torqueNm: -50, disengaged: true, gapMm: Math.fround(2.1) },
  ]);
});

it('writes format 2 as format 1 with its CRC-32', () => {
  const readings = readingsOf(torque([61_200, 61_200, -50]));
  expect(pack(readings).toString('hex')).toBe('0203018080d6c9e8ffa506c0843d0200000900a0bc07c2de03000001ad8d09b4');
  expect(unpack(withoutChecksum(pack(readings)))).toEqual(readings);
});

it('refuses another format by name', () => {
  expect(() => unpack(Buffer.from([3, 0, 0]))).toThrow(/format 3/);
});

it('refuses every flipped bit and every cut', () => {
  const readable = (bytes) =>
    [unpack, firstTime].filter((read) => {
      try {
        return read(bytes) !== undefined;
      } catch (error) {
        return !(error instanceof UnreadableData);
      }
    });
  fc.assert(
    fc.property(anyReadings, (readings) => {
      const bytes = pack(slice(readings, 0, 12));
      const flipped = (bit) => Buffer.from(bytes).fill(bytes[bit >> 3] ^ (1 << (bit & 7)), bit >> 3, (bit >> 3) + 1);
      const damaged = [
        ...Array.from({ length: 8 * bytes.length }, (_, bit) => flipped(bit)),
        ...Array.from({ length: bytes.length }, (_, length) => bytes.subarray(0, length)),
      ];
      expect(damaged.flatMap(readable)).toEqual([]);
      expect(() => unpack(Buffer.from(bytes).fill(1, 0, 1))).toThrow(UnreadableData);
    }),
    { ...SEEDED, numRuns: 12 },
  );
});

it('refuses damaged bytes of format 1 by name, or reads whole columns', () => {
  fc.assert(
    fc.property(anyReadings, fc.nat(), fc.nat(255), fc.boolean(), (readings, place, byte, cut) => {
      const bytes = withoutChecksum(pack(readings));
      bytes[place % bytes.length] = byte;
      try {
        const { times: read, columns } = unpack(cut ? bytes.subarray(0, place % bytes.length) : bytes);
        for (const column of columns.filter(Boolean)) expect(column).toHaveLength(read.length);
      } catch (error) {
        expect(error).toBeInstanceOf(UnreadableData);
      }
    }),
    SEEDED,
  );
});

it('lets the larger magnitude stand, in whichever order two values come', () => {
  const [one, other] = [readingsOf(torque([5, -7, 3, 'bad'])), readingsOf(torque([-6, 2, -3, 1]))];
  expect(merge([one, other]).columns[0]).toEqual([-6, -7, 3, 1]);
  expect(merge([other, one]).columns[0]).toEqual([-6, -7, 3, 1]);
});

it('keeps the extremes of each bucket of a trend, from readings and from summaries alike', () => {
  const trend = new Trend(micros(1), micros(6) - 1, 2);
  trend.addReadings(readingsOf(torque([99, 1, -9, 2, 'bad', 4, 99])));
  trend.addSummary(micros(4), summarise(readingsOf(torque([50]))));
  expect([...trend.buckets.values()].map(([spread]) => spread)).toEqual([
    { count: 3, min: -9, max: 2, sum: -6 },
    { count: 2, min: 4, max: 50, sum: 54 },
  ]);
});

it.each([1, 200])('ends %d readings in the standard CRC-32', (rows) => {
  const times = Array.from({ length: rows }, (_, row) => 1.7e15 + row * row);
  const bytes = pack({ times, columns: [times.map((time) => time % 997)] });
  expect(bytes.readUInt32LE(bytes.length - 4)).toBe(crc32(bytes.subarray(0, -4)));
});
