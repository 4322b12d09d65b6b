import { summary } from '@cw/core/payload/decoded';
import { tightened } from '@cw/core/payload/loose-json';
import { decodeNative } from '@cw/core/payload/native';
import { toItems } from '@cw/core/readings/items';
import { BAD } from '@cw/core/readings/readings';
import fc from 'fast-check';

const ts = '2026-03-02T10:15:00.000Z';
function decode(text) {
  const decoded = decodeNative(Buffer.from(text), { at: Date.parse(ts) * 1000 });
  return { items: toItems(decoded.readings), letter: summary(decoded)?.reason, columns: decoded.readings.columns };
}

it.each(
  'nan NaN -nan "NaN" -nan(ind) 1.#QNAN inf -inf Infinity "-Infinity" ovf -3.4e38 3.4028235E+38 "-3.4e38" 1e999'.split(
    ' ',
  ),
)('keeps the trip beside a temperature of %s, which is bad and no dead letter', (word) => {
  expect(decode(`{"temperatureC":${word},"disengaged":true}`)).toMatchObject({
    items: [{ ts, disengaged: true, bad: ['temperatureC'] }],
    letter: undefined,
  });
  expect(decode(`{"periodMs":1,"torqueNm":[1, ${word}]}`).columns).toEqual([[1, BAD]]);
});

it('marks what cannot be read as bad only beside a good value, and always leaves a dead letter', () => {
  expect(decode('{"torqueNm":"ERR","speedRpm":nan,"temperatureC":40}')).toMatchObject({
    items: [{ temperatureC: 40, bad: ['torqueNm', 'speedRpm'] }],
    letter: 'bad-value',
  });
  expect(decode('{"torqueNm":"ERR"}')).toEqual({ items: [], letter: 'bad-value', columns: [] });
  expect(decode(`[${'{"torqueNm":nan},'.repeat(200)}{"ts":5,"torqueNm":1}]`).letter).toBe('bad-time');
});

it.each([
  ['{"disengaged":"ON"}', { disengaged: true }],
  ['{"disengaged":"off"}', { disengaged: false }],
  ['{"disengaged":TRUE,"speedRpm":None}', { disengaged: true }],
  ['{"disengaged":true}\0\0\0\0', { disengaged: true }],
  ['{"disengaged":true}\0 \0\r\n', { disengaged: true }],
  [
    '{"torqueNm":+6.120000E+4,"wearMm":.5,"gapMm":2.,"speedRpm":-007,}',
    { torqueNm: 61_200, wearMm: 0.5, gapMm: 2, speedRpm: -7 },
  ],
  ['[{"note":"nan, }\\"","torqueNm":1},\n]', { torqueNm: 1 }],
])('reads %j', (text, values) => expect(decode(text).items).toEqual([{ ts, ...values }]));

it.each([
  '{"torqueNm":61,2}',
  '{"periodMs":1,"torqueNm":[61,05,]}',
  '{"torqueNm":61 200}',
  '{"torqueNm":1.2.3}',
  '{"torqueNm":612',
  '{"torqueNm":1}\0{"torqueNm":2}',
])('does not guess at %j', (text) => expect(() => decode(text)).toThrow(/not JSON/));

it('keeps the readings of a list without times in their order', () => {
  expect(decode('[{"torqueNm":3},{"torqueNm":1},{"torqueNm":2}]').items).toEqual([
    { ts, torqueNm: 3 },
    { ts: '2026-03-02T10:15:00.000001Z', torqueNm: 1 },
    { ts: '2026-03-02T10:15:00.000002Z', torqueNm: 2 },
  ]);
});

it('never changes the meaning of proper JSON', () => {
  fc.assert(
    fc.property(fc.json({ stringUnit: 'binary' }), (text) =>
      expect(JSON.parse(tightened(text))).toEqual(JSON.parse(text)),
    ),
    { seed: 8259, numRuns: 1000 },
  );
});

it.each(['"', '\\"', ', ', ': ', ' ', '9', 'n'])('gets through a long run of %j', (run) => {
  for (const start of ['{', '{"', '{"a":', '[1,'])
    expect(() => decode(`${start}${run.repeat(200_000)}x`)).toThrow(/not JSON/);
});
