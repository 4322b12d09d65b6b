import { protobuf, sparkplugSource } from '../gateways/edge-node';
import { eventually } from '../support/eventually';
import { at, MILL, T0 } from '../support/plant';
import { useProduct } from '../support/product';

const product = useProduct();
let gateway;
beforeAll(async () => (gateway = await product.gateway()));

const send = (topic, payload) => gateway.publishAsync(topic, payload, { qos: 1 });
const torques = (id, expected) =>
  eventually(async () =>
    expect((await product.api.list(`/v1/couplings/${id}/readings`)).map(({ torqueNm }) => torqueNm)).toEqual(expected),
  );
const active = (id, kinds) =>
  eventually(async () =>
    expect((await product.api.alerts(id, { state: 'active' })).map(({ kind }) => kind)).toEqual(
      expect.arrayContaining(kinds),
    ),
  );
const letters = (coupling) => product.api.list('/v1/dead-letters', { coupling });

async function source(id, format, tag, more = {}) {
  await product.api.put(`/v1/couplings/${id}`, MILL);
  const tags = { [tag]: { coupling: id, signal: 'torqueNm' } };
  return product.api.put(`/v1/sources/${id}`, { site: 'north', format, topic: id, tags, ...more });
}

it.each([
  ['nan', '{"temperatureC":nan,"disengaged":true}', ['trip', 'sensor-fault']],
  ['padded', '{"disengaged":true}\0\0\0\0\0\0', ['trip']],
  ['on', '{"disengaged":"ON"}', ['trip']],
])("hears a small controller's trip: %s", async (id, payload, kinds) => {
  await product.api.put(`/v1/couplings/${id}`, MILL);
  await product.publish(`north/${id}`, payload);
  await active(id, kinds);
  expect(await letters(id)).toEqual([]);
});

it('keeps readings without times in order, also over lists that arrive together', async () => {
  await product.api.put('/v1/couplings/untimed', MILL);
  const list = (...values) => values.map((torqueNm) => ({ torqueNm }));
  expect(await product.api.post('/v1/couplings/untimed/readings', list(3, 1, 2))).toMatchObject({ accepted: 3 });
  const lists = Array.from({ length: 10 }, (_, index) => [30 + index, 10 + index, 20 + index]);
  await Promise.all(lists.map((values) => product.publish('north/untimed', list(...values))));
  await torques('untimed', [3, 1, 2, ...lists.flat()]);
});

it("sees Telegraf's bad status, which comes with the last good value and its time", async () => {
  await source('telegraf', 'influx', 'opcua.torque');
  for (const quality of ['StatusGood (0x0)', 'StatusBadNoCommunication (0x80310000)'])
    await send('telegraf', `opcua,id=ns\\=2;s\\=T torque=61200,Quality="${quality}" ${T0}000000`);
  await active('telegraf', ['sensor-fault']);
});

it('refuses local times until the source has a zone, and then replays them', async () => {
  const saved = await source('local', 'json', 'torque', { timePath: 'time' });
  expect(saved).toMatchObject({ time: 'payload', timezone: null });
  await send('local', JSON.stringify({ time: at(5.5 * 3600).replace('Z', ''), torque: 7 }));
  await eventually(async () => expect(await letters('local')).toMatchObject([{ reason: 'bad-time' }]));

  await product.api.put('/v1/sources/local', { ...saved, timezone: 'Asia/Kolkata' });
  expect(await product.api.post('/v1/dead-letters/replay?source=local')).toEqual({ replayed: 1, remaining: 0 });
  expect(await product.api.list('/v1/couplings/local/readings')).toEqual([{ ts: at(0), torqueNm: 7 }]);
});

it('reports a Sparkplug node whose time is frozen, and recovers its values by their arrival', async () => {
  const { api } = product;
  await api.put('/v1/couplings/frozen', MILL);
  const saved = await api.put('/v1/sources/frozen', sparkplugSource('Frozen', 'frozen'));
  await send('spBv1.0/Frozen/NBIRTH/Edge', protobuf({ seq: 0, metrics: [] }));
  for (const [index, doubleValue] of [9, 2, 3].entries()) {
    const metrics = [{ name: 'Torque', datatype: 10, timestamp: T0, doubleValue }];
    await send(`spBv1.0/Frozen/${index ? 'DDATA' : 'DBIRTH'}/Edge/Stand`, protobuf({ seq: index + 1, metrics }));
  }
  const letter = { reason: 'bad-time', detail: expect.stringContaining('stands still') };
  await eventually(async () => expect(await letters('frozen')).toMatchObject([letter, letter]));
  expect(await api.post('/v1/dead-letters/replay?source=frozen')).toEqual({ replayed: 0, remaining: 2 });

  await api.put('/v1/sources/frozen', { ...saved, time: 'arrival' });
  expect(await api.post('/v1/dead-letters/replay?source=frozen')).toEqual({ replayed: 2, remaining: 0 });
  await torques('frozen', [9, 2, 3]);
});

it("holds a mapping's values against its coupling's limits before it is saved", async () => {
  const { api } = product;
  await source('scale', 'json', 'torque');
  await api.put('/v1/couplings/foreign', { ...MILL, site: 'south' });
  const trying = (more) =>
    api.post('/v1/sources/scale/preview-mapping', {
      mapping: { coupling: 'scale', signal: 'torqueNm', ...more },
      values: [61.2, 'ERR'],
    });
  expect(await trying({ unit: 'kNm' })).toEqual({
    values: [
      { sent: 61.2, value: 61_200, bad: false },
      { sent: 'ERR', value: null, bad: true },
    ],
    limit: { name: 'setpoint', value: 100_000 },
    warning: null,
  });
  expect((await trying({})).warning).toMatch(/too small/);
  expect((await trying({ unit: 'kNm', scale: 1000 })).warning).toMatch(/too large/);
  expect(await trying({ coupling: 'foreign' })).toMatchObject({
    limit: null,
    warning: expect.stringMatching(/no coupling/),
  });
  const { warnings } = await api.post('/v1/sources/scale/preview', { payload: { torque: 61.2 } });
  expect(warnings).toEqual([expect.stringMatching(/^"torque" on scale: .* too small/)]);
});
