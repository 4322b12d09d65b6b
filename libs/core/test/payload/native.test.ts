import { MAX_PAYLOAD_BYTES, Refusal } from '@cw/core/payload/decoded';
import { decodeNative } from '@cw/core/payload/native';
import { toItems } from '@cw/core/readings/items';
import { BAD } from '@cw/core/readings/readings';
import fc from 'fast-check';

const NOW = '2026-03-02T10:15:00.000Z';
const arrival = { at: Date.parse(NOW) * 1000 };
const bytes = (body) => Buffer.from(typeof body === 'string' ? body : JSON.stringify(body));
const decode = (body, more = {}) => {
  const { readings, problems, accepted, rejected } = decodeNative(bytes(body), { ...arrival, ...more });
  return {
    items: toItems(readings),
    reasons: problems.map(({ row, reason }) => `${row} ${reason}`),
    accepted,
    rejected,
  };
};

it.each([
  1_772_446_500,
  1_772_446_500_000,
  1_772_446_500_000_000,
  1.7724465e18,
  '1772446500',
  ' 1772446500000 ',
  '2026-03-02T11:15:00+01:00',
  '2026-03-02 05:15:00-0500',
  '2026-03-02T10:15Z',
  '2026-03-02T10:15:00.0000001z',
  null,
])('reads the time %j', (ts) => {
  expect(decode({ ts, torqueNm: 1 }).items).toEqual([{ ts: NOW, torqueNm: 1 }]);
});

it.each([
  0,
  -5,
  '1999-12-31T23:59:59Z',
  '2026-03-02T10:20:00.001Z',
  '2026-03-02T10:15:00',
  '2026-02-30T10:15:00Z',
  'yesterday',
  '',
  true,
  1e300,
  [1],
])('rejects the time %j', (ts) =>
  expect(decode({ ts, torqueNm: 1 })).toMatchObject({ items: [], reasons: ['1 bad-time'] }),
);

it('accepts a clock that is five minutes ahead, and keeps microseconds', () => {
  expect(decode({ ts: '2026-03-02T10:20:00Z', torqueNm: 1 }).accepted).toBe(1);
  expect(decode({ ts: 1_772_446_499.000_251, torqueNm: 1 }).items[0].ts).toBe('2026-03-02T10:14:59.000251Z');
});

it('reads numbers as text, 1 and 0 as a switch, and null as no value', () => {
  expect(decode({ torqueNm: ' -6.12e4 ', disengaged: 1, speedRpm: null, other: {} }).items).toEqual([
    { ts: NOW, torqueNm: -61_200, disengaged: true },
  ]);
  expect(decode({ torqueNm: null })).toMatchObject({ items: [], rejected: 0 });
});

it.each(['', '0x10', 'NaN', '1,5', true, {}, 3.4e38])(
  'rejects the value %j, and uses the good one beside it',
  (torqueNm) => {
    expect(decode({ torqueNm, disengaged: true })).toMatchObject({
      items: [{ ts: NOW, disengaged: true }],
      reasons: ['1 bad-value'],
    });
  },
);

it('uses the good readings of a mixed batch', () => {
  const batch = [
    { ts: 1_772_446_400, wearMm: 2 },
    'text',
    { ts: 5, wearMm: 2 },
    { colour: 'red', constructor: 1 },
    { ts: 1_772_446_300, wearMm: 1 },
  ];
  expect(decode(batch)).toMatchObject({
    items: [{ wearMm: 1 }, { wearMm: 2 }],
    accepted: 2,
    rejected: 3,
    reasons: ['2 malformed', '3 bad-time', '4 no-signal'],
  });
});

it('spreads samples over their period, and asks where that is unclear', () => {
  expect(decode({ ts: NOW, periodMs: 0.25, torqueNm: [1, null, 3], wearMm: 2 }).items).toEqual([
    { ts: NOW, torqueNm: 1, wearMm: 2 },
    { ts: '2026-03-02T10:15:00.000500Z', torqueNm: 3 },
  ]);
  expect(decode({ torqueNm: [1, 2] })).toMatchObject({ items: [], rejected: 2 });
  expect(decode({ periodMs: 1, torqueNm: [1, 2], speedRpm: [1] })).toMatchObject({ items: [], rejected: 2 });
});

it('ignores a retained copy only where it has no time', () => {
  expect(decode([{ torqueNm: 1 }, { ts: NOW, wearMm: 1 }], { retained: true })).toMatchObject({
    items: [{ ts: NOW, wearMm: 1 }],
    rejected: 0,
  });
});

it('reads past a byte-order mark and a closing zero', () => {
  expect(decode('\uFEFF{"torqueNm": 1}\0').accepted).toBe(1);
});

it('takes 100000 readings and 4 MiB, and no more', () => {
  const samples = (count) => bytes({ ts: 1_772_440_000, periodMs: 1, torqueNm: Array(count).fill(1) });
  expect(decodeNative(samples(100_000), arrival).accepted).toBe(100_000);
  expect(() => decodeNative(samples(100_001), arrival)).toThrow(/more than 100000 readings/);
  expect(decode('{"torqueNm":1}'.padEnd(MAX_PAYLOAD_BYTES)).accepted).toBe(1);
  expect(() => decode('{"torqueNm":1}'.padEnd(MAX_PAYLOAD_BYTES + 1))).toThrow(/limit is 4194304/);
});

it('gives readings or a refusal for any damaged payload', () => {
  const whole = JSON.stringify([
    { ts: NOW, torqueNm: 61_200, disengaged: false },
    { ts: 1_772_446_500, periodMs: 10, speedRpm: [48.5, '48', null] },
  ]);
  const spliced = fc
    .tuple(fc.nat(whole.length), fc.nat(8), fc.string({ maxLength: 4 }))
    .map(([at, cut, text]) => whole.slice(0, at) + text + whole.slice(at + cut));
  const odd = fc
    .dictionary(fc.constantFrom('ts', 'periodMs', 'torqueNm', 'disengaged', '__proto__'), fc.jsonValue())
    .map((body) => JSON.stringify(body));
  fc.assert(
    fc.property(fc.oneof(spliced, odd, fc.json(), fc.constant('['.repeat(5000) + ']'.repeat(5000))), (text) => {
      try {
        const { times, columns } = decodeNative(Buffer.from(text), arrival).readings;
        expect(times.every((time, row) => Number.isSafeInteger(time) && time > (times[row - 1] ?? 0))).toBe(true);
        expect(columns.flat().some((value) => value !== BAD && Math.abs(value) > 1e15)).toBe(false);
      } catch (error) {
        expect(error).toBeInstanceOf(Refusal);
      }
    }),
    { seed: 1883, numRuns: 1000 },
  );
});

it('reads samples as columns exactly as it reads them as a list', () => {
  const value = fc.oneof(
    { weight: 30, arbitrary: fc.integer().map((count) => count / 100) },
    fc.constantFrom(0, 1, '-0', null, '7', 2e15),
  );
  const samples = fc.array(fc.tuple(value, value), { minLength: 1, maxLength: 8 });
  // The last start is so late that the later samples are over 5 minutes ahead.
  const start = fc.constantFrom(-5000, 0, 299_997).map((ms) => Date.parse(NOW) + ms);
  const written = (body) => JSON.stringify(body).replaceAll('"-0"', '-0');
  fc.assert(
    fc.property(samples, start, fc.constantFrom('speedRpm', 'disengaged'), (rows, ts, other) => {
      const columns = { ts, periodMs: 1, torqueNm: rows.map(([a]) => a), [other]: rows.map(([, b]) => b) };
      const list = rows.map(([a, b], row) => ({ ts: ts + row, torqueNm: a, [other]: b }));
      expect(decode(written(columns))).toEqual(decode(written(list)));
    }),
    { seed: 712, numRuns: 500 },
  );
});
