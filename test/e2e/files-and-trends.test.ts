import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { at, fieldData, GEAR, HOIST, MILL, T0, withFieldData } from '../support/plant';
import { tempFolder } from '../support/process';
import { useProduct } from '../support/product';

const product = useProduct();
const CSV = { 'content-type': 'text/csv' };
const folder = tempFolder();
afterAll(() => rmSync(folder, { recursive: true }));
const file = (name, content) => (writeFileSync(join(folder, name), content), join(folder, name));

describe('a file of readings', () => {
  const GERMAN = 'Zeit;Moment [kNm]\r\n15.07.2026 12:00:00;61,2\r\n15.07.2026 12:00:01;95,5\r\n';
  const READINGS = [
    { ts: '2026-07-15T10:00:00.000Z', torqueNm: 61_200 },
    { ts: '2026-07-15T10:00:01.000Z', torqueNm: 95_500 },
  ];

  it.each(['import', 'replay'])("is read in its site's time zone by %s, with a progress bar", async (command) => {
    await product.api.put('/v1/sites/berlin', { timezone: 'Europe/Berlin' });
    await product.api.put(`/v1/couplings/${command}`, { ...MILL, site: 'berlin' });
    const run = await product.command([
      command,
      file('log.csv', GERMAN),
      '--coupling',
      command,
      '--ts',
      'Zeit',
      '--torqueNm',
      'Moment',
    ]);
    expect(run).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('2 readings'),
      stderr: expect.stringContaining('100%'),
    });
    await product.api.counted(command, 2);
    expect(await product.api.list(`/v1/couplings/${command}/readings`)).toEqual(READINGS);
  });

  it('reads back from its own export', async () => {
    await product.api.put('/v1/couplings/copy', MILL);
    const exported = await product.api.get('/v1/couplings/import/readings?format=csv');
    expect(await product.api.post('/v1/couplings/copy/readings', exported, CSV)).toMatchObject({
      accepted: 2,
      rejected: 0,
      errors: [],
    });
    expect(await product.api.list('/v1/couplings/copy/readings')).toEqual(READINGS);
  });

  it('is asked about, not guessed at, and its bad rows are named', async () => {
    const ambiguous = await product.command([
      'import',
      file('a.csv', 'ts,torqueNm\n03/04/2026 10:00,5\n'),
      '--coupling',
      'copy',
    ]);
    expect(ambiguous).toMatchObject({ code: 1, stderr: expect.stringContaining('dateOrder') });
    const partly = await product.command([
      'import',
      file('b.csv', `ts,torqueNm\n${at(0)},5\n${at(1)},heavy\n`),
      '--coupling',
      'copy',
    ]);
    expect(partly).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('1 readings'),
      stderr: expect.stringMatching(/Row 3.*heavy/),
    });
    expect((await product.command(['import', 'missing.csv', '--coupling', 'copy'])).stderr).toBe(
      'There is no file missing.csv.\n',
    );
  });
});

withFieldData('a WinCC tag log', () => {
  it('imports as it is', async () => {
    await product.api.put('/v1/couplings/wincc', GEAR);
    await product.api.post(
      '/v1/couplings/wincc/readings?temperatureC=TempExt_RCEa',
      readFileSync(fieldData('wincc-tag-log.csv')),
      CSV,
    );
    const readings = await product.api.list('/v1/couplings/wincc/readings');
    expect(readings).toHaveLength(425);
    expect(new Set(readings.map(({ ts }) => ts.slice(0, 10)))).toEqual(new Set(['2025-11-10', '2025-11-11']));
    expect(Math.max(...readings.map(({ temperatureC }) => temperatureC))).toBeCloseTo(16.7983, 4);
  });
});

describe('a fleet list', () => {
  const HEADER = 'id;site;type;size;setpointNm;loadDirections;name\n';
  const GOOD = `${HEADER}f-1;fleet;LX-SE;3,5-30;100000;;=1+1\nf-2;fleet;TTXs;SG 185;;2;Kran Süd\n`;
  const fleet = () => product.api.list('/v1/couplings', { site: 'fleet' });

  it('with three bad rows changes nothing, and reports all three', async () => {
    const bad = `${GOOD}f-3;fleet;LX-SE;3,5-30;140000;;\nf-4;fleet;TTXz;6;;2;\nf-5;fleet;TTXs;6;;3;\n`;
    const { status, body } = await product.api.send('POST', '/v1/couplings/import', bad, CSV);
    expect(status).toBe(422);
    expect(body.errors).toMatchObject([
      { row: 4, column: 'setpointNm' },
      { row: 5, column: 'type' },
      { row: 6, column: 'loadDirections' },
    ]);
    expect(await fleet()).toEqual([]);
  });

  it('can be rehearsed, imported, exported and read back', async () => {
    const { api } = product;
    expect(await api.post('/v1/couplings/import?dryRun=true', GOOD, CSV)).toMatchObject({ created: 2, dryRun: true });
    expect(await fleet()).toEqual([]);
    expect(await product.command(['import', file('fleet.csv', Buffer.from(GOOD, 'latin1'))])).toMatchObject({
      code: 0,
    });
    expect(await fleet()).toMatchObject([
      { id: 'f-2', size: '6', name: 'Kran Süd', limits: { wearLimitMm: 4 } },
      { id: 'f-1', name: '=1+1' },
    ]);

    const exported = await api.get('/v1/couplings/export?site=fleet');
    expect(exported).not.toMatch(/(^|,)"?=1\+1/m);
    expect(await api.post('/v1/couplings/import', exported, CSV)).toMatchObject({
      created: 0,
      updated: 0,
      unchanged: 2,
    });
    expect(
      await api.post('/v1/couplings/import', [{ ...HOIST, id: 'f-2', site: 'fleet', loadDirections: 1 }]),
    ).toMatchObject({ updated: 1 });
  });
});

it('draws a trend that averages no peak away, the same from the journal and from chunks', async () => {
  const { api } = product;
  await api.put('/v1/couplings/trend', MILL);
  const blow = [30_000, 66_000, 88_000, 66_000, 30_000];
  const torqueNm = Array.from(
    { length: 50_000 },
    (_, index) => blow[index - 12_345] ?? (index === 40_000 ? -77_000 : 1000),
  );
  await api.post('/v1/couplings/trend/readings', { ts: T0, periodMs: 10, torqueNm });
  await api.post('/v1/couplings/trend/readings/void', {
    signal: 'torqueNm',
    from: at(400),
    to: at(400),
    reason: 'spike',
  });
  const trend = () => api.get(`/v1/couplings/trend/readings?points=2&from=${at(0)}&to=${at(499.99)}`);

  const fromJournal = await trend();
  expect(fromJournal.items).toMatchObject([
    { ts: at(0), torqueNm: { min: 1000, max: 88_000, mean: 1011, count: 25_000 } },
    { torqueNm: { min: 1000, max: 1000, mean: 1000, count: 24_999 } },
  ]);
  await product.restart();
  expect(await trend()).toEqual(fromJournal);
  expect((await api.get('/v1/couplings/trend/readings?points=300')).items).toHaveLength(300);
});

it('shows the catalogue and sizes a coupling', async () => {
  const { api } = product;
  expect((await api.get('/v1/catalogue')).items.map(({ type }) => type)).toEqual(
    expect.arrayContaining(['LX-SE', '435.604.5', 'custom']),
  );
  expect((await api.get('/v1/catalogue/glx')).items).toContainEqual(
    expect.objectContaining({ size: '44', maxSpeedRpm: 945 }),
  );
  expect((await api.send('GET', '/v1/catalogue/GLY')).status).toBe(404);
  expect(await api.put('/v1/couplings/tube', { ...GEAR, type: 'GLXz' })).toMatchObject({
    limitSources: { maxTorqueNm: 'catalogue 710-52', silentAfterS: 'default' },
    unchecked: expect.arrayContaining([expect.stringMatching(/overspeed.*on request/)]),
  });
  expect(JSON.stringify(await api.post('/v1/sizing/hub', { boreMm: 100, oversizeUm: 120 }))).toContain('220');
});

it('takes JSON readings that curl calls a form', async () => {
  await product.api.put('/v1/couplings/curled', { site: 'north', type: 'TTXs', size: '6', loadDirections: 2 });
  const form = { 'content-type': 'application/x-www-form-urlencoded' };
  for (const body of ['{"wearMm": 4.2}', '\uFEFF[\n  {"wearMm": 4.3}]']) {
    expect(await product.api.post('/v1/couplings/curled/readings', body, form)).toMatchObject({ accepted: 1 });
  }
  expect(await product.api.alerts('curled')).toMatchObject([{ kind: 'wear', severity: 'critical', value: 4.3 }]);
});
