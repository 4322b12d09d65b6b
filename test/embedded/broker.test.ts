import { generate, parser } from 'mqtt-packet';
import { once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { bareClient } from '../gateways/bare-client';
import { EXCHANGES, LAST, playOnProduct, storedValues } from '../gateways/exchanges';
import { eventually } from '../support/eventually';
import { at, MILL } from '../support/plant';
import { query, useProduct } from '../support/product';

const product = useProduct();
const upTo = (count) => Array.from({ length: count }, (_, index) => index + 1);

const login = (keepalive = 0) =>
  generate({ cmd: 'connect', clientId: `c${Math.random()}`, keepalive, username: 'u', password: product.api.token });
const reading = (id, number, { topic = `cw/v1/north/${id}`, qos = 1, padding = '' } = {}) => {
  const payload = JSON.stringify({ ts: at(number / 1000), torqueNm: 1, padding });
  return generate({ cmd: 'publish', topic, payload, qos, messageId: number, dup: false, retain: false });
};

/** A bare socket, for what a client library would not send. */
async function open(id, first = login()) {
  await product.api.put(`/v1/couplings/${id}`, MILL);
  const socket = connect(Number(product.env.CW_MQTT_PORT), '127.0.0.1').on('error', () => {});
  const acknowledged = [];
  const packets = parser().on('packet', ({ cmd, messageId }) => cmd === 'puback' && acknowledged.push(messageId));
  socket.on('data', (bytes) => packets.parse(bytes)).write(first);
  await once(socket, 'data');
  return { socket, acknowledged };
}

it('acknowledges in order, also what a gateway sent before its CONNACK', async () => {
  const packets = upTo(600).map((number) => reading('eager', number));
  const { socket, acknowledged } = await open('eager', Buffer.concat([login(), ...packets.slice(0, 300)]));
  socket.write(Buffer.concat(packets.slice(300)));
  await eventually(() => expect(acknowledged).toEqual(upTo(600)));
  socket.destroy();
  await product.api.counted('eager', 600);
});

it('takes publishing for a sign of life, and drops a gateway that gives none', async () => {
  const { socket, acknowledged } = await open('alive', login(2));
  for (const number of upTo(20)) await sleep(200, socket.write(reading('alive', number)));
  await eventually(() => expect(acknowledged).toHaveLength(20));
  await eventually(() => expect(socket.destroyed).toBe(true));
});

it('stores what comes at QoS 0 just before a DISCONNECT', async () => {
  const { socket } = await open('brief');
  socket.end(Buffer.concat([reading('brief', 1, { qos: 0 }), generate({ cmd: 'disconnect' })]));
  await product.api.counted('brief', 1);
});

it.each([
  ['a wildcard in its topic', reading('wrong', 1, { topic: 'cw/v1/north/#' })],
  ['a topic longer than itself', Buffer.from([0x32, 4, 0, 9, 65, 66])],
  ['no room for a topic', Buffer.from([0x32, 0])],
])('closes the connection on a PUBLISH with %s', async (_, packet) => {
  const { socket, acknowledged } = await open('wrong');
  socket.write(packet);
  await eventually(() => expect(socket.destroyed).toBe(true));
  expect(acknowledged).toEqual([]);
});

/** A signed-in bare client. */
async function signedIn(protocolVersion, more = {}, password = product.api.token) {
  const client = bareClient(product.mqttUrl(), protocolVersion);
  client.send({ cmd: 'connect', protocolVersion, clientId: `c${Math.random()}`, username: 'u', password, ...more });
  return Object.assign(client, { connack: await client.next() });
}
const untimed = (id, torqueNm, more = {}) => ({
  ...{ cmd: 'publish', topic: `cw/v1/north/${id}`, payload: JSON.stringify({ torqueNm }) },
  ...{ qos: 1, messageId: torqueNm, ...more },
});

it('stops reading while commits are held up, closes nobody for that, and then loses nothing', async () => {
  const { socket, acknowledged } = await open('flood', login(1));
  await product.api.put('/v1/couplings/quiet', MILL);
  const database = await product.databaseUrl();
  const pinging = setInterval(() => socket.write(generate({ cmd: 'pingreq' })), 300);
  const held = query(database, 'BEGIN; LOCK partitions; SELECT pg_sleep(100)').catch(() => {});
  const holder = "SELECT pid FROM pg_stat_activity WHERE wait_event = 'PgSleep'";
  await eventually(async () => expect(await query(database, holder)).toHaveLength(1));

  const padding = 'x'.repeat(1 << 20);
  for (const number of upTo(100)) socket.write(reading('flood', number, { padding }));
  const waiting = async () => Number(/^cw_mqtt_waiting_messages (\d+)/m.exec(await product.api.get('/metrics'))[1]);
  await eventually(async () => expect(await waiting()).toBeGreaterThanOrEqual(32));
  await sleep(500);
  expect([await waiting(), acknowledged]).toEqual([32, []]);

  const { topic, payload } = untimed('quiet', 99);
  const quiet = await signedIn(4, { keepalive: 1, will: { topic, payload } });
  for (const number of upTo(6)) {
    quiet.send(untimed('quiet', number, { qos: 0 }), { cmd: 'pingreq' });
    expect(await sleep(300, await quiet.next())).toBe('pingresp');
  }
  quiet.send({ cmd: 'disconnect' });

  await query(database, `SELECT pg_cancel_backend(pid) FROM (${holder}) holder`);
  await held;
  await eventually(() => expect(acknowledged).toEqual(upTo(100)));
  clearInterval(pinging);
  socket.destroy();
  await eventually(async () => expect(await storedValues(product, 'quiet')).toEqual(upTo(6)));
});

describe('keeps the promises of MQTT', () => {
  let played;
  beforeAll(async () => (played = await playOnProduct(product, MILL)));

  it.each(EXCHANGES)('$name', async ({ name, id, values }) => {
    expect(played.get(name).answers).toEqual(played.get(name).expected);
    expect(await storedValues(product, id)).toEqual([...values, LAST]);
  });
});

it('stores all from scripts that hang up before their CONNACK', async () => {
  await product.api.put('/v1/couplings/hasty', MILL);
  for (const number of upTo(10)) {
    const { socket, send } = bareClient(product.mqttUrl());
    send(login(), untimed('hasty', number, { qos: 0 }), { cmd: 'disconnect' });
    await once(socket.end(), 'finish').finally(() => socket.destroy());
  }
  await eventually(async () => expect(await storedValues(product, 'hasty')).toEqual(upTo(10)));
});

it('stores a burst at QoS 2 once, though all of it is sent again', async () => {
  await product.api.put('/v1/couplings/burst', MILL);
  const answers = (kind) => upTo(1200).map((id) => `${kind} ${id}`);
  let client;
  for (const dup of [false, true]) {
    client = await signedIn(4, { clientId: 'burst', clean: false });
    client.send(...upTo(1200).map((number) => untimed('burst', number, { qos: 2, dup })));
    await eventually(() => expect(client.heard).toEqual(answers('pubrec')));
  }
  client.send(...upTo(1200).map((messageId) => ({ cmd: 'pubrel', messageId })));
  await eventually(() => expect(client.heard.slice(1200)).toEqual(answers('pubcomp')));
  client.socket.destroy();
  expect(await storedValues(product, 'burst')).toEqual(upTo(1200));
});

it('tells an MQTT 5 client why it is refused', async () => {
  await product.api.put('/v1/couplings/told', MILL);
  const { id, token } = await product.api.post('/v1/tokens', { name: 'told', role: 'gateway', sites: ['north'] });
  expect((await signedIn(5, {}, 'wrong')).connack).toBe('connack 0x86');
  const viewer = await signedIn(5, {}, (await product.withToken('viewer')).token);
  viewer.send(untimed('told', 1), Buffer.from([0x32, 0x81, 0x80, 0x80, 0x10]));
  await eventually(() => expect(viewer.heard).toEqual(['puback 1 0x87', 'disconnect 0x95', 'closed']));

  const gateway = await signedIn(5, {}, token);
  gateway.send(
    untimed('told', 1, { topic: 'cw/v1/south/told' }),
    untimed('typo', 2),
    untimed('told', 3, { payload: '{' }),
    untimed('told', 4),
  );
  await eventually(() => expect(gateway.heard).toEqual(['puback 1 0x87', 'puback 2 0x10', 'puback 3', 'puback 4']));
  await product.api.delete(`/v1/tokens/${id}`);
  await eventually(() => expect(gateway.heard.slice(4)).toEqual(['disconnect 0x87', 'closed']));
  expect(gateway.packets.slice(1).map(({ properties }) => properties?.reasonString)).toEqual([
    expect.stringMatching(/^forbidden: .* not for the site south/),
    expect.stringMatching(/^unknown-coupling: .* no coupling typo/),
    expect.stringMatching(/^malformed: The payload is not JSON/),
    undefined,
    'The token has been revoked.',
  ]);
});

it("sends the product's own messages as an MQTT 5 subscriber asks", async () => {
  await product.api.put('/v1/couplings/shown', MILL);
  const client = await signedIn(5);
  const subscribe = (subscriptionIdentifier, topic, rh) =>
    client.send({
      cmd: 'subscribe',
      messageId: 1,
      properties: { subscriptionIdentifier },
      subscriptions: [{ topic, qos: 1, rh }],
    });
  const got = () => client.packets.filter(({ cmd }) => cmd === 'publish');
  subscribe(7, 'cw/state/+/shown', 0);
  await eventually(() => expect(got()).toMatchObject([{ qos: 0, properties: { subscriptionIdentifier: 7 } }]));
  for (const rh of [1, 2, 0]) subscribe(8 + rh, 'cw/state/+/shown', rh);
  subscribe(1, '$share/group/cw/state/#', 0);
  await eventually(() => expect(client.heard).toContain('suback 1 0x9e'));
  expect(got().slice(1)).toMatchObject([{ retain: true, properties: { subscriptionIdentifier: 8 } }]);
  client.socket.destroy();
});

it("answers a ThingsBoard gateway's question for its limits", async () => {
  const client = await signedIn(5);
  client.send(
    { cmd: 'subscribe', messageId: 1, subscriptions: [{ topic: 'v1/devices/me/rpc/response/+', qos: 1 }] },
    { cmd: 'publish', topic: 'v1/devices/me/rpc/request/3', payload: '{"method":"getSessionLimits"}' },
  );
  await eventually(() => expect(client.packets[2]).toMatchObject({ topic: 'v1/devices/me/rpc/response/3' }));
  expect(JSON.parse(client.packets[2].payload)).toHaveProperty('rateLimits');
  client.socket.destroy();
});

it("stores a bridge's retained reading once over its reconnections and a restart, and none of its notices", async () => {
  await product.api.put('/v1/couplings/bridged', MILL);
  const notice = { topic: '$SYS/broker/connection/plant/state', payload: '1', retain: true };
  const visit = async (...values) => {
    const bridge = await signedIn(4, { clientId: 'bridge', bridgeMode: true, will: notice });
    bridge.send(untimed('bridged', 1, notice), ...values.map((value) => untimed('bridged', value, { retain: true })));
    await eventually(() => expect(bridge.heard).toHaveLength(1 + values.length));
    return bridge;
  };
  await visit(7);
  const bridge = await visit(7, 7);
  await sleep(600);
  bridge.send(untimed('bridged', 7, { retain: true }));
  await eventually(() => expect(bridge.heard).toHaveLength(4));
  await visit(8, 8);
  await product.restart();
  (await visit(8)).socket.destroy();
  expect(await storedValues(product, 'bridged')).toEqual([7, 7, 8]);
  expect(JSON.stringify(await product.api.list('/v1/dead-letters'))).not.toContain('$SYS');
});
