import { readFileSync } from 'node:fs';
import { fieldData, withFieldData } from '../support/plant';
import { useProduct } from '../support/product';

withFieldData('measured data', () => {
  const product = useProduct();
  const TURBINE = { site: 'farm', type: '400.604.5', size: '10' };
  const replayTurbine = (coupling) =>
    product.command([
      'replay',
      fieldData('turbine-2016-03.csv'),
      '--coupling',
      coupling,
      ...'--ts Date_time --torqueNm Cm_max --speedRpm Ds_max'.split(' '),
    ]);
  const history = async (id) => ({
    coupling: await product.api.coupling(id),
    alerts: await product.api.alerts(id, { state: 'active,cleared,withdrawn' }),
    disengagements: await product.api.disengagements(id),
    jobs: await product.api.jobs(id),
    readings: await product.api.list(`/v1/couplings/${id}/readings`),
  });

  it("finds a wind turbine's overloads, once however often they are sent, and keeps them over a restart", async () => {
    await product.api.put('/v1/couplings/turbine', { ...TURBINE, setpointNm: 11_000 });
    expect(await replayTurbine('turbine')).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('2113'),
      stderr: expect.stringContaining('100%'),
    });
    await product.api.counted('turbine', 2113);

    const first = await history('turbine');
    expect(first.readings).toHaveLength(2113);
    expect(first.alerts.map(({ kind }) => kind)).toEqual(Array(29).fill('overload'));
    expect(first.alerts.filter(({ severity }) => severity === 'critical')).toHaveLength(3);
    expect(first.alerts.at(-1).raisedAt).toBe('2016-03-14T19:00:00.000Z');
    expect(Math.max(...first.alerts.map(({ value }) => value))).toBeCloseTo(11_034.8, 1);
    expect(first.disengagements).toEqual([]);

    expect((await replayTurbine('turbine')).code).toBe(0);
    await product.settled('farm/turbine');
    expect(await history('turbine')).toEqual(first);

    await product.restart();
    expect(await history('turbine')).toEqual(first);
  });

  it('finds nothing in the same turbine at a higher setpoint', async () => {
    await product.api.put('/v1/couplings/turbine-high', { ...TURBINE, setpointNm: 15_000 });
    await replayTurbine('turbine-high');
    await product.api.counted('turbine-high', 2113);
    expect(await product.api.alerts('turbine-high')).toEqual([]);
  });

  it("finds a top drive's overloads and its two disengagements", async () => {
    const { api } = product;
    await api.put('/v1/couplings/top-drive', { site: 'rig', type: 'SE-G', size: '315', setpointNm: 30_000 });
    const path = '/v1/couplings/top-drive/readings?ts=Time&torqueNm=TORQUE&speedRpm=SURF_RPM';
    const receipt = await api.post(path, readFileSync(fieldData('top-drive.csv')), { 'content-type': 'text/csv' });
    expect(receipt).toMatchObject({ accepted: 9864, rejected: 0, errors: [] });

    const { coupling, alerts, disengagements, readings } = await history('top-drive');
    const overloads = alerts.filter(({ kind }) => kind === 'overload');
    expect(coupling.counters.readings).toBe(9864);
    expect(overloads).toHaveLength(13);
    expect(overloads.filter(({ severity }) => severity === 'critical')).toHaveLength(9);
    expect(disengagements).toHaveLength(2);
    expect(Math.max(...readings.map(({ speedRpm }) => speedRpm ?? 0))).toBeCloseTo(82, 0);
  });
});
