import { useProduct } from '../support/product';

const product = useProduct();
const MILL = { machine: 'rolling-stand', sensors: ['shaft-torque', 'latched-switch'], sampling: '100hz', overloads: 2 };
const simulate = (request) => product.api.post('/v1/simulations', request);

it('shows that a switch tells of the releases that the drive’s torque alone cannot', async () => {
  const [switched, blind] = await Promise.all([simulate(MILL), simulate({ ...MILL, sensors: ['motor-torque'] })]);

  expect(switched.releases).toMatchObject(Array(2).fill({ found: { certainty: 'confirmed' } }));
  expect(switched.alerts.filter(({ kind }) => kind === 'trip')).toMatchObject(Array(2).fill({ job: 're-engage' }));
  expect(blind.releases).toMatchObject(switched.releases.map(({ atS }) => ({ atS, shownBy: [] })));
  expect(await product.api.list('/v1/alerts')).toEqual([]);
});

it('thins a long trace without losing its peak, and gives every reading of a short part', async () => {
  const whole = await simulate(MILL);
  const peaks = await Promise.all(
    whole.releases.map(({ atS }) => simulate({ ...MILL, fromS: atS - 1.0005, toS: atS + 0.9995 })),
  );
  const [torque, parts] = [whole.trace[0], peaks.map(({ trace }) => trace[0].values)];

  expect(whole.readings).toBeGreaterThan(10_000);
  expect(torque.values.length).toBeLessThanOrEqual(2000);
  expect(parts.map(({ length }) => length)).toEqual([200, 200]);
  for (const part of parts) expect(torque.values).toContain(Math.max(...part));
});

it('reports real wear on a hoist', async () => {
  const { defects, trace } = await simulate({ machine: 'hoist', sampling: 'daily', defect: 'wear' });

  expect(defects).toMatchObject([{ kind: 'wear', reported: true }]);
  expect(trace).toMatchObject([{ signal: 'wearMm' }]);
});

it.each([
  [{ sampling: '100Hz' }, 'sampling', 'The nearest is 100hz'],
  [{ sensors: [] }, 'sensors', 'at least one'],
  [{ sensors: 'shaft-torque' }, 'sensors', 'must be a list'],
  [{ sensors: ['shaft-torque', 'motor-torque'] }, 'sensors', 'not both'],
  [{ faults: ['dropout'] }, 'faults', 'input-speed, output-speed'],
  [{ faults: ['spike', 'spike'] }, 'faults', 'once'],
  [{ defect: 'wear' }, 'defect', 'seized, weak-springs'],
  [{ machine: 'hoist', sensors: [] }, 'sampling', 'hourly, daily'],
  [{ overloads: 9 }, 'overloads', '1 to 8'],
  [{ fromS: 5, toS: 5 }, 'toS', 'later'],
])('refuses %j and names the cure', async (change, field, cure) => {
  const { status, body } = await product.api.send('POST', '/v1/simulations', { ...MILL, ...change });

  expect([status, body.field, body.detail]).toEqual([422, field, expect.stringContaining(cure)]);
});

it('lets eight simulations wait, and refuses more', async () => {
  const request = { machine: 'hoist', sampling: 'daily' };
  const answers = await Promise.all(
    Array.from({ length: 12 }, () => product.api.send('POST', '/v1/simulations', request)),
  );

  expect(new Set(answers.map(({ status }) => status))).toEqual(new Set([200, 429]));
  expect(answers.filter(({ status }) => status === 200).length).toBeGreaterThanOrEqual(8);
});
