import { RecentReadings } from '@cw/core/engine/recent-readings';
import { toItems } from '@cw/core/readings/items';
import { ReadingsBuilder } from '@cw/core/readings/readings';
import fc from 'fast-check';

const step = fc.record({
  rows: fc.constantFrom(0, 1, 2, 7, 40, 300),
  signals: fc.subarray([0, 3, 6, 12], { minLength: 1 }),
  dropFirst: fc.constantFrom(0, 0.3, 0.9, 1),
  dropLast: fc.constantFrom(0, 0, 0.5),
});

function build(rows) {
  const builder = new ReadingsBuilder();
  for (const { time, signals } of rows) for (const signal of signals) builder.add(time, signal, time / 8 + signal);
  return builder.build();
}

it('holds what a plain list would, as it grows, shrinks and gains signals', () => {
  fc.assert(
    fc.property(fc.array(step, { maxLength: 12 }), (steps) => {
      const recent = new RecentReadings();
      let expected = [];
      let time = 0;
      for (const { rows, signals, dropFirst, dropLast } of steps) {
        const added = Array.from({ length: rows }, () => ({ time: (time += 1000), signals }));
        recent.append(build(added));
        expected.push(...added);
        const first = Math.floor(dropFirst * expected.length);
        const last = Math.floor(dropLast * (expected.length - first));
        recent.dropFirst(first);
        recent.dropLast(last);
        expected = expected.slice(first, expected.length - last);

        const middle = expected.length >> 1;
        const before = expected[middle - 1]?.time ?? 0;
        expect(recent.rowsUntil(before)).toBe(middle);
        expect(recent.lastTime).toBe(expected.at(-1)?.time ?? -Infinity);
        expect(toItems(recent.after(0))).toEqual(toItems(build(expected)));
        expect(toItems(recent.after(before))).toEqual(toItems(build(expected.slice(middle))));
      }
    }),
    { seed: 712, numRuns: 200 },
  );
});

it('gives back the room of a long stretch at once', () => {
  const recent = new RecentReadings();
  recent.append(build(Array.from({ length: 2000 }, (_, row) => ({ time: 1000 * (row + 1), signals: [0, 3] }))));
  recent.dropFirst(1980);
  expect(recent.bytes).toBe(2 * 20 * 3 * 8);
});
