import { edgeNode, sparkplugSource } from '../gateways/edge-node';
import { eventually } from '../support/eventually';
import { at, each, HOIST, MILL, T0 } from '../support/plant';
import { useProduct } from '../support/product';

const product = useProduct();
const send = (id, readings) => product.api.post(`/v1/couplings/${id}/readings`, readings);

it('takes a live Sparkplug link for proof that the torque has stayed away, and a replay agrees', async () => {
  const { api } = product;
  await api.put('/v1/couplings/linked', { site: 'north', type: 'custom', setpointNm: 1000 });
  await api.put('/v1/sources/linked', sparkplugSource('Linked', 'linked'));
  const edge = edgeNode(product, 'Linked');
  try {
    await api.counted('linked', 1);
    const start = Date.now();
    [500, 1040, 0].forEach((value, index) => edge.send({ value, timestamp: start + 100 * index }));
    await eventually(async () => expect(await api.disengagements('linked')).toMatchObject([{ state: 'active' }]));
    const before = await api.disengagements('linked');
    expect(before).toMatchObject([{ at: new Date(start + 200).toISOString(), peakTorqueNm: 1040 }]);

    const nothing = { raised: 0, withdrawn: 0, changed: 0 };
    expect(await api.post('/v1/couplings/linked/rejudge', {})).toMatchObject(nothing);
    expect(await api.disengagements('linked')).toEqual(before);
  } finally {
    edge.die();
  }
});

it('judges the last sample of a fast stream when no next one comes', async () => {
  await product.api.put('/v1/couplings/cut-off', MILL);
  await product.publish('north/cut-off', { ts: T0, periodMs: 10, torqueNm: [3000, 3000, 120_000] });
  await eventually(async () => expect(await product.api.jobs('cut-off')).toMatchObject([{ kind: 'release-check' }]));
});

it("counts a reading by hand at once, and an indicator's only with others", async () => {
  const { api } = product;
  const hourly = Array.from({ length: 48 }, (_, hour) => ({ ts: at(3600 * (hour - 48)), wearMm: 3.6 }));
  for (const id of ['by-hand', 'indicator']) {
    await api.put(`/v1/couplings/${id}`, HOIST);
    await send(id, hourly);
  }
  await send('by-hand', { ts: at(0), wearMm: 4.1 });
  await (await product.withToken('gateway')).post('/v1/couplings/indicator/readings', { ts: at(0), wearMm: 4.1 });

  expect(await api.alerts('indicator')).toMatchObject([{ kind: 'wear', severity: 'warning' }]);
  expect(await api.jobs('by-hand', { state: 'open' })).toMatchObject([{ kind: 'replace' }]);
  await product.restart();
  await send('by-hand', each('wearMm', [3.6, 3.6, 3.6], 3600));
  expect(await api.alerts('by-hand')).toMatchObject([{ kind: 'wear', severity: 'critical', value: 4.1 }]);
});

it('withdraws the alert and the job of a wild wear value', async () => {
  const { api } = product;
  await api.put('/v1/couplings/wild', { ...HOIST, loadDirections: 1 });
  for (const reading of each('wearMm', [3.1, 3.3, 35])) await product.publish('north/wild', reading);
  await eventually(async () => expect(await api.jobs('wild')).toMatchObject([{ kind: 'replace', state: 'open' }]));
  for (const reading of each('wearMm', [3.7, 3.9], 3)) await product.publish('north/wild', reading);
  await eventually(async () => expect(await api.jobs('wild')).toMatchObject([{ state: 'cancelled' }]));
  expect(await api.alerts('wild')).toMatchObject([{ kind: 'sensor-fault', signal: 'wearMm' }]);
});

it('says what slow torque alone cannot tell, until a switch reports', async () => {
  const { api } = product;
  const cannotTell = async () => (await api.coupling('slow')).unchecked.filter((line) => line.startsWith('trip:'));
  await api.put('/v1/couplings/slow', MILL);
  await send('slow', each('torqueNm', [60_000, 104_000, 0, 0]));
  expect(await api.disengagements('slow')).toMatchObject([{ certainty: 'probable' }]);
  expect(await cannotTell()).toHaveLength(1);

  await send('slow', each('disengaged', [true], 4));
  expect(await api.disengagements('slow')).toMatchObject([{ certainty: 'confirmed', evidence: 'torque' }]);
  expect(await cannotTell()).toEqual([]);
});

it('refuses a range whose ends are swapped', async () => {
  const body = { ...MILL, signalRanges: { torqueNm: { min: 5, max: -5 } } };
  const answer = await product.api.send('PUT', '/v1/couplings/swapped', body);
  expect(answer).toMatchObject({ status: 422, body: { detail: expect.stringContaining('signalRanges.torqueNm') } });
});
