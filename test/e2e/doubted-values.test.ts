import { Connections } from '@cw/store/database/connections';
import { emptyJournal } from '@cw/store/readings/empty-journal';
import { eventually } from '../support/eventually';
import { at, DAY_MS, daysFromNow, each, HOIST, MILL, T0 } from '../support/plant';
import { query, useProduct } from '../support/product';

const product = useProduct();
const SMALL = { ...MILL, size: '3.5-20', setpointNm: 8000 };
const route = (id, more = '') => `/v1/couplings/${id}/readings${more}`;

async function given(id, configuration, readings) {
  await product.api.put(`/v1/couplings/${id}`, configuration);
  await product.api.post(route(id), readings);
}

describe('a sentinel among sound torques', () => {
  const TORQUES = [5000, 5100, 32_767, 5050, 4000, 5000, -32_768, 5100, 8200, 0, 0];
  beforeAll(async () => {
    const trip = each('disengaged', [true, true], 9);
    await given('mill', SMALL, [...each('torqueNm', TORQUES), ...each('temperatureC', [20], 2), ...trip]);
    const sound = each('torqueNm', TORQUES).filter(({ torqueNm }) => Math.abs(torqueNm) < 10_000);
    await given('sound', SMALL, [...sound, ...trip]);
  });
  const marked = (items) => items.filter(({ doubted }) => doubted);
  const MARKED = [
    { ts: at(2), torqueNm: 32_767, temperatureC: 20, doubted: ['torqueNm'] },
    { ts: at(6), torqueNm: -32_768, doubted: ['torqueNm'] },
  ];

  it('is kept and marked, in every page of the list and in the trace', async () => {
    const [{ id }] = await product.api.disengagements('mill');

    expect(marked(await product.api.list(route('mill'), { limit: '3' }))).toEqual(MARKED);
    expect(marked((await product.api.get(`/v1/disengagements/${id}`)).trace)).toEqual(MARKED);
    expect(await product.api.list(route('mill', '/doubts'), { limit: '1' })).toMatchObject([
      { signal: 'torqueNm', from: at(6) },
      { signal: 'torqueNm', from: at(2) },
    ]);
  });

  it('adds a last column to an export that holds it, which imports again as it is', async () => {
    const csv = (id, more = '') => product.api.get(route(id, `?format=csv${more}`));
    const [doubted, sound, before] = await Promise.all([csv('mill'), csv('sound'), csv('mill', `&to=${at(1)}`)]);
    const [header, ...rows] = doubted.split('\r\n');

    expect(header).toBe(`${sound.split('\r\n')[0]},doubted`);
    expect(before).not.toContain('doubted');
    expect(rows.filter((row) => row.includes('torqueNm')).map((row) => row.split(',')[1])).toEqual(['32767', '-32768']);

    await product.api.put('/v1/couplings/copy', SMALL);
    await product.api.post(route('copy'), doubted, { 'content-type': 'text/csv' });
    expect(await csv('copy')).toBe(doubted);
    await given('resent', SMALL, await product.api.list(route('mill')));
    expect(await csv('resent')).toBe(doubted);
  });

  it('changes no trend, spectrum or what-if', async () => {
    const figures = async (id) => ({
      trend: (await product.api.get(route(id, '?points=1'))).items[0].torqueNm,
      spectrum: await product.api.get(`/v1/couplings/${id}/load-spectrum?bins=0`),
      whatIf: await product.api.post(`/v1/couplings/${id}/what-if`, { setpointNm: 7000 }),
    });

    expect(await figures('mill')).toEqual(await figures('sound'));
    expect(await figures('mill')).toMatchObject({ trend: { min: 0, max: 8200, count: 9 } });
    expect((await product.api.get(route('mill', '?points=1&includeVoided=true'))).items[0].torqueNm.max).toBe(32_767);
  });
});

it('works the wear forecast out anew when a doubt comes or goes without a new reading', async () => {
  // 0.025 mm a day, and 60 days to the limit of 4 mm.
  const wear = [1, 1.5, 2, 2.5].map((wearMm, index) => ({ ts: daysFromNow(20 * index - 60), wearMm }));
  const forecast = async () =>
    (await product.api.get('/v1/couplings/hoist/wear-forecast')).points.map(({ wearMm }) => wearMm);
  const stored = async (sql) => JSON.stringify(await query(await product.databaseUrl(), sql));
  const hours = (wearMm) =>
    eventually(async () =>
      expect(await stored('SELECT "wearMm" FROM wear_hours ORDER BY at')).toBe(
        JSON.stringify(wearMm.map((mm) => ({ wearMm: mm }))),
      ),
    );
  await given('hoist', HOIST, wear);
  // Once they have left the journal, only the doubts say which hours to read again.
  const database = new Connections(await product.databaseUrl(), () => {});
  await emptyJournal(database, Date.now() * 1000, true).finally(() => database.close());
  expect(await stored('SELECT FROM journal')).toBe('[]');
  await product.api.put('/v1/couplings/hoist', { ...HOIST, name: 'Main hoist', effectiveAt: '2001-01-01' });
  await eventually(async () => expect(await stored('SELECT FROM wear_watches WHERE "chunkId" > 0')).toBe('[{}]'));

  await product.api.put('/v1/couplings/hoist', {
    ...HOIST,
    signalRanges: { wearMm: { min: 0, max: 2.2 } },
    effectiveAt: '2001-01-01',
  });
  await hours([1, 1.5, 2]);
  expect(await forecast()).toEqual([1, 1.5, 2]);

  await product.api.put('/v1/couplings/hoist', { ...HOIST, effectiveAt: '2001-01-01' });
  await hours([1, 1.5, 2, 2.5]);
  expect(await forecast()).toEqual([1, 1.5, 2, 2.5]);
});

it('leaves a doubted value out of what retention keeps', async () => {
  const start = Math.floor((T0 - 400 * DAY_MS) / DAY_MS) * DAY_MS;
  const wearMm = Array.from({ length: 9000 }, (_, row) => (row === 100 ? 3276.7 : 1 + (row % 5) / 100));
  const trend = async () => (await product.api.get(route('old', '?points=1'))).items[0].wearMm;
  await given('old', HOIST, { ts: start, periodMs: 1000, wearMm });
  await product.api.counted('old', 9000);

  product.env.CW_RETENTION_DAYS = '365';
  await product.restart();
  await eventually(async () =>
    expect((await product.api.list(route('old'), { to: start + 1_000_000 })).length).toBeLessThan(5),
  );

  expect((await product.api.list(route('old'))).reduce((most, item) => Math.max(most, item.wearMm), 0)).toBe(1.04);
  expect(await trend()).toMatchObject({ max: 1.04, count: 8999 });
});
