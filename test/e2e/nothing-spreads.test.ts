import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { eventually } from '../support/eventually';
import { historyOf } from '../support/history';
import { at, each, GEAR, MILL, T0 } from '../support/plant';
import { ROOT, tempFolder } from '../support/process';
import { query, useProduct } from '../support/product';

const folder = tempFolder();
const FAULT_FILE = join(folder, 'fault');
const product = useProduct(
  { NODE_OPTIONS: `--require "${join(ROOT, 'test/support/throwing-rule.cjs')}"`, FAULT_FILE },
  { quiet: false },
);
afterAll(() => rmSync(folder, { recursive: true }));

const WARM = { ...MILL, limits: { maxTemperatureC: 60 } };
const sql = async (text, values?) => query(await product.databaseUrl(), text, values);
const send = (id, readings) => product.api.post(`/v1/couplings/${id}/readings`, readings);
const notJudged = (id, state) =>
  eventually(async () => {
    const alerts = await product.api.alerts(id, { kind: 'not-judged' });
    expect(alerts).toMatchObject([{ severity: 'critical', state }]);
    return alerts[0];
  });
const withoutNotJudged = async (id) => {
  const history = await historyOf(product.api, id);
  return { ...history, alerts: history.alerts.filter((alert) => !alert.includes('not-judged')) };
};
/** An overload every 3000 s, for long enough to leave some checkpoints. */
const longHistory = {
  ts: T0 - 10_000_000,
  periodMs: 1000,
  torqueNm: Array.from({ length: 9000 }, (_, row) => (row % 3000 === 2500 ? 95_000 : 50_000 + (row % 7))),
};

let neighbours = 0;
async function neighbourStillTrips() {
  const id = `neighbour-${++neighbours}`;
  await product.api.put(`/v1/couplings/${id}`, MILL);
  await product.publish(`north/${id}`, each('disengaged', [true]));
  await eventually(async () => expect(await product.api.alerts(id)).toMatchObject([{ kind: 'trip' }]));
}

it('goes on after TKN is switched off and on during a sustained overload', async () => {
  const { api } = product;
  await api.put('/v1/couplings/off-and-on', GEAR);
  await send('off-and-on', [...each('torqueNm', [85_000]), ...each('torqueNm', [85_100], 70)]);
  await api.put('/v1/couplings/off-and-on', { ...GEAR, limits: { nominalTorqueNm: null }, effectiveAt: at(100) });
  await api.put('/v1/couplings/off-and-on', { ...GEAR, effectiveAt: at(110) });
  await send('off-and-on', [...each('torqueNm', [86_000], 120), ...each('torqueNm', [86_100], 190)]);

  expect(await api.alerts('off-and-on')).toMatchObject([
    { kind: 'sustained-overload', raisedAt: at(180), state: 'active' },
    { kind: 'sustained-overload', raisedAt: at(60), clearedAt: at(100) },
  ]);
  await neighbourStillTrips();
});

it('sets aside only the coupling on which a rule throws, keeps its readings, and catches up', async () => {
  const { api } = product;
  const readings = [each('torqueNm', [50_000]), each('temperatureC', [66.6], 1), each('disengaged', [true], 2)];
  for (const id of ['sound', 'thrown']) await api.put(`/v1/couplings/${id}`, WARM);
  await send('sound', [...readings.flat(), ...each('speedRpm', [7], 3)]);

  writeFileSync(FAULT_FILE, '');
  for (const batch of readings) await product.publish('north/thrown', batch);
  expect((await notJudged('thrown', 'active')).message).toContain('thrown on purpose');
  await neighbourStillTrips();
  expect(product.errors()).toContainEqual(expect.objectContaining({ coupling: 'thrown' }));

  await product.restart();
  await send('thrown', each('speedRpm', [7], 3));
  expect(await api.list('/v1/couplings/thrown/readings')).toHaveLength(4);
  expect(await api.coupling('thrown')).toMatchObject({ health: 'critical' });
  expect(await api.disengagements('thrown')).toEqual([]);
  expect((await api.send('POST', '/v1/couplings/thrown/rejudge', {})).status).toBe(409);

  rmSync(FAULT_FILE);
  await notJudged('thrown', 'cleared');
  expect(await withoutNotJudged('thrown')).toEqual(await historyOf(api, 'sound'));
});

it('goes on judging live readings while a late one cannot be judged', async () => {
  const { api } = product;
  await api.put('/v1/couplings/late-fault', WARM);
  await send('late-fault', longHistory);
  writeFileSync(FAULT_FILE, '');
  await product.publish('north/late-fault', each('temperatureC', [66.6], -9000.5));
  expect((await notJudged('late-fault', 'active')).message).toContain('Live readings are judged');
  await product.publish('north/late-fault', each('torqueNm', [120_000]));
  await eventually(async () => expect(await api.alerts('late-fault', { kind: 'failed-to-release' })).toHaveLength(1));

  rmSync(FAULT_FILE);
  await notJudged('late-fault', 'cleared');
  expect(await api.alerts('late-fault', { kind: 'temperature' })).toHaveLength(1);
});

it.each([
  ['its trips', "kind <> 'trip'", 1],
  ['all its alerts', 'false', 0],
])('costs only one coupling when the database refuses %s', async (_, allowed, alerts) => {
  const { api } = product;
  const id = `refused-${alerts}`;
  await api.put(`/v1/couplings/${id}`, MILL);
  await sql(`ALTER TABLE alerts ADD CONSTRAINT refusal CHECK ("couplingId" <> '${id}' OR ${allowed})`);
  await Promise.all([product.publish(`north/${id}`, each('disengaged', [true])), neighbourStillTrips()]);
  await eventually(async () => expect(await api.list(`/v1/couplings/${id}/readings`)).toHaveLength(1));
  await eventually(async () => expect(await api.alerts(id)).toHaveLength(alerts));
  await neighbourStillTrips();

  await sql('ALTER TABLE alerts DROP CONSTRAINT refusal');
  await eventually(async () => expect(await api.alerts(id, { state: 'active' })).toMatchObject([{ kind: 'trip' }]));
});

it('rebuilds damaged checkpoints, and sets aside a coupling whose readings are cut short until they are whole', async () => {
  const { api } = product;
  const ids = ['intact', 'emptied', 'altered', 'cut', 'given-up'];
  for (const id of ids) {
    await api.put(`/v1/couplings/${id}`, MILL);
    await send(id, longHistory);
  }
  // A start moves the journal into chunks.
  await product.restart();
  const of = (id) => `coupling = (SELECT key FROM couplings WHERE id = '${id}')`;
  await sql(`UPDATE checkpoints SET state = '{}' WHERE ${of('emptied')}`);
  await sql(
    `UPDATE checkpoints SET state = replace(state::text, '"values":[5', '"values":[9')::json WHERE ${of('altered')}`,
  );
  const [chunk] = await sql(`SELECT id, "to", data FROM chunks WHERE ${of('cut')} ORDER BY "to" DESC LIMIT 1`);
  await sql('UPDATE chunks SET data = substring(data FOR 100) WHERE id = $1', [chunk.id]);
  await sql(`UPDATE chunks SET data = '' WHERE ${of('given-up')} AND "to" = $1`, [chunk.to]);
  await product.restart();

  for (const id of ids) await product.publish(`north/${id}`, each('torqueNm', [120_000]));
  await api.counted('intact', 9001);
  const expected = await historyOf(api, 'intact');
  expect(expected.alerts).toHaveLength(5);
  for (const id of ['emptied', 'altered']) {
    await eventually(async () => expect(await withoutNotJudged(id)).toEqual(expected));
    expect(product.errors()).toContainEqual(expect.objectContaining({ coupling: id }));
  }
  expect(await sql(`SELECT FROM checkpoints WHERE state::text = '{}'`)).toEqual([]);
  expect((await notJudged('cut', 'active')).message).toContain('damaged');

  await sql('UPDATE chunks SET data = $2 WHERE id = $1', [chunk.id, chunk.data]);
  await notJudged('cut', 'cleared');
  expect(await withoutNotJudged('cut')).toEqual(expected);

  // The third overload lay in the chunk that is given up, and stays.
  await notJudged('given-up', 'active');
  expect(await product.command(['verify', '--discard'])).toMatchObject({ code: 0 });
  await notJudged('given-up', 'cleared');
  expect((await withoutNotJudged('given-up')).alerts).toEqual(expected.alerts);
});

it('gives the same evidence for a trip whichever of torque and speeds arrives first', async () => {
  const torque = each('torqueNm', [60_000, 104_000, 0, 0, 0]);
  const speeds = [...each('speedRpm', [60, 60, 60, 60, 60]), ...each('outputSpeedRpm', [60, 60, 0, 0, 0])];
  for (const [id, batches] of [
    ['torque-first', [torque, speeds]],
    ['speeds-first', [speeds, torque]],
  ]) {
    await product.api.put(`/v1/couplings/${id}`, MILL);
    for (const batch of batches) await send(id, batch);
  }
  expect(await product.api.disengagements('torque-first')).toMatchObject([{ evidence: 'speed' }]);
  expect(await historyOf(product.api, 'torque-first')).toEqual(await historyOf(product.api, 'speeds-first'));
});
