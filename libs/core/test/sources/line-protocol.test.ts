import { readSamples } from '@cw/core/sources/formats/index';
import fc from 'fast-check';

const SEEDED = { seed: 8086, numRuns: Number(process.env.CW_FUZZ_RUNS ?? 1000) };
const read = (text) => readSamples({ format: 'influx' }, { topic: 't', payload: Buffer.from(text) });

const name = fc.string({ unit: fc.constantFrom(...'ab, ="é'), maxLength: 5 }).map((rest) => `n${rest}`);
const escaped = (text) => text.replace(/[,= ]/g, '\\$&');
const field = fc.oneof(
  fc.double({ min: -1e15, max: 1e15, noNaN: true }).map((value) => [value + 0 || 0, String(value)]),
  fc.integer().map((value) => [value, `${value}i`]),
  fc.constantFrom([true, 'T'], [false, 'false']),
  fc
    .string({ unit: fc.constantFrom(...'a"\\, =\n'), maxLength: 6 })
    .map((text) => [text, `"${text.replace(/["\\]/g, '\\$&')}"`]),
);
const point = fc
  .tuple(
    name,
    fc.array(fc.tuple(name, name), { maxLength: 2 }),
    fc.array(fc.tuple(name, field), { minLength: 1, maxLength: 3 }),
    fc.option(fc.nat(), { nil: undefined }),
  )
  .map(([measurement, tags, fields, time]) => ({
    line: [
      [escaped(measurement), ...tags.map((tag) => tag.map(escaped).join('='))],
      fields.map(([key, [, written]]) => `${escaped(key)}=${written}`),
      time ?? '',
    ].join(' '),
    samples: fields.map(([key, [value]]) => [`${measurement}.${key}`, value, time, [...new Map(tags)]]),
  }));
const points = fc.array(point, { minLength: 1, maxLength: 4 });
const essence = ({ tag, value, time, labels }) => [tag, value, time, [...labels]];

it('reads back whatever points are written', () => {
  fc.assert(
    fc.property(points, fc.constantFrom('\n', '\r\n'), (written, lineEnd) => {
      const { list, faults } = read(written.map(({ line }) => line).join(lineEnd));
      expect([list.map(essence as never), faults]).toEqual([written.flatMap(({ samples }) => samples), []]);
    }),
    SEEDED,
  );
});

it('reads the lines before any damage, and the plain one after it', () => {
  const noise = fc.string({ unit: fc.constantFrom(...'"\\,= #\n\r\0-9ie'), maxLength: 4 });
  fc.assert(
    fc.property(points, point, fc.nat(), fc.nat(3), noise, (sound, { line }, place, cut, put) => {
      const damaged = line.slice(0, place % line.length) + put + line.slice((place % line.length) + cut);
      const { list } = read([...sound.map((one) => one.line), damaged, 'last value=1'].join('\n'));
      const before = sound.flatMap(({ samples }) => samples);
      expect(list.slice(0, before.length).map(essence as never)).toEqual(before);
      expect(list.at(-1)).toMatchObject({ tag: 'last.value', value: 1 });
    }),
    SEEDED,
  );
});
