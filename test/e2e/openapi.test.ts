import Ajv from 'ajv';
import addFormats from 'ajv-formats';
import { eventually } from '../support/eventually';
import { at, daysFromNow, each, ELEMENTS, HOIST, MILL } from '../support/plant';
import { useProduct } from '../support/product';

const product = useProduct({ CW_WEBHOOK_ALLOW: '127.0.0.1' });
const ajv = addFormats(new Ajv({ strict: false, allErrors: true }));
let document;
beforeAll(async () => (document = await product.api.get('/openapi.json')));

const operations = () =>
  Object.entries(document.paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, { responses }]) => ({ route: `${method.toUpperCase()} ${path}`, responses })),
  );

/** Calls a route as the document names it, and holds the answer against what the document says of that status. */
async function call(route, id = '', body?, query = '') {
  const [method, path] = route.split(' ');
  const answer = await product.api.send(method, path.replace(/\{\w+\}/, encodeURIComponent(id)) + query, body);
  const { responses } = operations().find((operation) => operation.route === route);
  expect({ route, status: answer.status, detail: answer.body.detail }).toEqual({
    route,
    status: Number(Object.keys(responses)[0]),
  });
  const [type] = answer.headers.get('content-type').split(';');
  const { content } = responses[answer.status];
  expect({ route, types: Object.keys(content) }).toEqual({ route, types: expect.arrayContaining([type]) });
  ajv.validate(Object.assign(content[type].schema, { components: document.components }), answer.body);
  expect({ route, id, errors: ajv.errors ?? [] }).toEqual({ route, id, errors: [] });
  return answer.body;
}

it('states an answer for every route', () => {
  const without = operations().filter(({ responses }) => {
    const contents = Object.values((responses[200] ?? responses[201] ?? responses[202])?.content ?? {});
    return !responses[204] && !(contents.length > 0 && contents.every(({ schema }) => Object.keys(schema).length > 0));
  });
  expect(operations().length).toBeGreaterThan(70);
  expect(without.map(({ route }) => route)).toEqual([]);
});

it('describes every size of the catalogue', async () => {
  const { items } = await call('GET /v1/catalogue');
  expect(items.length).toBeGreaterThan(20);
  for (const { type } of items) await call('GET /v1/catalogue/{type}', type);
});

it.each([
  ['safety', { powerKw: 300, speedRpm: 100, k2: 1.5, shockTorqueNm: 50_000, shock: 'even', pitchDiameterMm: 600 }],
  ['gear', { powerKw: 300, speedRpm: 100, loading: 'heavy', extraTubeMm: 500, shaftDiameterMm: 150 }],
  ['drum', { powerKw: 50, drumSpeedRpm: 10, driveGroup: 'M5', radialLoadN: 90_000 }],
  ['eas', { setpointNm: 5000, powerKw: 20, speedRpm: 100, sl: 1, shockTorqueNm: 3000, pitchDiameterMm: 500 }],
  ['eas', { setpointN: 50_000 }],
  ['hub', { boreMm: 100, oversizeUm: 150 }],
  ['hub', { boreMm: 20, oversizeUm: 30 }],
])('describes the answer of sizing/%s', async (family, request) => {
  expect(await call(`POST /v1/sizing/${family}`, '', request)).toHaveProperty('steps');
});

it('describes what a working plant answers, on every route that reads', async () => {
  const shutdowns = [{ from: daysFromNow(5), to: daysFromNow(6), name: 'Summer' }];
  await call('PUT /v1/sites/{id}', 'north', { name: 'North', timezone: 'Europe/Berlin', shutdowns });
  await call('PUT /v1/subscriptions/{id}', 'shift', { channel: 'webhook', url: `${product.url()}/health/live` });
  await call('PUT /v1/couplings/{id}', 'mill', { ...MILL, installedAt: '2020-01-01', limits: { maxSpeedRpm: null } });
  const duty = { powerKw: 50, drumSpeedRpm: 10, driveGroup: 'M5' };
  await call('PUT /v1/couplings/{id}', 'hoist', { ...HOIST, ...duty, inspectionDays: 100 });
  await call('POST /v1/couplings/import', '', [{ id: 'shredder', ...ELEMENTS }]);

  const trip = [...each('torqueNm', [50_000, 104_000, 0, 0]), { ts: at(2), disengaged: true }];
  await call('POST /v1/couplings/{id}/readings', 'mill', [...trip, { ts: 'never' }]);
  const wear = [1, 1.2, 1.4, 1.6, 1.8, 2].map((wearMm, index) => ({ ts: daysFromNow(30 * index - 160), wearMm }));
  await call('POST /v1/couplings/{id}/readings', 'hoist', wear);
  await call('POST /v1/couplings/{id}/readings/void', 'mill', { signal: 'gapMm', from: at(0), to: at(1), reason: 'x' });
  await call('POST /v1/couplings/{id}/what-if', 'mill', { setpointNm: 90_000 });
  await call('PUT /v1/couplings/{id}/out-of-service', 'hoist', { until: daysFromNow(1), reason: 'Rope change' });
  await call('GET /v1/couplings/{id}/readings', 'mill', undefined, '?points=2');
  expect((await call('GET /v1/couplings/{id}/wear-forecast', 'hoist')).band).not.toEqual([]);

  const tags = { Torque: { coupling: 'mill', signal: 'torqueNm', unit: 'kNm' } };
  await call('PUT /v1/sources/{id}', 'plc', { site: 'north', format: 'json', topic: 'plc', tags });
  const gateway = await product.gateway();
  await eventually(async () => expect((await product.api.get('/v1/sources/plc')).state).toBe('listening'));
  await gateway.publishAsync('plc', JSON.stringify({ Unknown: 1 }), { qos: 1 });
  await product.publish('north/mill', 'unreadable');
  await call('POST /v1/tokens', '', { name: 'CMMS', role: 'planner' });
  await call('POST /v1/calendar-keys', '', { name: 'Workshop' });
  await call('POST /v1/people', '', { name: 'Night shift', password: 'a long enough password', role: 'operator' });

  const ids = { couplings: 'mill', catalogue: 'LX' };
  for (const list of ['alerts', 'disengagements', 'jobs', 'sites', 'sources', 'subscriptions'])
    ids[list] = await eventually(async () => (await product.api.list(`/v1/${list}`))[0].id);
  for (const list of ['dead-letters', 'unmapped-tags'])
    await eventually(async () => expect(await product.api.list(`/v1/${list}`)).not.toEqual([]));
  await call('POST /v1/alerts/{id}/acknowledge', ids['alerts'], { note: 'Seen' });
  await call('PATCH /v1/disengagements/{id}', ids['disengagements'], { cause: 'Cobble' });
  await call('POST /v1/jobs/{id}/schedule', ids['jobs'], { scheduledFor: daysFromNow(1) });
  ids['notifications'] = (await call('POST /v1/subscriptions/{id}/test', 'shift')).id;
  await call('POST /v1/dead-letters/replay', '', {});

  const reading = operations().filter(({ route }) => route.startsWith('GET') && route !== 'GET /v1/events');
  expect(reading.length).toBeGreaterThan(30);
  for (const { route } of reading) await call(route, ids[route.split('/')[2]]);
});
