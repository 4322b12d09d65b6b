import { gzipSync } from 'node:zlib';
import { InvalidInput } from '@cw/core/invalid-input';
import { countValues } from '@cw/core/readings/counts';
import { wrongClock } from '@cw/core/time';
import { parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import fc from 'fast-check';
import { checkFleet, readFleetFile } from '../src/fleet';
import { TooLarge } from '../src/readings';
import { parseNumber } from '../src/cells/numbers';
import { RowSplitter } from '../src/sheets/delimited';
import { NOW, readPath, saved } from './read';
import { openDocument, workbook, workbookParts, zip } from './workbook';

/** For a longer search: CW_TEST_RUNS=5000 CW_TEST_SEED=1 npm test -- damaged-input */
const RUNS = { seed: Number(process.env.CW_TEST_SEED ?? 6), numRuns: Number(process.env.CW_TEST_RUNS ?? 120) };
jest.setTimeout(200 * RUNS.numRuns);
const READINGS = [
  ['Date', 'Time', 'Torque [kNm]', 'disengaged'],
  ['25.10.2026', '02:30:00', 61.2, true],
  [{ date: 46320 }, { date: 0.09 }, '-1,25', false],
];
const FLEET = [
  ['id', 'site', 'type', 'size', 'Setpoint [kNm]', 'installedAt'],
  ['mill-1', 'north', 'LX-SE', '3,5-30', 110.5, { date: 46083 }],
];
const asText = (rows) => rows.map((row) => row.map((cell) => cell.date ?? cell).join(';')).join('\n');
const TAGS = 'VarName;TimeString;VarValue;Validity;Time_ms\n"torqueNm";"02/03/2026 10:15:00";1,5;1;46083427083,3333\n';
const OTHER_READINGS = [
  TAGS,
  'Start: 13.03.2026 10:00:00,25\nSample rate: 100\nUnit;kNm\nTime (s);Torque\n0;61,2\n0,01;<0,5',
  'Verschleiß [µm]\nKran;Kupplung;15.01.2026;14.04.2026\nK 1;mill-1;1,5 mm;2,-\nSumme;mill-2;3;k.A.',
  'Time zone: UTC+1\nTime,ms,tz,Sensor,Torque,Unit,Quality\n2026-03-13 10:00:00,5,CET,a,1,kNm,192\n26.03.13 10:00,6,+01:00,a,2,Nm,0',
  'Date;Time;torqueNm;Date;Time;speedRpm\n13.03.2026;06:00-14:00;1;13.03.2026;09:00 Uhr;2\n;14:00-22:00;3;;;',
];
const GERMAN_FLEET = 'Kupplung;Standort;Typ;Auslösemoment;Einheit\na;s;LX-SE 3,5-30;110;kNm\nSumme;;;110;';
const odsCell = (cell) =>
  `<table:table-cell table:number-columns-repeated="1" table:number-rows-spanned="1" ${
    typeof cell === 'number'
      ? `office:value="${cell}"`
      : cell.date
        ? 'office:value-type="date" office:date-value="2026-03-02"'
        : ''
  }><text:p>${cell.date ?? cell}</text:p></table:table-cell>`;
const asOds = (rows) =>
  openDocument({ Data: rows.map((row) => `<table:table-row>${row.map(odsCell).join('')}</table:table-row>`).join('') });
const JSON_FLEET = '[{"id":"a","site":"s","type":"LX","size":3.5,"limits":{"maxSpeedRpm":900}}]';

const splinter = fc.oneof(
  fc.uint8Array({ maxLength: 4 }).map((bytes) => Buffer.from(bytes)),
  fc.constantFrom(...'"\n;,.:-/<>[]{}09', '1e308', '99999999999999999', '__proto__').map((text) => Buffer.from(text)),
);

/** The bytes with a few stretches replaced. */
function damaged(content) {
  const edit = fc.tuple(fc.nat(content.length), fc.nat(4), splinter);
  return fc
    .array(edit, { minLength: 1, maxLength: 4 })
    .map((edits) =>
      edits.reduce(
        (bytes, [at, length, insert]) => Buffer.concat([bytes.subarray(0, at), insert, bytes.subarray(at + length)]),
        Buffer.from(content),
      ),
    );
}

function withDamagedPart(parts) {
  return fc
    .constantFrom(...Object.keys(parts))
    .chain((name) => damaged(parts[name]).map((bytes) => zip({ ...parts, [name]: bytes })));
}

/** Runs `use` on each file. It may only succeed or refuse with a message. */
async function survives(files, use) {
  const property = fc.asyncProperty(files, async (content) => {
    try {
      await use(saved(await content));
    } catch (error) {
      if (!(error instanceof InvalidInput || error instanceof TooLarge)) throw error;
      expect(error.message).not.toMatch(/undefined(?! entity)|Cannot read|Invalid array|Invalid time/);
    }
  });
  await fc.assert(property, RUNS);
}

describe.each([
  [
    'readings',
    READINGS,
    OTHER_READINGS,
    async (path) => {
      const { readings, account } = await readPath(path, { timezone: 'Europe/Berlin' });
      expect(readings.times.filter((time) => !Number.isInteger(time) || wrongClock(time, NOW))).toEqual([]);
      const { good, bad } = countValues(readings);
      expect(good + bad + account.repeatedValues + account.rejectedValues).toBe(account.values);
      expect(account.repeatedValues).toBeGreaterThanOrEqual(0);
      expect(readings.columns.flat()).not.toContain(Infinity);
    },
  ],
  [
    'a fleet list',
    FLEET,
    [JSON_FLEET, GERMAN_FLEET],
    async (path) => {
      const list = await readFleetFile(path);
      const { couplings, errors } = checkFleet(list);
      const judged = [...couplings, ...errors].map(({ row }) => row);
      expect(judged).toEqual(expect.arrayContaining(list.entries.map(({ row }) => row)));
    },
  ],
])('damaged input for %s gives a result or a clear error', (_, rows, otherForms, use) => {
  it('as text', () => survives(fc.oneof(damaged(asText(rows)), ...otherForms.map(damaged)), use));
  it('as random bytes', () => survives(fc.uint8Array({ maxLength: 200 }), use));
  it('as a damaged archive', async () => survives(damaged(await workbook({ Data: rows })), use));
  it('as a workbook with a damaged part', () =>
    survives(withDamagedPart(workbookParts({ Data: rows }, { merged: ['A2:A3'] })), use));
  it('as a damaged ODS', () => survives(withDamagedPart(asOds(rows)), use));
  it('as a damaged gzip', () => survives(damaged(gzipSync(asText(rows))), use));
});

describe('our own short cuts', () => {
  const text = fc.string({ unit: fc.constantFrom(...'a1,;"\r\n '), maxLength: 40 });
  const split = (pieces) => {
    const splitter = new RowSplitter(',');
    return pieces.flatMap((piece, at) => splitter.push(piece, at === pieces.length - 1)).map(({ cells }) => cells);
  };

  it('split well-formed CSV as csv-parse does, wherever a piece ends', () => {
    // A cell of several lines that each look like a full row is read as rows, on purpose.
    const cell = text.filter((one) => !/[\r\n]/.test(one) || !one.includes(','));
    const table = fc.array(
      fc.tuple(cell, cell).map((cells) => ['x', ...cells, 'y']),
      { maxLength: 5 },
    );
    const property = fc.property(table, fc.nat(200), (rows, cut) => {
      const csv = stringify(rows, { quoted_match: /[\r\n]/ });
      fc.pre(!rows.some((row) => row.some((one) => /[\r\n]/.test(one)) && row.some((one) => one.includes(','))));
      const expected = parse(csv).map((row) => row.map((one) => one.trim()));
      expect(split([csv.slice(0, cut), csv.slice(cut)])).toEqual(expected);
    });
    fc.assert(property, RUNS);
  });

  it('read a figure as Number does', () => {
    const figure = fc.stringMatching(/^-?\d{0,9}\.?\d{1,9}$/);
    fc.assert(
      fc.property(figure, (digits) => Object.is(parseNumber(digits, 'point'), Number(digits))),
      RUNS,
    );
  });
});
