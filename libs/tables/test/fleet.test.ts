import { gzipSync } from 'node:zlib';
import { parseConfiguration } from '@cw/core/configuration';
import fc from 'fast-check';
import { encode } from 'iconv-lite';
import { checkFleet, MAX_FLEET_ROWS, parseFleetOptions, readFleetFile, TooLarge, writeFleetCsv } from '../src/fleet';
import { saved } from './read';
import { workbook } from './workbook';

async function fleet(content, query = {}) {
  const { couplings, errors } = checkFleet(await readFleetFile(saved(content), parseFleetOptions(query)));
  return { couplings: couplings.map(({ id, configuration }) => ({ id, configuration })), errors };
}

const coupling = (id, body) => ({ id, configuration: parseConfiguration(id, body).configuration });
const MILL = {
  site: 'north',
  type: 'LX-SE',
  size: '3.5-30',
  name: 'Gerüst – 1',
  setpointNm: 110_500,
  installedAt: '2026-03-02',
};
const FAN = { site: 'north', type: 'LX', size: '3.5', limits: { maxSpeedRpm: 950.5 } };
const CLEAN = { couplings: [coupling('mill-1', MILL), coupling('fan-1', FAN)], errors: [] };
const HEADER = 'id,site,type,size,name,setpointNm,installedAt,limits.maxSpeedRpm';
const PLAIN = `${HEADER}\nmill-1,north,LX-SE,3.5-30,Gerüst – 1,110500,2026-03-02,\nfan-1,north,LX,3.5,,,,950.5\n`;
const GERMAN = [
  'Coupling ID;Site;Type;Size;Name;Setpoint [kNm];Installed at;Max speed (1/min);Remarks',
  'mill-1;north;lx-se;3,5 -30;Gerüst – 1;110,5;02.03.2026;#N/A;"checked; fine"',
  'fan-1;north;LX;3,5;NaN;-999.25;;950,5;',
].join('\r\n');
const ITEMS = [
  { id: 'mill-1', ...MILL },
  { id: 'fan-1', ...FAN },
];

describe('a fleet list gives the result of the clean one', () => {
  it.each(
    Object.entries({
      'as it is': PLAIN,
      'with a byte-order mark': `\ufeff${PLAIN}`,
      'with words, units, decimal commas and marks of no value': GERMAN,
      'in Windows-1252': encode(GERMAN, 'windows-1252'),
      'in UTF-16 with tabs': encode(PLAIN.replaceAll(',', '\t'), 'utf-16le', { addBOM: true }),
      'with capitals and stray spaces': PLAIN.replace(HEADER, HEADER.toUpperCase()).replaceAll(',', ' , '),
      'under a title, with comments and empty rows': `[Fleet]\n# 2026\n\n${PLAIN},,,\n# end\n`,
      'with thousands marks': GERMAN.replace('[kNm]', 'in Nm').replace('110,5', '110.500'),
      'with a unit row': PLAIN.replace('setpointNm', 'Setpoint')
        .replace('\n', '\n,,,,,daNm,,rpm\n')
        .replace('110500', '11050'),
      'with German headings': GERMAN.replace(
        /^.*/,
        'Kupplung;Standort;Typ;Größe;Bezeichnung;Auslösemoment in kNm;Einbaudatum;Max. Drehzahl [U/min];Bemerkung',
      ),
      'with the designation in the type': PLAIN.replace('LX-SE,3.5-30', 'MALMEDIE LX-SE Gr. 3.5-30,').replace(
        'LX,3.5',
        'LX3.5,3.5',
      ),
      'with the designation in the size': PLAIN.replace('LX-SE,3.5-30', ',LX-SE 3.5-30').replace('LX,3.5', 'LX,LX-3.5'),
      'with units in the cells': PLAIN.replace('110500', '110.5 kNm').replace('950.5', '950.5 1/min'),
      'with a column of units': PLAIN.replace('setpointNm', 'Setpoint,Unit')
        .replace('110500', '110.5,kNm')
        .replace('3.5,,', '3.5,,,'),
      'with units above the header': `,,,,,kNm\n${PLAIN.replace('110500', '110.5')}`,
      'with two rows under the header, and totals': `${PLAIN.replace('\n', '\n,,,,,as set,,top\n,,,,,Nm,,rpm\n')}Total:,,,,,110500,,`,
      'packed with gzip': gzipSync(PLAIN),
      'with a serial date': PLAIN.replace('2026-03-02', '46083'),
      'as a JSON array': JSON.stringify(ITEMS),
      'as JSON with items': `\ufeff ${JSON.stringify({ items: ITEMS }, null, 2)}`,
    }),
  )('%s', async (_, content) => {
    expect(await fleet(content)).toEqual(CLEAN);
  });

  it('with other headings or none, by mapping', async () => {
    const rows = PLAIN.replace(HEADER, '').replace('110500', '110.5');
    const fields = ['id', 'site', 'type', 'size', 'name', 'setpointNm', 'installedAt', 'maxSpeedRpm'];
    const headings = ['Tag', 'Plant', 'Model', 'Frame', 'Service', 'Trip at', 'Since', 'Top'];
    const mapping = (names) => ({
      ...Object.fromEntries(fields.map((field, at) => [field, names[at]])),
      'unit.setpointNm': 'kNm',
    });

    expect(await fleet(headings.join() + rows, mapping(headings))).toEqual(CLEAN);
    expect(await fleet(rows, { ...mapping([...'12345678']), header: 'none' })).toEqual(CLEAN);
  });

  it('as a workbook with a merged site and a unit in the format', async () => {
    const rows = [
      HEADER.split(','),
      ['mill-1', 'north', 'LX-SE', '3.5-30', 'Gerüst – 1', { kNm: 110.5 }, { date: 46083 }],
      ['fan-1', '', 'LX', 3.5, '', '', '', 950.5],
    ];

    expect(await fleet(await workbook({ Fleet: rows }, { merged: ['B2:B3'] }))).toEqual(CLEAN);
  });

  it('as a workbook', async () => {
    const rows = [
      HEADER.split(','),
      ['mill-1', 'north', 'LX-SE', '3.5-30', 'Gerüst – 1', 110500, { date: 46083 }],
      ['fan-1', 'north', 'LX', 3.5, '', '', '', 950.5],
    ];

    expect(await fleet(await workbook({ Notes: [['Fleet']], Fleet: rows }))).toEqual(CLEAN);
  });
});

describe('the cells of a fleet list', () => {
  const body = async (content, options = {}) => (await readFleetFile(saved(content), options)).entries[0].body;

  it('are read by the kind of their field', async () => {
    const file =
      'id;site;type;Setpoint [kN];duty.loading;duty.power [MW];effectiveAt;maxRadialMm;Drive\na;NA;x;12;Very heavy;1,5;01.07.2026 12:00;OFF;M1';

    expect(await body(file, { timezone: 'Europe/Berlin' })).toEqual({
      site: 'NA',
      type: 'x',
      setpointN: 12_000,
      duty: { loading: 'very-heavy', powerKw: 1500 },
      effectiveAt: '2026-07-01T10:00:00.000Z',
      limits: { maxRadialMm: null },
    });
    expect((await readFleetFile(saved(file))).ignoredColumns).toEqual(['Drive']);
  });

  it('mean what the spreadsheet shows', async () => {
    const rows = [
      ['id', 'site', 'type', 'size', 'clearPercent'],
      [7, 1, 'x', { padded: 2 }, { percent: 0.9 }],
    ];

    expect(await body(await workbook({ Fleet: rows }))).toEqual({
      site: '1',
      type: 'x',
      size: '02',
      limits: { clearPercent: 90 },
    });
  });
});

describe('a faulty fleet list', () => {
  it('has all its bad rows reported, with row and column', async () => {
    const { errors } = await fleet(
      [
        'Fleet',
        'ID;Site;Type;Size;Setpoint [kNm];Installed at',
        'a;north;LX-SE;3,5-30;140;',
        'b;north;LX;3,5;;',
        'c;north;LX;4;;',
        'd;north;LX-SE;3,5-30;much;2019',
        'b;north;LX;3,5;;',
        ';north;LX;3,5;;',
        'e;north;LX;3;5;;7',
      ].join('\n'),
    );

    expect(errors).toEqual(
      [
        [3, 'Setpoint [kNm]', '41000 to 138000 Nm'],
        [5, 'Size', 'not a size of LX'],
        [6, 'Setpoint [kNm]', '"much" is not a number'],
        [6, 'Installed at', '"2019" is not a date'],
        [7, 'ID', 'also in row 4'],
        [8, 'ID', 'id is required'],
        [9, '', '7 cells'],
      ].map(([row, column, text]) => ({ row, column, message: expect.stringContaining(text) })),
    );
  });

  it('is told that its spreadsheet may have turned size 02 into 2, or a size into a date', async () => {
    const row = (id, size) => [id, 'north', '440.604.0', size, 800, 4, 200];
    const header = ['id', 'site', 'type', 'size', 'setpointNm', 'elements', 'pitchDiameterMm'];
    const { couplings, errors } = await fleet(
      await workbook({ Fleet: [header, row('a', '02'), row('b', 2), row('c', { date: 46145 })] }),
    );

    expect(couplings.map(({ id }) => id)).toEqual(['a']);
    expect(errors).toEqual([
      { row: 3, column: 'size', message: expect.stringMatching(/outside the range.*turn 02 into 2/) },
      { row: 4, column: 'size', message: expect.stringContaining('made a date') },
    ]);
  });

  it('is reported by item in JSON', async () => {
    const { errors } = await fleet(JSON.stringify([ITEMS[0], null, { ...ITEMS[1], limits: { maxSpeed: 1 } }]));

    expect(errors).toMatchObject([{ row: 2 }, { row: 3, column: 'limits.maxSpeed' }]);
  });

  it.each([
    ['id;site;type;setpointNm\na;b;c;110.000', /Row 2, column "setpointNm".*decimal=comma/],
    ['id,site,type,installedAt\na,b,c,03/04/2026', /Row 2, column "installedAt".*dateOrder=dmy/],
    ['id,site,type,Setpoint\na,b,c,110', /"Setpoint" states no unit/],
    ['id,site,type,Setpoint [kW]\na,b,c,110', /cannot be in "kW"/],
    ['id,site,type,silentAfterS [min]\na,b,c,5', /cannot be in "min"/],
    ['id,site,type,Silent after (min)\na,b,c,5', /Did you mean silentAfterS/],
    ['id,site,type,maxSpeedRmp\na,b,c,110', /Did you mean maxSpeedRpm/],
    ['id,site,type,setpointNm,Setpoint [kNm]\na,b,c,1,1', /are both setpointNm/],
    ['id,type\na,b', /No column is named site.*"id", "type"/],
    ['[{"id": "a",}]', /not valid JSON/],
    ['// exported\n[{"id": "a"}]', /not valid JSON/],
    [encode('id,site,type,name\na,b,c,Привод', 'windows-1251'), /encoding=windows-1251/],
  ])('is refused as a whole: %s', async (content, message) => {
    await expect(fleet(content)).rejects.toThrow(message);
  });

  it('is refused if it has too many rows', async () => {
    await expect(fleet(`id,site,type\n${'a,b,c\n'.repeat(MAX_FLEET_ROWS + 1)}`)).rejects.toThrow(TooLarge);
  });
});

describe('a list over couplings that exist', () => {
  const over = async (content, stored) => {
    const { configuration } = coupling('a', stored);
    const { couplings, errors } = checkFleet(await readFleetFile(saved(content)), () => configuration);
    return errors[0]?.message ?? couplings[0].configuration;
  };
  const like = (body) => coupling('a', body).configuration;

  it('leaves a field alone that has no column, and clears one whose cell is empty', async () => {
    const stored = { ...FAN, name: 'Fan', inspectionDays: 100, limits: { maxSpeedRpm: 900, maxTorqueNm: null } };

    expect(await over('id,name,inspectionDays\na,,200', stored)).toEqual(
      like({ ...stored, name: null, inspectionDays: 200 }),
    );
    expect((await over('id,maxSpeedRpm,inspectionDays\na,,', stored)).limits).toEqual({ maxTorqueNm: null });
  });

  it('drops an order number only if type or size change', async () => {
    const press = { site: 's', type: '9 / 435.504.5 / 110 / 130 / 45', setpointNm: 5000 };

    expect(await over('id,type,size\na,435.504.5,9', press)).toEqual(like(press));
    expect(await over('id,type,size\na,custom,', press)).toEqual(like({ ...press, type: 'custom' }));
  });

  it('takes an item of JSON as the whole configuration', async () => {
    expect(await over(JSON.stringify([{ id: 'a', ...FAN }]), { ...FAN, name: 'Fan' })).toEqual(like(FAN));
  });

  it('refuses a designation that contradicts the size beside it', async () => {
    expect(await over('id,type,size\na,LX 3.5,5.6', FAN)).toContain('contradict');
  });
});

describe('an exported fleet', () => {
  it('reads back identically', async () => {
    const couplings = [
      ...CLEAN.couplings,
      coupling('007', {
        site: 'NA',
        type: '440.604.0',
        size: '02',
        setpointNm: 800,
        elements: 4,
        pitchDiameterMm: 200,
      }),
      coupling('=1', {
        site: '-',
        type: 'custom',
        limits: { maxTorqueNm: null, wearLimitMm: 1.125, minTemperatureC: -20 },
      }),
      coupling('fan-2', {
        ...FAN,
        installedAt: '2026-03-02T10:15:00.000250+01:00',
        duty: { powerKw: 500, speedRpm: 100, loading: 'light' },
      }),
      coupling('press', { site: 's', type: '9 / 435.504.5 / 110 / 130 / 45', setpointNm: 5000, environment: 'harsh' }),
    ];

    expect(await fleet(writeFleetCsv(couplings))).toEqual({ couplings, errors: [] });
    expect(await fleet(writeFleetCsv([]))).toEqual({ couplings: [], errors: [] });
  });

  it('keeps any name', async () => {
    const piece = fc.constantFrom(...`'"=+-@,;\t\n\r #ä2`, 'NaN', '#REF!', '="02"', '\ufeff', ',,,,');
    const names = fc.array(fc.string({ unit: piece, maxLength: 6 }), { minLength: 1, maxLength: 20 });

    await fc.assert(
      fc.asyncProperty(names, async (all) => {
        const couplings = all.map((name, n) => coupling(`c${n}`, { site: 's', type: 'custom', size: name, name }));
        expect(await fleet(writeFleetCsv(couplings))).toEqual({ couplings, errors: [] });
      }),
      { seed: 6, numRuns: 150 },
    );
  });
});
