import { Database } from '../../dist/libs/store/src/database/database';
import { rewritingChunks } from '@cw/store/readings/chunks';
import { freezeHistory } from '@cw/store/readings/retention';
import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { eventually } from '../support/eventually';
import { at, DAY_MS, each, HOIST, MILL, T0 } from '../support/plant';
import { runToEnd, tempFolder } from '../support/process';
import { CLUSTER, isolatedSettings, query, startProduct, useProduct } from '../support/product';

const product = useProduct();
const folder = tempFolder();
afterAll(() => rmSync(folder, { recursive: true, force: true }));

const OLD = T0 - 400 * DAY_MS;
const oldTorque = Array.from({ length: 20_000 }, (_, second) =>
  second === 5000 ? 104_000 : second > 5000 && second < 5005 ? 0 : 50_000 + (second % 7),
);

beforeAll(async () => {
  await product.api.put('/v1/couplings/mill', { ...MILL, name: 'Gerüst "1"\nsecond line' });
  await product.api.put('/v1/couplings/hoist', HOIST);
  await product.publish('north/mill', { ts: OLD, periodMs: 1000, torqueNm: oldTorque });
  await product.publish('north/mill', each('torqueNm', [1, 95_000]));
  await product.publish('north/hoist', Buffer.from([0xff, 0]));
  await product.publish('north/hoist', each('wearMm', [1 / 3, 4.5]));
  await product.api.counted('mill', 20_002);
  await product.api.counted('hoist', 2);
});

it('shows rates, lag, dead letters and queue depth as metrics', async () => {
  const of = async (role) =>
    (
      await fetch(`${product.urls.all ?? product.urls[role]}/metrics`, {
        headers: { authorization: `Bearer ${product.api.token}` },
      })
    ).text();
  expect(await of('ingest')).toMatch(/^cw_mqtt_messages_total 4$/m);
  const analysis = await of('analysis');
  expect(analysis).toMatch(/^cw_readings_stored_total 20004$/m);
  expect(analysis).toMatch(/^cw_analysis_lag_seconds [\d.]+/m);
  expect(analysis).toMatch(/^cw_queue_depth\{queue="housekeeping"\} \d+$/m);
  expect(await of('api')).toMatch(/^cw_dead_letters\{reason="malformed"\} 1$/m);
});

describe('a backup', () => {
  const file = join(folder, 'plant.backup');
  const LISTS = [
    'couplings',
    'alerts',
    'disengagements',
    'jobs',
    'dead-letters',
    'tokens',
    'audit',
    'couplings/hoist/readings',
    'couplings/mill/readings',
  ];
  const everything = (api) => Promise.all(LISTS.map((list) => api.list(`/v1/${list}`)));
  const emptyTarget = async (name) => ({
    CW_DATA_DIR: join(folder, name),
    ...(CLUSTER && (await isolatedSettings(CLUSTER))),
  });

  it('made while the service runs answers as the original did, and goes on from there', async () => {
    const admin = await product.withToken('admin');
    expect(await product.command(['backup', file])).toMatchObject({ code: 0 });
    expect(statSync(file).mode & 0o077).toBe(0);
    const target = await emptyTarget('restored');
    expect(await runToEnd(['restore', file], target)).toMatchObject({ code: 0, stderr: '' });

    const restored = await startProduct(target);
    try {
      expect(await everything(restored.as(admin.token))).toEqual(await everything(admin));
      await restored.api.put('/v1/couplings/next', HOIST);
      for (const id of ['next', 'mill'])
        await restored.publish(`north/${id}`, { ts: at(9), wearMm: 3, disengaged: true });
      await restored.api.counted('mill', 20_003);
      expect(await restored.api.disengagements('mill')).toHaveLength(2);
    } finally {
      await restored.remove();
    }
    expect(await runToEnd(['restore', file], target)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('never overwrites'),
    });
  });

  it('that is cut short restores nothing', async () => {
    const cut = join(folder, 'cut.backup');
    writeFileSync(cut, readFileSync(file).subarray(0, -9));
    const target = await emptyTarget('cut');
    expect(await runToEnd(['restore', cut], target)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('not a whole backup'),
    });
    expect((await runToEnd(['restore', file], target)).code).toBe(0);
  });
});

describe('housekeeping', () => {
  let database;
  beforeAll(async () => (database = new Database(await product.databaseUrl(), () => {})));
  afterAll(() => database.close());

  it('gives every task its turn when they fall due together', async () => {
    const steps: string[] = [];
    const work = async (sql) => {
      steps.push('begin');
      await sql.query('SELECT pg_sleep(0.1)');
      return { worked: steps.push('end') > 0, failures: [] };
    };
    const outcomes = await Promise.all([1, 2, 3].map(() => rewritingChunks(database, work)));
    expect(outcomes.map(({ worked }) => worked)).toEqual([true, true, true]);
    expect(steps).toEqual(['begin', 'end', 'begin', 'end', 'begin', 'end']);
  });

  it('comes back to a coupling that a commit had locked', async () => {
    const cutoff = (OLD + 3000_000) * 1000;
    await database.transaction(async (sql) => {
      await sql.query(`SELECT FROM statuses WHERE "couplingId" = 'mill' FOR NO KEY UPDATE`);
      expect(await freezeHistory(database, cutoff)).toBe(true);
    });
    await eventually(async () => expect(await freezeHistory(database, cutoff)).toBe(false));
  });
});

it('keeps traces, summaries and the history when a retention takes old readings', async () => {
  const { api } = product;
  const [{ id }] = await api.disengagements('mill');
  const trend = () => api.get(`/v1/couplings/mill/readings?points=1&to=${at(-1)}`);
  const kept = async () => ({
    trip: await api.get(`/v1/disengagements/${id}`),
    alerts: await api.alerts('mill'),
    counters: (await api.coupling('mill')).counters,
  });
  const before = { kept: await kept(), trend: await trend() };
  expect(before.kept.trip.trace).toHaveLength(21);

  product.env.CW_RETENTION_DAYS = '365';
  await product.restart();
  await eventually(async () => expect((await api.list('/v1/couplings/mill/readings')).length).toBeLessThan(9000));
  expect((await trend()).items).toEqual(before.trend.items);

  await api.put('/v1/couplings/mill', { ...MILL, name: 'renamed', effectiveAt: '2001-01-01' });
  expect(await kept()).toEqual(before.kept);
  expect(await api.list('/v1/couplings/mill/readings', { from: at(0) })).toHaveLength(2);
});

it('refuses a database from a newer release', async () => {
  const insert =
    "INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at) VALUES ('x', 'x', '29990101000000_future', now())";
  await query(await product.databaseUrl(), insert);
  await product.stop();
  const { code, stderr } = await runToEnd(['serve'], { ...product.env, CW_HTTP_PORT: '0' });
  expect({ code, stderr }).toEqual({
    code: 1,
    stderr: expect.stringMatching(/^The database is from a newer release.*\n$/),
  });
});
