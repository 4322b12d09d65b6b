import { eventually } from '../support/eventually';
import { MILL } from '../support/plant';
import { useProduct } from '../support/product';
import { follow } from './operator/follow';
import { useReceiver } from './operator/receivers';

const receiver = useReceiver();
const product = useProduct({ CW_MQTT_URL: '', CW_WEBHOOK_ALLOW: '127.0.0.1' });
const source = (site, topic) => ({ site, format: 'json', topic });
const overload = (id) => product.api.post(`/v1/couplings/${id}/readings`, { ts: Date.now(), torqueNm: 95_000 });
let north, south;

beforeAll(async () => {
  [north, south] = await Promise.all(['north', 'south'].map((site) => product.withToken('engineer', [site])));
});

it("refuses a topic that would bring another site's messages", async () => {
  const saving = async (topic) => (await north.send('PUT', '/v1/sources/north', source('north', topic))).status;
  await south.put('/v1/sources/south', source('south', 'plant/south/+'));
  expect(await saving('plant/#')).toBe(403);
  expect(await saving('plant/south/+')).toBe(200);
  expect(await saving('plant/north/+')).toBe(200);

  const gateway = await product.gateway((await product.withToken('gateway', ['north', 'south'])).token);
  for (const topic of ['#', 'plant/#', 'plant/+/mill', 'plant/south/+']) expect(await saving(topic)).toBe(403);
  for (const payload of ['{"SouthTorque":7}', 'south garbage'])
    await gateway.publishAsync('plant/south/mill', payload, { qos: 1 });
  await eventually(async () => expect(await south.list('/v1/unmapped-tags')).toHaveLength(1));
  expect(await south.list('/v1/dead-letters')).toHaveLength(1);
  expect([await north.list('/v1/unmapped-tags'), await north.list('/v1/dead-letters')]).toEqual([[], []]);
});

it("does the same where the other site's gateway sends with an admin's token", async () => {
  const [east, west] = await Promise.all(['east', 'west'].map((site) => product.withToken('engineer', [site])));
  await east.put('/v1/sources/east', source('east', 'fixed'));
  await (await product.gateway()).publishAsync('fixed', '{"EastTorque":7}', { qos: 1 });
  await eventually(async () => expect(await east.list('/v1/unmapped-tags')).toHaveLength(1));
  expect((await west.send('PUT', '/v1/sources/west', source('west', 'fixed'))).status).toBe(403);
});

it('shows only the messages of subscriptions within the own sites', async () => {
  const { api } = product;
  for (const [id, sites] of Object.entries({ 'head-office': null, both: ['north', 'south'], local: ['north'] }))
    await api.put(`/v1/subscriptions/${id}`, { channel: 'webhook', url: receiver.url(`/${id}`), sites });
  await api.put('/v1/couplings/paging', MILL);
  await overload('paging');
  await eventually(async () => expect(await api.list('/v1/notifications', { state: 'sent' })).toHaveLength(3));

  expect(await north.list('/v1/notifications')).toMatchObject([{ subscription: 'local' }]);
  expect(await north.list('/v1/notifications', { subscription: 'head-office' })).toEqual([]);
  const [{ id }] = await api.list('/v1/notifications', { subscription: 'head-office' });
  expect((await north.send('GET', `/v1/notifications/${id}`)).status).toBe(404);
  expect((await north.send('POST', `/v1/notifications/${id}/resend`)).status).toBe(404);
  await api.post(`/v1/notifications/${id}/resend`);
  expect(JSON.stringify(await north.list('/v1/audit'))).not.toContain('head-office');
});

it('shows each site only its own part of a coupling that has moved', async () => {
  const { api } = product;
  await api.put('/v1/couplings/moved', { ...MILL, name: 'Northern stand' });
  await product.publish('north/moved', 'northern garbage');
  await api.put('/v1/couplings/moved', { ...MILL, site: 'south', name: 'Southern stand' });
  await overload('moved');
  await overload('paging');
  await api.post(`/v1/alerts/${(await api.alerts('paging'))[0].id}/acknowledge`, {});

  expect(await api.list('/v1/couplings/moved/versions')).toHaveLength(2);
  expect(await south.list('/v1/couplings/moved/versions')).toMatchObject([{ version: 2 }]);
  expect((await north.send('GET', '/v1/couplings/moved/versions')).status).toBe(404);
  for (const list of ['audit', 'dead-letters', 'alerts', 'notifications']) {
    expect(JSON.stringify(await south.list(`/v1/${list}`, { coupling: 'moved' }))).not.toMatch(/north/i);
    expect(JSON.stringify(await north.list(`/v1/${list}`, { coupling: 'moved' }))).not.toMatch(/south/i);
  }
  const stream = await follow(product.url(), north.token, { query: '?lastEventId=0' });
  await eventually(() => expect(stream.text).toContain('alert.acknowledged'));
  stream.close();
  expect(stream.text).not.toContain('moved');
});
