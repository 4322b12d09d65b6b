import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { at, HOIST, MILL } from '../support/plant';
import { useProduct } from '../support/product';

const product = useProduct();
const FILE = { 'content-type': 'application/octet-stream' };
const fixture = (name) => readFileSync(join(__dirname, 'plant-files', name));
const readingsOf = (id) => product.api.list(`/v1/couplings/${id}/readings`);

// Invented values, in the forms that historians, loggers and people write.
it.each(JSON.parse(fixture('cases.json').toString()))('$file', async ({ file, route, query, setup, expected }) => {
  const { api } = product;
  for (const [id, body] of Object.entries(setup)) await api.put(`/v1/couplings/${id}`, body);
  const { status, body } = await api.send('POST', `${route}?${new URLSearchParams(query)}`, fixture(file), FILE);

  for (const words of [...(expected.refusal ?? []), ...(expected.told ?? [])])
    expect(JSON.stringify(body)).toContain(words);
  expect({ refused: status === 422, detail: body.detail }).toMatchObject({ refused: 'refusal' in expected });
  if (route === '/v1/couplings/import') {
    for (const coupling of expected.stored) expect(await api.coupling(coupling.id)).toMatchObject(coupling);
  } else if (expected.refusal) {
    expect(await api.list(route)).toEqual([]);
  } else {
    const { read, ...parts } = body.values;
    expect(Object.values(parts).reduce((sum: number, part: number) => sum + part)).toBe(read);
    expect(body.rejected).toBe(expected.rejected ?? 0);
    if (expected.stored) expect(await api.list(route)).toEqual(expected.stored);
  }
});

describe('the answer to an import', () => {
  const post = (id, file, query = '') => product.api.post(`/v1/couplings/${id}/readings${query}`, file, FILE);

  it('accounts for every column and value, and a dry run gives it without storing', async () => {
    await product.api.put('/v1/sites/ruhr', { timezone: 'Europe/Berlin' });
    await product.api.put('/v1/couplings/told', { ...MILL, site: 'ruhr' });
    const rows = ['00;61;Good;Meier', '01;62;Good;', '01;95;Good;', '02;999;Bad;', '03;I/O Timeout;Good;'];
    const file = ['Zeit;M1;Quality;Operator', ...rows.map((row) => `13.03.2026 10:00:${row}`)].join('\n');

    const preview = await post('told', file, '?torqueNm=M1&dryRun=true');
    expect(preview).toMatchObject({
      ...{ accepted: 2, bad: 1, ignored: 1, rejected: 1 },
      values: { read: 5, stored: 2, bad: 1, ignored: 1, rejected: 1 },
      columns: [
        { name: 'Zeit', use: 'time' },
        { name: 'Quality', use: 'quality' },
        { name: 'M1', use: 'torqueNm', unit: 'Nm' },
      ],
      ignoredColumns: ['Operator'],
      timezone: 'Europe/Berlin',
      warnings: [expect.stringContaining('same time'), expect.stringContaining('a thousand times too small')],
    });
    expect(preview.couplings[0].signals).toMatchObject([
      { first: [{ ts: '2026-03-13T09:00:00.000Z', value: 61 }, { value: 95 }], max: 95, limit: { name: 'setpoint' } },
    ]);
    expect(await readingsOf('told')).toEqual([]);
    expect(await post('told', file, '?torqueNm=M1')).toEqual({ ...preview, dryRun: false });
    expect(await post('told', file, '?torqueNm=M1')).toEqual({ ...preview, dryRun: false });
  });

  it('tells of a value that a stored one outranks, or that falls in a voided range', async () => {
    const { api } = product;
    await api.put('/v1/couplings/typo', MILL);
    const file = (torqueNm) => `ts,torqueNm\n${at(0)},${torqueNm}\n${at(1)},50000`;
    await post('typo', file(950_000));
    expect(await post('typo', file(95_000))).toMatchObject({
      accepted: 1,
      ignored: 1,
      warnings: [expect.stringContaining('a stored one')],
    });

    await api.post('/v1/couplings/typo/readings/void', { signal: 'torqueNm', from: at(0), to: at(0), reason: 'typo' });
    const told = { ignored: 1, warnings: [expect.stringMatching(/voided.*correct/)] };
    expect(await post('typo', file(95_000))).toMatchObject({ accepted: 1, ...told });
    expect(await api.post('/v1/couplings/typo/readings', { ts: at(0), torqueNm: 95_000 })).toMatchObject({
      accepted: 0,
      ...told,
    });
  });
});

describe('one file for several couplings', () => {
  const SHEET =
    'Kran;Kupplung;15.01.2026;14.04.2026\nKran 1;crane-1;1,5;2,0\nKran 2;crane-2;0,5;n.a.\nKran 3;crane-3;1;1\n';
  beforeAll(async () => {
    await product.api.put('/v1/sites/tokyo', { timezone: 'Asia/Tokyo' });
    await product.api.put('/v1/couplings/crane-1', { ...HOIST, site: 'quay' });
    await product.api.put('/v1/couplings/crane-2', { ...HOIST, site: 'tokyo' });
  });

  it("reaches no coupling outside the token's sites, and does not tell it from one that is missing", async () => {
    const { token } = await product.api.post('/v1/tokens', { name: 'quay', role: 'operator', sites: ['quay'] });
    const answer = await product.api.post('/v1/readings/import', SHEET, { ...FILE, authorization: `Bearer ${token}` });

    expect(answer).toMatchObject({ accepted: 2, rejected: 2, couplings: [{ id: 'crane-1' }] });
    expect(answer.errors[0].message.replace('crane-2', 'crane-3')).toBe(answer.errors[1].message);
    expect(await readingsOf('crane-2')).toEqual([]);
  });

  it("gives each coupling its readings, in its own site's time zone", async () => {
    const run = await product.command([
      'import',
      join(__dirname, 'plant-files', 'several-couplings.csv'),
      '--readings',
      '--dry-run',
    ]);
    expect(run.stdout + run.stderr).toMatch(/Would import 2 readings.*wearMm 0.5, 0.6.*no coupling "hoist-2"/s);

    expect(await product.api.post('/v1/readings/import', SHEET, FILE)).toMatchObject({
      values: { read: 5, stored: 3, rejected: 2 },
      errors: [{ row: 4, message: expect.stringContaining('no coupling "crane-3"') }],
    });
    expect(await readingsOf('crane-1')).toEqual([
      { ts: '2026-01-15T00:00:00.000Z', wearMm: 1.5 },
      { ts: '2026-04-14T00:00:00.000Z', wearMm: 2 },
    ]);
    expect(await readingsOf('crane-2')).toEqual([{ ts: '2026-01-14T15:00:00.000Z', wearMm: 0.5 }]);
  });
});

it('changes only the fields that a fleet list has a column for, and shows each change', async () => {
  const { api } = product;
  const kept = { environment: 'harsh', priorDisengagements: 7, lastInspectionAt: '2026-01-05T00:00:00.000Z' };
  await api.put('/v1/couplings/stand-4', { ...MILL, ...kept, name: 'Stand 4', setpointNm: 100_000 });
  const list = 'Tag no;Trip torque;name\nstand-4;110,5;\n';

  expect(
    await api.post('/v1/couplings/import?id=Tag no&setpointNm=Trip torque&unit.setpointNm=kNm', list, FILE),
  ).toMatchObject({
    updated: 1,
    keptFields: expect.arrayContaining(['site', 'environment']),
    changes: [
      {
        id: 'stand-4',
        fields: [
          { field: 'setpointNm', from: '100000', to: '110500' },
          { field: 'name', from: 'Stand 4', to: null },
        ],
      },
    ],
  });
  expect(await api.coupling('stand-4')).toMatchObject({ ...kept, setpointNm: 110_500 });
});

it('keeps every value of a large import through compaction, which takes it in pieces', async () => {
  const { api } = product;
  await api.put('/v1/couplings/long', MILL);
  const torques = Array.from({ length: 45_000 }, (_, n) => 1000 + ((n * n * 7919) % 5_000_011) / 100);
  const file = ['ts,torqueNm', ...torques.map((torque, n) => `${at(n / 100)},${torque}`)].join('\n');
  await api.post('/v1/couplings/long/readings', file, FILE);
  await product.restart();

  const exported = await product.api.get('/v1/couplings/long/readings?format=csv');
  expect(
    exported
      .trim()
      .split('\r\n')
      .slice(1)
      .map((line) => Number(line.split(',')[1])),
  ).toEqual(torques);
});
