import { toIso } from '@cw/core/time';
import { stringify } from 'csv-stringify/sync';
import fc from 'fast-check';
import { toCsv } from '../src/csv';
import { RowSplitter } from '../src/sheets/delimited';
import { read } from './read';

describe('toCsv', () => {
  it('writes numbers as numbers, nested values as JSON, and no value as an empty cell', () => {
    const rows = [
      { a: -1.5, b: { c: [1] }, d: null },
      { a: true, e: 'one, "two"' },
    ];

    expect(toCsv(rows)).toBe('a,b,d,e\r\n-1.5,"{""c"":[1]}",,\r\ntrue,,,"one, ""two"""\r\n');
    expect(toCsv([], ['a', 'b'])).toBe('a,b\r\n');
  });

  it.each(['=1+1', '+1', '-1', '@A1', ' =1', '\t1', '\r1'])('keeps %j from running as a formula', (text) => {
    expect(toCsv([{ a: text }])).toMatch(/^a\r\n"?'/);
  });

  it('writes readings that read back exactly', async () => {
    const number = fc.oneof(
      fc.double({ min: -9e11, max: 9e11, noNaN: true, noDefaultInfinity: true }).map((value) => value + 0),
      fc.constantFrom(1.125, -999.25, 61200),
    );
    const values = fc.record(
      { torqueNm: number, wearMm: number, disengaged: fc.boolean() },
      { requiredKeys: ['wearMm'] },
    );

    await fc.assert(
      fc.asyncProperty(fc.array(values, { minLength: 1 }), async (rows) => {
        const items = rows.map((row, n) => ({ ts: toIso(1772446500e6 + n * 1001), ...row }));
        expect(await read(toCsv(items), {}, 'Asia/Tokyo')).toEqual({ items, accepted: items.length, errors: [] });
      }),
      { seed: 6, numRuns: 100 },
    );
  });
});

describe('RowSplitter', () => {
  it('reads what a CSV library writes, wherever the text is cut into pieces', () => {
    const cell = fc.string({ unit: fc.constantFrom(...'a",\n\r') }).map((text) => `x${text}x`);
    const table = fc.array(fc.array(cell, { minLength: 12, maxLength: 12 }), { maxLength: 4 });

    fc.assert(
      fc.property(table, fc.constantFrom('\n', '\r\n', '\r'), fc.integer({ min: 1, max: 40 }), (rows, end, size) => {
        const text = stringify(rows, { record_delimiter: end, quoted_match: /[\r\n]/ });
        const splitter = new RowSplitter(',');
        const found = [];
        for (let at = 0; at < text.length; at += size) found.push(...splitter.push(text.slice(at, at + size), false));
        found.push(...splitter.push('', true));
        expect(found).toMatchObject(rows.map((cells, n) => ({ number: n + 1, cells })));
      }),
      { seed: 6, numRuns: 300 },
    );
  });
});
