import { MAX_PAYLOAD_READINGS } from '@cw/core/payload/decoded';
import { decodeJson } from '@cw/core/payload/native';
import { decodePlain } from '@cw/core/payload/plain';
import { SIGNALS } from '@cw/core/readings/signals';
import fc from 'fast-check';

const SEEDED = { seed: 712, numRuns: 3000 };
const NOW_MS = Date.parse('2026-03-02T10:15:00Z');
const arrival = { at: NOW_MS * 1000 };

const digits = (maxLength) =>
  fc.string({ unit: fc.constantFrom(...'0123456789'), minLength: 1, maxLength, size: 'max' });
const number = fc
  .tuple(fc.constantFrom('', '-'), digits(14), fc.option(digits(25)), fc.nat(20))
  .map(([sign, whole, fraction, zeros]) =>
    zeros < 2 ? `${sign}0.${'0'.repeat(20)}${whole}` : `${sign}${BigInt(whole)}${fraction ? `.${fraction}` : ''}`,
  );
const time = fc
  .integer({ min: NOW_MS - 20, max: NOW_MS })
  .chain((ms) => fc.constantFrom(ms / 1000, ms, `${ms}123`, `${ms}123456`, `"${ms}"`, JSON.stringify(new Date(ms))));
const space = fc.constantFrom('', '', ' ', '\r\n\t');
const objectOf = (valueOf, more = []) =>
  fc
    .shuffledSubarray(
      SIGNALS.filter((name) => name !== 'disengaged'),
      { minLength: 1, maxLength: 3 },
    )
    .chain((names) => fc.shuffledSubarray(['ts', ...more, ...names], { minLength: names.length + more.length + 1 }))
    .chain((names) =>
      fc.tuple(
        ...names.map((name) =>
          fc.tuple(space, name === 'ts' ? time : valueOf(name)).map(([s, v]) => `${s}"${name}"${s}:${s}${v}${s}`),
        ),
      ),
    )
    .map((fields) => `{${fields}}`);
const reading = objectOf(() => number);
const period = fc.constantFrom('0.001', '0.0015', '3.3333', '10', '1000');
const columns = fc.integer({ min: 1, max: 5 }).chain((rows) => {
  const sample = fc.tuple(space, number, space).map((parts) => parts.join(''));
  const samples = fc.array(sample, { minLength: rows, maxLength: rows }).map((values) => `[${values}]`);
  return objectOf((name) => (name === 'periodMs' ? period : samples), ['periodMs']);
});
const payload = fc.oneof(
  columns,
  reading,
  fc.array(reading, { minLength: 1, maxLength: 4 }).map((readings) => ` [${readings}]\n`),
);

it('reads every plain payload, exactly as JSON.parse would lead to', () => {
  fc.assert(
    fc.property(payload, (text) => {
      expect(decodePlain(Buffer.from(text), arrival.at)).toEqual(decodeJson(JSON.parse(text), arrival));
    }),
    SEEDED,
  );
});

it('reads a damaged payload as JSON.parse would lead to, or leaves it alone', () => {
  const insert = fc.constantFrom('', '"torqueNm":7,', '"ts":1,', '999', ...'{}[]",:.-+0eE\\ \0\u00a0é');
  let read = 0;
  fc.assert(
    fc.property(payload, fc.nat(), fc.nat(2), insert, (text, place, cut, inserted) => {
      const at = place % text.length;
      const damaged = text.slice(0, at) + inserted + text.slice(at + cut);
      const decoded = decodePlain(Buffer.from(damaged), arrival.at);
      if (!decoded) return;
      read++;
      expect(decoded).toEqual(decodeJson(JSON.parse(damaged), arrival));
    }),
    { ...SEEDED, numRuns: Number(process.env.CW_FUZZ_RUNS ?? 10_000) },
  );
  expect(read).toBeGreaterThan(300);
});

it.each([
  ['no signal', `{"ts":${NOW_MS}}`],
  ['no time', '{"torqueNm":1}'],
  ['a space after a minus', `{"ts":${NOW_MS},"torqueNm":- 1}`],
  ['a value that is too large', `{"ts":${NOW_MS},"torqueNm":1000000000000001}`],
  ['lists of unequal length', `{"ts":${NOW_MS},"periodMs":1,"torqueNm":[1,2],"speedRpm":[1]}`],
  ['a single value beside a list', `{"ts":${NOW_MS},"periodMs":1,"torqueNm":[1,2],"speedRpm":1}`],
  ['lists and no period', `{"ts":${NOW_MS},"torqueNm":[1,2]}`],
  ['lists within a list', `[{"ts":${NOW_MS},"periodMs":1,"torqueNm":[1,2]}]`],
  ['samples that run into the future', `{"ts":${NOW_MS},"periodMs":3600000,"torqueNm":[1,2]}`],
  ['too many samples', `{"ts":${NOW_MS},"periodMs":0.1,"gapMm":[${Array(MAX_PAYLOAD_READINGS + 1).fill(1)}]}`],
  ['too many readings', `[${Array(MAX_PAYLOAD_READINGS + 1).fill(`{"ts":${NOW_MS},"gapMm":1}`)}]`],
])('leaves a payload with %s alone', (_, text) => {
  expect(decodePlain(Buffer.from(text), arrival.at)).toBeUndefined();
});
