import { gzipSync } from 'node:zlib';
import { merge } from '@cw/core/readings/readings';
import { itemsOf, read, readPath, saved } from './read';
import { openDocument, workbook, zip } from './workbook';

const [T0, T1, T2, T3] = [0, 1, 2, 3].map((second) => `2026-03-13 10:00:0${second}`);
const M1 = { torqueNm: 'M1' };
const BOTH = { torqueNm: 'M1', speedRpm: 'N1' };
const VALUE = { torqueNm: 'Value' };

/** The readings in short: the time, without what it shares with 2026-03-13T10:00, then the values. Then the rejected rows. */
async function brief(file, query) {
  const { items, errors } = await read(await (Array.isArray(file) ? file.join('\n') : file), query);
  const time = (ts) => ts.replace(/^2026-03-13T(10:00:0)?|(\.000)?Z$/g, '');
  const readings = items.map(({ ts, ...values }) => `${time(ts)}=${Object.values(values)}`);
  return [...readings, ...errors.map(({ row }) => `!${row}`)].join(' ');
}

/** Each case is a file, its options, and either its readings in short or a pattern for its refusal. */
function cases(kind, all) {
  describe(kind, () => {
    it.each(Object.entries(all))('%s', async (_, [file, query, expected]) => {
      if (expected instanceof RegExp) await expect(brief(file, query)).rejects.toThrow(expected);
      else expect(await brief(file, query)).toBe(expected);
    });
  });
}

const marked = (heading, a, b) => [`Time,M1,${heading}`, `${T0},5,${a}`, `${T1},9,${b}`];
cases('quality', {
  "OPC's codes": [marked('Quality', 192, 0), M1, '0=5 1=bad'],
  "WinCC's codes": [marked('Qualität', '0x80', '0x4C'), M1, '0=5 1=bad'],
  "OPC UA's codes": [marked('StatusCode', 0, 2150694912), M1, '0=5 1=bad'],
  "OPC UA's words": [marked('StatusCode', 'Good', 'BadNotConnected'), M1, '0=5 1=bad'],
  'German words': [marked('Qualität', 'Gut', 'Schlecht'), M1, '0=5 1=bad'],
  'a status': [marked('Status', 'OK', 'Uncertain'), M1, '0=5 1=bad'],
  'a flag for bad values': [marked('Questionable', 'False', 'True'), M1, '0=5 1=bad'],
  'words under any heading': [marked('Q', 'Good', 'Bad'), M1, '0=5 1=bad'],
  "the machine's status and alarms are no quality": [marked('Status', 'Running', 'Alarm'), M1, '0=5 1=9'],
  '0 and 1 are asked about': [marked('Quality', 0, 1), M1, /"0" may mark a good value or a bad one.*good=/],
  'and answered': [marked('Quality', 0, 1), { ...M1, good: '0' }, '0=5 1=bad'],
  'or passed over': [marked('Status', 3, 7), { ...M1, ignore: 'Status' }, '0=5 1=9'],
  'an unknown number': [marked('Quality', 192, 42), M1, /Row 3.*"42"/],
  'an unknown word': [marked('Status', 'Good', 'E'), M1, /Row 3.*"E"/],
  "Wonderware's codes": [
    ['DateTime,TagName,Value,Quality,QualityDetail', `${T0},M1,5,0,192`, `${T1},M1,9,1,24`],
    M1,
    '0=5 1=bad',
  ],
  'one for each signal, by name': [
    ['Time,M1,N1,M1 Quality,N1_Status,X Quality', `${T0},5,6,Good,Bad,7`],
    BOTH,
    '0=5,bad',
  ],
  'one for each signal, by place': [['Time,M1,Quality,N1,Quality', `${T0},5,Bad,6,Good`], BOTH, '0=bad,6'],
  "OPC's codes under a vague heading": [marked('M1_Q', 192, 0), M1, '0=5 1=bad'],
  'a word under a vague heading': [marked('Flag', '', 'invalid'), M1, '0=5 1=bad'],
  "an inspector's verdict is asked about": [
    marked('Status', 'gut', 'schlecht'),
    { wearMm: 'M1' },
    /"schlecht" may mark/,
  ],
  'one for the row': [['Time,M1,N1,Quality', `${T0},5,,Bad`, `${T1},5,6,Good`], BOTH, '0=bad 1=5,6'],
});

const series = (heading, a, b) => [
  `Time,${heading},M1`,
  `${T0},${a},1`,
  `${T0},${b},2`,
  `${T1},${a},3`,
  `${T1},${b},4`,
];
const INFLUX = [
  '#datatype,string,long,dateTime:RFC3339,dateTime:RFC3339,dateTime:RFC3339,double,string,string,string',
  ',result,table,_start,_stop,_time,_value,_field,_measurement,rig',
  ...[
    [0, 1, 'M1', 'a'],
    [1, 2, 'M1', 'b'],
    [2, 3, 'N1', 'a'],
  ].map(
    ([table, value, field, rig]) =>
      `,,${table},2026-03-13T00:00:00Z,2026-03-14T00:00:00Z,2026-03-13T10:00:00Z,${value},${field},drives,${rig}`,
  ),
];
cases('several series', {
  'by a telling heading': [
    ['Time,Maschine,M1', `${T0},Nord,1`, `${T1},Süd,2`],
    M1,
    /"Maschine".*"Nord", "Süd".*only=Maschine=Nord/,
  ],
  'by numbers': [['Time,Sensor ID,M1', `${T0},1,1`, `${T1},2,2`], M1, /"Sensor ID"/],
  'by any heading, at the same times': [series('Wo', 'links', 'rechts'), M1, /"Wo"/],
  'by any heading and numbers': [series('X', 7, 8), M1, /"X"/],
  'by any heading, in turns': [['Time,Wo,M1', `${T0},a,1`, `${T1},b,2`, `${T2},a,3`, `${T3},b,4`], M1, /"Wo"/],
  'one after the other': [['Time,Wo,M1', `${T0},a,1`, `${T2},a,2`, `${T1},b,3`, `${T3},b,4`], M1, /"Wo"/],
  'by a description': [series('Description', 'drive side', 'roll side'), M1, /"Description"/],
  'by an id': [['ID,Time,M1', `K1,${T0},1`, `K2,${T1},2`], M1, /"ID"/],
  "by InfluxDB 1's tags": [['name,tags,time,M1', `m,host=a,${T0},1`, `m,host=b,${T1},2`], M1, /"tags"/],
  'one is chosen': [series('Wo', 'links', 'rechts'), { ...M1, only: 'Wo=rechts' }, '0=2 1=4'],
  'one that is not there': [series('Wo', 'a', 'b'), { ...M1, only: 'Wo=c' }, /No row has "c".*"a", "b"/],
  "the coupling's own is found": [series('Where', 'mill-2', 'Mill 1'), M1, '0=2 1=4'],
  'a row that names none': [[...series('Coupling', 'mill-1', 'mill-2'), `${T2},,5`], M1, '0=1 1=3 !6'],
  'all of another coupling': [series('Coupling', 'mill-2', 'mill-2'), M1, /for the coupling "mill-2"/],
  'two tags under one column of values': [['Time,Tag,Value', `${T0},M1,1`, `${T1},M2,2`], VALUE, /"Tag"/],
  "InfluxDB's tags": [INFLUX, BOTH, /"rig"/],
  "InfluxDB's, with one chosen": [INFLUX, { ...BOTH, only: 'rig=a' }, '0=1,3'],
  'each tag from its own machine': [['Time,Machine,Tag,Value', `${T0},a,M1,1`, `${T0},b,N1,2`], BOTH, /"Machine"/],
  'each tag from its own sensor is no mix': [['Time,Sensor,Tag,Value', `${T0},a,M1,1`, `${T0},b,N1,2`], BOTH, '0=1,2'],
  'nor are shifts, counters and states': [
    ['Time,Shift,No,Pump,Motor,M1', `${T0},A,1,on,1480,1`, `${T1},B,2,off,1475,2`, `${T2},A,3,on,1490,3`],
    M1,
    '0=1 1=2 2=3',
  ],
  'nor is a value that differs in rows of one time': [
    ['Time,N1,M1', `${T0},48,1`, `${T0},47,2`, `${T0},46,3`],
    M1,
    '0=3',
  ],
});

const under = (...lines) => [...lines, 'Time,N1,M1', `${T0},48,61.2`];
const KNM = '0=61200';
cases('a unit stated elsewhere', {
  'in a row above': [under('Unit,rpm,kNm'), BOTH, `${KNM},48`],
  'in a line above': [under('Setpoint: 100000 Nm', 'All torques in kNm'), M1, KNM],
  'in a labelled line': [under('# Einheit: kNm'), M1, KNM],
  'beside the name': [under('M1 [kNm]', 'M2 [Nm]'), M1, KNM],
  'in two ways': [under('Drive side in kNm', 'Roll side in Nm'), M1, /mention "kNm", "Nm"/],
  "not a figure's": [under('Setpoint [kNm],100', 'Limit 120 kNm'), M1, '0=61.2'],
  'in a merged heading, as CSV': [['Time,Torque [kNm],', ',M0,M1', `${T0},1,61.2`], M1, KNM],
  'in a merged heading, as XLSX': [
    workbook(
      {
        A: [
          ['Time', 'Torque [kNm]'],
          ['', 'M0', 'M1'],
          [T0, 1, 61.2],
        ],
      },
      { merged: ['A1:A2', 'B1:C1'] },
    ),
    M1,
    KNM,
  ],
  'of which one column must be chosen': [['Time,Torque [kNm],', ',M0,M1', `${T0},1,61.2`], {}, /"M0"/],
  'in a column for each signal': [['Time,M1,Unit,N1,Unit', `${T0},61.2,kNm,1,1/s`], BOTH, `${KNM},60`],
  'in a column that changes': [['Time,Einheit,Value', `${T0},kNm,61.2`, `${T1},Nm,500`], VALUE, `${KNM} 1=500`],
  'in a column without a heading': [['Time,M1,', `${T0},61.2,kNm`], M1, KNM],
  'in a column, unknown': [['Time,M1,Unit', `${T0},61.2,ozin`], M1, /"ozin" is not a unit/],
  'in the second row under the header': [['Time,M1', ',Main drive', 'Channel,3', ',kNm', `${T0},61.2`], M1, KNM],
  'in each cell': [['Time;Torque', `${T0};61,2 kNm`, `${T1};500Nm`], {}, `${KNM} 1=500`],
  'in some cells': [['Time;M1', `${T0};61,2 kNm`, `${T1};62`], M1, /some cells have no unit/],
  'in a format that scales': [
    workbook({
      A: [
        ['Time', 'Torque [Nm]'],
        [T0, { thousands: 61200 }],
      ],
    }),
    {},
    KNM,
  ],
  'in a format, against the heading': [
    workbook({
      A: [
        ['Time', 'Torque [Nm]'],
        [T0, { kNm: 61.2 }],
      ],
    }),
    {},
    /contradict/,
  ],
  'again, further down': [['Time,M1', ',Nm', `${T0},5`, 'Time,M1', ',kNm', `${T1},5`], M1, /Row 5 states other units/],
});

const LABVIEW = [
  ...[
    'LabVIEW Measurement\t',
    'Decimal_Separator\t,',
    'Date\t2026/03/13',
    'Time\t09:59:00,1',
    '***End_of_Header***',
    '',
  ],
  ...[
    'Channels\t2',
    'Samples\t2\t2',
    'Date\t2026/03/13\t2026/03/13',
    'Time\t10:00:00,2500000953674316406\t10:00:00,25',
  ],
  ...['Y_Unit_Label\trpm\tkNm', 'X_Dimension\tTime\tTime', 'Delta_X\t0,01\t0,01', '***End_of_Header***'],
  ...['X_Value\tN1\tM1\tComment', '0,000000\t48\t61,2', '0,010000\t48\t61,3'],
];
const START = { start: '2026-03-13T10:00:00Z' };
const JULY = '13.07.2026 10:00:00;5';
cases('time', {
  'with a column of milliseconds': [['Time,msec,M1', `${T0},5,1`, `${T0},250,2`], M1, '0.005=1 0.250=2'],
  'with a column of hours': [['Date,Hour,M1', '2026-03-13,6,1'], M1, '06:00:00=1'],
  'with milliseconds that count on': [['Time,ms,M1', `${T0},0,1`, `${T1},1000,2`], M1, '0=1 1=2'],
  'for each signal, by name': [['M1,M1 Time,N1,N1 Time', `5,${T0},6,${T1}`, `7,${T2},,`], BOTH, '0=5 1=6 2=7'],
  'for each signal, by place': [['Time,M1,Time,N1', `${T0},5,${T1},6`, `,,${T2},7`], BOTH, '0=5 1=6 2=7'],
  'for each signal, without headings': [[',M1,,N1', `${T0},5,${T1},6`], BOTH, '0=5 1=6'],
  'for each signal, perhaps': [
    ['Time,M1,Logged time,N1', `${T0},5,${T1},6`],
    BOTH,
    /"Logged time" may be the time of "N1"/,
  ],
  'twice, side by side': [['Timestamp,Local time,M1', `${T0},2026-03-13 11:00:00,5`], M1, '0=5'],
  'without a heading': [[',Torque [Nm]', `${T0},5`], {}, '0=5'],
  'in a zone above the header': [['Zeitzone;UTC+01:00', 'Time;M1', `${T0};5`], M1, '09:00:00=5'],
  'in a zone that a note names': [['All times are in America/New_York', 'Time;M1', `${T0};5`], M1, '14:00:00=5'],
  "not in the zone of the export's time": [['Export time 2026-03-14 08:00 CET', 'Time;M1', `${T0};5`], M1, '0=5'],
  'in the zone of a city': [['Time (Berlin);M1', `${T0};5`], M1, '09:00:00=5'],
  'in a zone of bare hours': [['Time [+01];M1', `${T0};5`], M1, '09:00:00=5'],
  'in the zone of a title': [['Mill 1 (Europe/Berlin)', 'Time;M1', `${T0};5`], M1, '09:00:00=5'],
  'as hours from and to': [
    ['Date;Time;M1', '13.03.2026;08:00-09:00;1', '13.03.2026;09:00-10:00;2'],
    M1,
    '08:00:00=1 09:00:00=2',
  ],
  'left empty throughout': [['Date;Time;M1', '13.03.2026;;1'], M1, '00:00:00=1'],
  'with the year first, once a day': [['Time,M1', '26.03.25 10:00,1', '26.03.26 10:00,2'], M1, /dateOrder=ymd/],
  'in a zone of Windows': [['Time zone: (UTC+01:00) Amsterdam, Berlin', 'Time;M1', `${T0};5`], M1, /Set timezone/],
  'in a zone with many meanings': [['Time (CST);M1', `${T0};5`], M1, /"CST"/],
  'in summer under MEZ': [['Zeit (MEZ);M1', JULY], M1, /"MEZ" may be UTC\+1 all year/],
  'in summer under MEZ/MESZ': [['Zeit (MEZ/MESZ);M1', JULY], M1, '2026-07-13T08:00:00=5'],
  'with a column of zones': [
    ['Time,Zone,M1', `${T0},CET,1`, `${T0},CEST,2`, `${T0},UTC,3`],
    M1,
    '08:00:00=2 09:00:00=1 0=3',
  ],
  'with a column of places': [
    ['Time,tz,M1', `${T0},Europe/Berlin,1`, `${T0},Asia/Tokyo,2`],
    M1,
    '01:00:00=2 09:00:00=1',
  ],
  'with a column of offsets': [['Time,UTC offset,M1', `${T0},+01:00,1`, `${T0},-5,2`], M1, '09:00:00=1 15:00:00=2'],
  'with a column of unknown zones': [['Time,Timezone,M1', `${T0},Plant 4,1`], M1, /"Plant 4"/],
  'elapsed, from LabVIEW': [LABVIEW, M1, '0.250=61200 0.260=61300'],
  'elapsed, in two recordings': [[...LABVIEW, 'Date\t2026/03/14', ...LABVIEW.slice(-3)], M1, /second recording/],
  'elapsed, starting over': [['t [s],M1', '0,1', '1,2', '0,3'], { ...M1, ...START }, /goes back in row 4/],
  'elapsed, from the first row': [['Time [ms],M1', '500,1', '750,2'], { ...M1, ...START }, '0=1 0.250=2'],
  'elapsed, before a trigger': [
    ['Trigger time,2026-03-13 10:00:01', 'Time,M1', 's,Nm', '-0.5,1', '0.5,2'],
    M1,
    '0.500=1 1.500=2',
  ],
  'elapsed, with date and time apart': [
    ['Start date;13.03.2026', 'Start time;10:00:00', 'Zeit;M1', '0;1', '0,5;2'],
    M1,
    '0=1 0.500=2',
  ],
  'elapsed, in samples': [[`Start: ${T0}`, 'Sample rate: 100 Hz', 'Time,M1', '0,1', '1,2'], M1, '0=1 0.010=2'],
  'elapsed, as durations': [[`Start: ${T0}`, 'Time,M1', '00:00:00.0,1', '00:00:01.5,2'], M1, '0=1 1.500=2'],
  'elapsed, beside a date': [['Date,Time [s],M1', '2026-03-13,0.5,1'], M1, /elapsed time.*start/],
  'not elapsed, though a start is given': [['Time,M1', `${T0},1`], { ...M1, ...START }, /Leave out start/],
  'as epochs in seconds': [['Time [s],M1', '1773396000,1'], M1, '0=1'],
  'without a header': [[`${T0};61,2`, `${T1};61,3`], { header: 'none', ts: '1', torqueNm: '2' }, '0=61.2 1=61.3'],
  'without a header, between commas': [['Logger 7', '2026-03-13,10:00:00,5'], { header: 'none', torqueNm: '3' }, '0=5'],
  'without a header, between spaces': [
    ['  0,0   5,5', '  0,5  -6,5'],
    { header: 'none', ts: '1', torqueNm: '2', ...START },
    '0=5.5 0.500=-6.5',
  ],
  'without a header or the option': [[`${T0};61,2`], {}, /header=none/],
  'as a night shift': [['Datum;Schicht;M1', '13.03.2026;22:00-06:00;1'], M1, '22:00:00=1'],
  'as a shift in one cell': [
    ['Time;M1', '13.03.2026 06:00 - 14:00;1', '13.03.2026 14:00 - 22:00;2'],
    M1,
    '06:00:00=1 14:00:00=2',
  ],
  'as an offset that is no shift': [['Time;M1', '2026-03-13 10:00-05:00;1'], M1, '15:00:00=1'],
  'as either': [['Time;M1', '2026-03-13 22:00-06:00;1'], M1, /may be a shift/],
  'with the year first, on one day': [['Time,M1', '26.03.13 10:00:00,1'], M1, /dateOrder=ymd/],
  'with the year last, once a year': [['Time,M1', '13.03.25,1', '13.03.26,2'], M1, '2025-03-13T00:00:00=1 00:00:00=2'],
  'as people type it': [
    ['Datum;Uhrzeit;M1', '12.03.2026;;1', 'Fr, 13.03.2026;09:00 Uhr;2', ';11 Uhr;3', ';02:00;4'],
    M1,
    '2026-03-12T00:00:00=1 09:00:00=2 11:00:00=3 !5',
  ],
});

const byDate = (title, header = '15.01.2026;14.04.2026') => [title, `Kupplung;${header}`, 'mill-1;1500;', 'mill-2;7;8'];
cases('cells and layout', {
  'as people type them': [
    ['Time;Verschleiß [mm]', `${T0};ca. 1,5`, `${T1};>8`, `${T2};k. A.`, `${T3};500 µm`],
    {},
    '0=1.5 3=0.5 !3',
  ],
  "a logger's marks for no value": [['Time,M1,N1', `${T0},9.9E+37,5`, `${T1},-1.#INF,Shutdown`], BOTH, '0=5 !2 !3'],
  totals: [['Art,Time,M1', `,${T0},5`, `Summe,${T0},50`, ',Mittelwert,5', 'Max,,5'], M1, '0=5'],
  'rows under the header': [['TIMESTAMP,RECORD,M1', 'TS,RN,kNm', ',,Smp', `${T0},1,61.2`], M1, KNM],
  'a column for each date, with the unit in the title': [byDate('Verschleiß in µm'), {}, '2026-01-15T00:00:00=1.5'],
  'with the unit in the headings': [byDate('', 'Gap 15.01.2026 [µm];Remark'), {}, '2026-01-15T00:00:00=1.5'],
  'that does not say what it holds': [byDate('Round 4'), {}, /row 2.*Set signal/],
});

const PLAIN = `Time,M1\n${T0},5\n`;
const cell = (attributes, text = '') => `<table:table-cell ${attributes}><text:p>${text}</text:p></table:table-cell>`;
const row = (cells, attributes = '') => `<table:table-row ${attributes}>${cells.join('')}</table:table-row>`;
const ODS = openDocument({
  Notes: row([cell('', 'Mill 1')]),
  Data:
    row([cell('table:number-columns-repeated="1024"')], 'table:number-rows-repeated="3"') +
    row(['Date', 'Time', 'M1'].map((name) => cell('office:value-type="string"', name))) +
    row([
      cell('office:value-type="date" office:date-value="2026-03-13" table:number-rows-spanned="2"', '13.03.26'),
      cell('office:value-type="time" office:time-value="PT10H00M00S"', '10:00'),
      cell('office:value-type="float" office:value="61.2"', '61 kNm'),
    ]) +
    row([
      '<table:covered-table-cell/>',
      cell('office:value-type="time" office:time-value="PT09H00M00.5S"'),
      cell('office:value-type="float" office:value="62000"', '62,0 kNm'),
    ]) +
    row([cell('')], 'table:number-rows-repeated="1048570"'),
});
cases('the kind of file', {
  ODS: [zip(ODS), M1, `09:00:00.500=62000 ${KNM}`],
  gzip: [gzipSync(PLAIN), M1, '0=5'],
  'a zip from a Mac': [zip({ 'log.csv': PLAIN, '__MACOSX/._log.csv': 'x' }), M1, '0=5'],
  'a zip of a workbook': [
    workbook({
      A: [
        ['Time', 'M1'],
        [T0, 5],
      ],
    }).then((bytes) => zip({ 'a.xlsx': bytes })),
    M1,
    '0=5',
  ],
  'a zip of two': [zip({ 'a.csv': PLAIN, 'b.csv': PLAIN }), M1, /"a.csv", "b.csv".*sheet=NAME/],
  'of which one is chosen': [zip({ 'a.csv': '', 'logs/b.csv': PLAIN }), { ...M1, sheet: 'b.csv' }, '0=5'],
  'a gzip that is cut off': [gzipSync(PLAIN).subarray(0, 30), M1, /gzip file is damaged/],
  'a gzip that unpacks to too much': [gzipSync('\n'.repeat(2e6)), M1, /unpacks to more than/],
  'packed twice': [gzipSync(gzipSync(PLAIN)), M1, /packed twice/],
  'an ODS that repeats too much': [
    zip(openDocument({ A: row([cell('', 'x')], 'table:number-rows-repeated="1e9"') })),
    M1,
    /repeats more than/,
  ],
  XLSB: [zip({ '_rels/.rels': '', 'xl/workbook.bin': '' }), M1, /XLSB/],
  'any binary file': [Buffer.from(Array.from({ length: 300 }, (_, n) => (n * 37) % 256)), M1, /binary/],
});

it('names a column that may tell machines apart, though its values follow each other as batches do', async () => {
  const { account } = await readPath(saved(`Time,Wo,M1\n${T0},a,1\n${T1},a,2\n${T2},b,3`), M1);

  expect(account.notes).toContainEqual(expect.stringContaining('Column "Wo" holds "a", "b"'));
});

it('gives each of several couplings its own rows, oldest first, whatever the heading of their ids', async () => {
  const couplings = ['a-1', 'b-1'].map((id) => ({ id, timezone: 'UTC' }));
  const rows = Array.from(
    { length: 24_000 },
    (_, n) => `${1773396000 - (n >> 1)},Line ${n % 2},${couplings[n % 2].id},${n % 2}`,
  );
  const { blocks, account } = await readPath(
    saved(['ts,Line,Drive,torqueNm', ...rows].join('\n')),
    {},
    'UTC',
    couplings,
  );

  for (const [torqueNm, { id }] of couplings.entries()) {
    const own = blocks.filter(({ coupling }) => coupling === id).map(({ readings }) => readings);
    expect(own.flatMap(({ times }) => times)).toEqual(merge(own).times);
    expect(itemsOf(merge(own)).filter((item) => item.torqueNm === torqueNm)).toHaveLength(12_000);
  }
  expect(account).toMatchObject({ values: 24_000, repeatedValues: 0, ignoredColumns: ['Line'] });
});
