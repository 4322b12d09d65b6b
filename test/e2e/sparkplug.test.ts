import { setTimeout as sleep } from 'node:timers/promises';
import { edgeNode, overhear, protobuf, sparkplugSource } from '../gateways/edge-node';
import { eventually } from '../support/eventually';
import { at, MILL, T0 } from '../support/plant';
import { CLUSTER, useProduct } from '../support/product';

const product = useProduct();
const onBuiltInBroker = CLUSTER ? it.skip : it;
const edges = [];
afterEach(() => edges.splice(0).forEach((edge) => edge.die()));

const startEdge = (group, token?) => edges[edges.push(edgeNode(product, group, token)) - 1];
const latest = (id, value) =>
  eventually(async () => expect((await product.api.coupling(id)).latest.torqueNm?.value).toBe(value));
const alerts = (id, expected) =>
  eventually(async () =>
    expect((await product.api.alerts(id)).map(({ kind, state }) => `${kind} ${state}`)).toEqual(expected),
  );

async function watch(group, id, more = {}) {
  await product.api.put(`/v1/couplings/${id}`, { ...MILL, ...more });
  expect(await product.api.put(`/v1/sources/${id}`, sparkplugSource(group, id, more['site']))).toMatchObject({
    state: 'listening',
  });
}

it("follows Eclipse Tahu's client through a birth, a quiet time, a death and a rebirth", async () => {
  await watch('Mill', 'mill-1', { limits: { silentAfterS: 1 } });
  const edge = startEdge('Mill');
  await latest('mill-1', 100);
  edge.send({ value: -1 });
  await latest('mill-1', -1);
  edge.send({ value: 7, isHistorical: true, timestamp: T0 }, { compress: true, algorithm: 'GZIP' });
  await product.api.counted('mill-1', 3);
  expect((await product.api.list('/v1/couplings/mill-1/readings'))[0]).toEqual({ ts: at(0), torqueNm: 7 });
  await sleep(3000);
  await alerts('mill-1', []);
  expect((await product.api.coupling('mill-1')).monitoring).toBe('live');
  expect(edge.births).toBe(1);

  edge.torque = 200;
  edge.send({ alias: 99, value: 1 });
  await latest('mill-1', 200);
  expect(await product.api.list('/v1/dead-letters')).toMatchObject([{ reason: 'unknown-alias', source: 'mill-1' }]);

  edge.die();
  await alerts('mill-1', ['silent active']);
  startEdge('Mill');
  await alerts('mill-1', ['silent cleared']);
});

it('leaves an overload active through bad quality, a null and the death of the node', async () => {
  await watch('Quality', 'quality');
  const states = (expected) =>
    eventually(async () =>
      expect((await product.api.alerts('quality')).map(({ kind, state }) => `${kind} ${state}`).sort()).toEqual(
        expected,
      ),
    );
  const node = await product.gateway();
  let seq = 0;
  const send = (end, ...metrics) =>
    node.publishAsync(`spBv1.0/Quality/${end}`, protobuf({ seq: seq++, metrics }), { qos: 1 });
  const stale = { keys: ['Quality'], values: [{ type: 3, intValue: 500 }] };
  const bdSeq = { name: 'bdSeq', datatype: 8, longValue: 3 };
  await send('NBIRTH/Edge', bdSeq);
  await send('DBIRTH/Edge/Stand', { name: 'Torque', alias: 1, datatype: 3, intValue: -95_000, timestamp: T0 });
  await send('DDATA/Edge/Stand', { alias: 1, isNull: true, timestamp: T0 + 1000 });
  for (const second of [2, 30])
    await send('DDATA/Edge/Stand', { alias: 1, intValue: 0, properties: stale, timestamp: T0 + second * 1000 });
  await states(['overload active', 'sensor-fault active']);

  await send('NDEATH/Edge', bdSeq);
  await states(['overload active', 'sensor-fault active', 'silent active']);
  await latest('quality', -95_000);
});

it('asks for a rebirth after a lasting gap, and replays data by the aliases that held when it came', async () => {
  const { api } = product;
  await api.put('/v1/sources/late', sparkplugSource('Late', 'late'));
  const node = await product.gateway();
  const commands = await overhear(node, 'spBv1.0/Late/NCMD/Edge');
  const send = (end, seq, metrics) => node.publishAsync(`spBv1.0/Late/${end}`, protobuf({ seq, metrics }), { qos: 1 });
  await send('NBIRTH/Edge', 254, []);
  await send('DBIRTH/Edge/Stand', 255, [{ name: 'Torque', alias: 4, datatype: 2, isNull: true }]);
  await send('DDATA/Edge/Stand', 1, [{ alias: 4, intValue: 0xffff, timestamp: T0 }]);
  await eventually(() => expect(commands.map(String)).toEqual([expect.stringContaining('Node Control/Rebirth')]));
  await send('NBIRTH/Edge', 0, []);

  await api.put('/v1/couplings/late', MILL);
  expect(await api.post('/v1/dead-letters/replay?source=late')).toMatchObject({ remaining: 0 });
  expect(await api.list('/v1/couplings/late/readings')).toEqual([{ ts: at(0), torqueNm: -1 }]);
});

onBuiltInBroker(
  'keeps apart two sites whose nodes have one name, and misses a node whose token is revoked',
  async () => {
    const tokens = [];
    for (const site of ['east', 'west']) {
      await watch('Twin', site, { site });
      tokens.push(await product.api.post('/v1/tokens', { name: site, role: 'gateway', sites: [site] }));
    }
    const [east, west] = tokens.map(({ token }) => startEdge('Twin', token));
    await Promise.all([latest('east', 100), latest('west', 100)]);
    east.torque = 300;
    east.send({ alias: 99, value: 1 });
    await latest('east', 300);
    west.send({ value: 5 });
    await latest('west', 5);
    expect([east.births, west.births]).toEqual([2, 1]);

    await product.api.delete(`/v1/tokens/${tokens[0].id}`);
    await alerts('east', ['silent active']);
    await alerts('west', []);
  },
);

it('tells the edges when it goes and comes, and knows their aliases again after a restart', async () => {
  await watch('Restart', 'restart');
  const edge = startEdge('Restart');
  await latest('restart', 100);
  const heard = await overhear(await product.gateway(), 'spBv1.0/STATE/coupling-watch');
  const states = () => heard.map((payload) => JSON.parse(String(payload)));
  await eventually(() => expect(states()).toEqual([{ online: true, timestamp: expect.any(Number) }]));

  edge.torque = 400;
  await product.restart();
  await latest('restart', 400);
  edge.send({ value: -400 });
  await latest('restart', -400);
  await eventually(() => expect(states().map(({ online }) => online)).toEqual([true, false, true]));
  const [first, gone, second] = states().map(({ timestamp }) => timestamp);
  expect([gone === first, second > first]).toEqual([true, true]);
  await alerts('restart', []);
});
