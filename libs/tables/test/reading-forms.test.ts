import { encode } from 'iconv-lite';
import { read } from './read';
import { workbook } from './workbook';

const CLEAN = {
  items: [
    { ts: '2026-03-02T10:15:00.000Z', torqueNm: 61200.5, temperatureC: 21.5 },
    { ts: '2026-03-02T22:15:30.000Z', torqueNm: -1250, temperatureC: -3 },
  ],
  accepted: 2,
  errors: [],
};
const [A, B] = CLEAN.items.map(({ ts }) => ts);
const HEADER = 'ts,torqueNm,temperatureC';
const [ROW_A, ROW_B] = [`${A},61200.5,21.5`, `${B},-1250,-3`];
const PLAIN = `${HEADER}\n${ROW_A}\n${ROW_B}\n`;
const GERMAN =
  'Zeit;Torque [kNm];Temperature [°C]\r\n02.03.2026 10:15:00;61,2005;21,5\r\n02.03.2026 22:15:30;-1,25;-3\r\n';
const [SERIAL_A, SERIAL_B] = [46083 + 615 / 1440, 46083 + 1335.5 / 1440];
const withTimes = (a, b) => `ts;torqueNm;temperatureC\n${a};61200.5;21.5\n${b};-1250;-3\n`;
const withHeader = (header) => `${header}\n${ROW_A}\n${ROW_B}\n`;
const withTorques = (a, b) => `ts;torqueNm;temperatureC\n${A};${a};21.5\n${B};${b};-3\n`;

describe('a file gives the result of the clean one', () => {
  it.each(
    Object.entries({
      'as it is': PLAIN,
      'with a byte-order mark': `\ufeff${PLAIN}`,
      'in UTF-8': GERMAN,
      'in UTF-16': encode(GERMAN, 'utf-16le', { addBOM: true }),
      'in big-endian UTF-16': encode(GERMAN, 'utf-16be', { addBOM: true }),
      'in UTF-16 without a mark': encode(GERMAN, 'utf-16le'),
      'in Windows-1252': encode(GERMAN, 'windows-1252'),
      'in UTF-8 under a title in Windows-1252': Buffer.concat([encode('Gerüst 1\n', 'latin1'), Buffer.from(GERMAN)]),
      'with semicolons': PLAIN.replaceAll(',', ';'),
      'with tabs': PLAIN.replaceAll(',', '\t'),
      'with bars': PLAIN.replaceAll(',', '|'),
      'with a line that names the delimiter': `sep=;\n${GERMAN}`,
      'with CR alone and no last line end': PLAIN.trim().replaceAll('\n', '\r'),
      'with every cell in quotes': PLAIN.replace(/[^,\n]+/g, '"$&"'),
      'with stray spaces': PLAIN.replace(/[^,\n]+/g, ' $& '),
      'with a delimiter at the end of the rows': `${HEADER}\n${ROW_A},\n${ROW_B},\n`,
      'with quoted decimal commas': `${HEADER}\n${A},"61200,5","21,5"\n${B},-1250,-3`,
      'with thousands commas': `${HEADER}\n${A},"61,200.5",21.5\n${B},"-1,250",-3`,
      'with thousands points': `ts;torqueNm;temperatureC\n${A};61.200,5;21,5\n${B};-1.250;-3`,
      'with thousands spaces': withTorques('61\u00a0200.5', '−1 250'),
      'with Swiss thousands': withTorques("61'200.5", '-1’250'),
      'with exponents and a trailing minus': withTorques('6.12005E+04', '1250-'),
      'under titles and comments': `Mill 1, "north\n# ts, torqueNm, temperatureC\nDate,02.03.2026,Speed,48\n\n${PLAIN}`,
      'with empty rows and comments between': `${HEADER}\n\n${ROW_A}\n,,\n  \n# shift change\n${ROW_B}\n,,\n`,
      'joined from two files': `${HEADER}\n${ROW_A}\n${HEADER}\n${ROW_B}\n`,
      'with a unit row': `Time,Torque,Temperature\n,kN.m,degF\n${A},61.2005,70.7\n${B},-1.25,26.6\n`,
      'with a unit row in brackets': `${HEADER}\n[-],[Nm],-\n${ROW_A}\n${ROW_B}\n`,
      'with a header in capitals': withHeader('TS,TORQUENM,TEMPERATUREC'),
      'with a header in words': withHeader('Time Stamp,Torque in Nm,Temperature (deg C)'),
      'with units at the end of names': `time,torque_kNm,Temperature K\n${A},61.2005,294.65\n${B},-1.25,270.15\n`,
      'with a stray quote in a remark': `${HEADER},note\n${ROW_A},"5 inch\n${ROW_B},"ok"\n`,
      'with ditto marks': `${HEADER},note\n${ROW_A},"\n${ROW_B},"\n`,
      'with a remark of two lines': `${HEADER},note\n${ROW_A},"one,\ntwo"\n${ROW_B},\n`,
      'newest first': `${HEADER}\n${ROW_B}\n${ROW_A}\n`,
      'with offsets': withTimes('2026-03-02 11:15:00+0100', '2026-03-03T03:45:30+05:30'),
      'with zone names': withTimes('2026-03-02 11:15 CET', '2026/03/02 22:15:30 UTC'),
      'with names of months': withTimes('02-Mar-26 10:15:00', 'March 2, 2026 10:15:30 PM'),
      'with compact times': withTimes('20260302101500', '20260302T221530Z'),
      'with epochs': withTimes('1772446500', '1772489730000000000'),
      'with serial dates': withTimes(SERIAL_A, SERIAL_B),
      'with rounded serial dates': withTimes(SERIAL_A.toFixed(5), SERIAL_B.toFixed(6).replace('.', ',')),
      'with date and time apart': withTimes('02.03.2026;10:15', '2.3.26;22:15:30').replace('ts', 'Date;Time'),
      'with the time before the date': withTimes('10:15:00 AM;2026-03-02', '22:15:30;2026-03-02').replace(
        'ts',
        'Uhrzeit;Datum',
      ),
      'with a row for each tag': [
        'VarName;TimeString;VarValue;Validity',
        'torqueNm;02.03.2026 10:15:00;61200,5;1',
        'pressure;02.03.2026 10:15:00;high;1',
        'temperatureC;02.03.2026 10:15:00;21,5;1',
        'torqueNm;02.03.2026 22:15:30;-1.250;1',
        'temperatureC;02.03.2026 22:15:30;-3;1',
      ].join('\n'),
      'with one tag after the other, and a column of units': [
        'Tag,Timestamp,Value,Unit',
        `Torque,${A},61.2005,kNm`,
        `Torque,${B},-1.25,`,
        `Temperature,${A},21.5,°C`,
        `Temperature,${B},-3,°C`,
      ].join('\n'),
    }),
  )('%s', async (_, content) => {
    expect(await read(content)).toEqual(CLEAN);
  });

  const sheet = (a, b) => [HEADER.split(','), [a, 61200.5, 21.5], [b, -1250, -3]];
  it.each([
    ['dates', { Data: sheet({ date: SERIAL_A }, { customDate: SERIAL_B }) }, {}],
    ['dates from 1904', { Data: sheet({ date: SERIAL_A - 1462 }, { date: SERIAL_B - 1462 }) }, { from1904: true }],
    ['inline text', { Data: sheet(A, B) }, { inline: true }],
    [
      'notes and a hidden copy first',
      { Notes: [['Mill 1']], Old: sheet(B, A), Data: sheet(A, B) },
      { hidden: ['Old'] },
    ],
    ['a title and a margin', { Data: [['Mill 1'], [], ...sheet(A, B).map((row) => ['', ...row])] }, {}],
    [
      'date and time apart, a formula and numbers as text',
      {
        Data: [
          ['Date', 'Time', 'Torque [kNm]', 'temperatureC'],
          [{ date: 46083 }, { date: 615 / 1440 }, { xml: '><f>1+2</f><v>61.2005</v>' }, '21,5'],
          [{ date: 46083 }, '22:15:30', -1.25, -3],
        ],
      },
      {},
    ],
  ])('as a workbook with %s', async (_, sheets, options) => {
    expect(await read(await workbook(sheets, options))).toEqual(CLEAN);
  });

  it('with a mapping, in any letter case', async () => {
    const file = `When,M [kNm],Amb,Speed\n${A},61.2005,70.7,1\n${B},-1.25,26.6,2\n`;
    const query = { ts: 'when', torqueNm: 'M', temperatureC: 'AMB', 'unit.temperatureC': '°F', speedRpm: '-' };

    expect(await read(file, query)).toEqual(CLEAN);
  });

  it('in a code page that is named', async () => {
    const file = encode(withHeader('Время,Момент,temperatureC'), 'windows-1251');

    expect(await read(file, { ts: 'Время', torqueNm: 'Момент', encoding: 'windows-1251' })).toEqual(CLEAN);
  });
});

describe('no value', () => {
  it.each(['', 'NaN', '#N/A', 'n/a', 'null', '-', '-999.25', '-999,25', '-999.2500'])(
    'is written "%s"',
    async (mark) => {
      const { items, errors } = await read(`ts;Torque [kNm];wearMm\n${A};${mark};2,5\n${B};${mark};\n`);

      expect({ items, errors }).toEqual({ items: [{ ts: A, wearMm: 2.5 }], errors: [] });
    },
  );

  it('is not the same as a value that WinCC marks as invalid', async () => {
    const file = `VarName;TimeString;VarValue;Validity\nM;${A};5;1\nM;${B};5;0\n`;

    expect(await read(file, { torqueNm: 'M' })).toEqual({
      items: [
        { ts: A, torqueNm: 5 },
        { ts: B, torqueNm: 'bad' },
      ],
      accepted: 1,
      errors: [],
    });
  });
});

describe('a bad row', () => {
  it("is reported under the file's own row number, and the others are used", async () => {
    const bad = [`${A},5 kW,1`, '1999-12-31 10:00,1,1', '2027-01-01 10:00,1,1', '31.02.2026 10:00,1,1', `${A},1,5,2`];
    const file = [
      'Title',
      '',
      HEADER,
      ROW_A,
      ...bad,
      '1.77245E+12,1,1',
      `${A},1e999,1`,
      ROW_B,
      'Checked,9,9',
      `${A},612`,
    ];
    const { items, errors } = await read(file.join('\n'));

    expect(items).toEqual(CLEAN.items);
    expect(errors.map(({ row, message }) => `${row}: ${message}`)).toEqual(
      [
        '5: "torqueNm": "5 kW" is not a number in a unit of torqueNm',
        '6: "ts": "1999-12-31 10:00" is before the year 2000',
        '7: "ts": "2027-01-01 10:00" is more than 5 minutes ahead',
        '8: "ts": "31.02.2026 10:00" is not a time',
        '9: The row has 4 cells, but the header has 3',
        '10: "ts": "1.77245E+12" is not a time',
        '11: "torqueNm": "1e999" is not a number',
        '13: "ts": "Checked" is not a time',
        '14: The file ends in the middle of this row',
      ].map((start) => expect.stringContaining(start)),
    );
  });

  it('is not taken for a unit row because it comes first', async () => {
    const { items, errors } = await read(`${HEADER}\nyesterday,5,5\n${ROW_A}\n${ROW_B}\n`);

    expect({ items, rows: errors.map(({ row }) => row) }).toEqual({ items: CLEAN.items, rows: [2] });
  });

  it('is one in which a spreadsheet made a date of 3.5, or left a formula uncalculated', async () => {
    const rows = [['ts', 'wearMm'], [A, { date: 46145 }], [], [B, { xml: '><f>A1</f>' }]];
    const { items, errors } = await read(await workbook({ Data: rows }));

    expect(items).toEqual([]);
    expect(errors).toEqual([
      { row: 2, message: expect.stringContaining('formatted as a date') },
      { row: 4, message: expect.stringContaining('NOT-CALCULATED') },
    ]);
  });
});
