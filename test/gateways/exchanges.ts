import { generate } from 'mqtt-packet';
import { setTimeout as sleep } from 'node:timers/promises';
import { bareClient } from './bare-client';

/*
 * What a client sends, what a broker must answer, and which values must get through. A step is a packet to send, the
 * answer to wait for, a pause in milliseconds, DROP, or ANOTHER connection. Packets in a row leave in one write.
 * A pair of answers is the built-in broker's and then Mosquitto's, where MQTT allows both.
 */

const [DROP, ANOTHER, FIRST] = [Symbol('drop'), Symbol('another'), Symbol('back to the first')];
const connect = (more = {}) => ({ cmd: 'connect', ...more });
const publish = (value, qos = 1, more = {}) => ({ cmd: 'publish', value, qos, messageId: value, ...more });
const release = (messageId) => ({ cmd: 'pubrel', messageId });
const subscribe = (...topics) => ({
  cmd: 'subscribe',
  messageId: 1,
  subscriptions: topics.map((topic) => ({ topic, qos: 0 })),
});
const bytes = (...values) => Buffer.from(values);
const [PING, BYE] = [{ cmd: 'pingreq' }, { cmd: 'disconnect' }];
const KEPT = { clean: false, properties: { sessionExpiryInterval: 60 } };
const WILL = { will: { value: 9 } };
const IN = [connect(), 'connack'];
const upTo = (count) => Array.from({ length: count }, (_, index) => index + 1);

type Exchange = [name: string, steps: unknown[], values: number[]];

/** MQTT 3.1.1 has no DISCONNECT from the broker. With '', Mosquitto may give any reason or none. */
const thrownOut = (version, code, mosquittos = code) =>
  version === 5 ? [[`disconnect ${code}`, mosquittos && `disconnect ${mosquittos}`], 'closed'] : ['closed'];

const ofBoth = (version): Exchange[] => [
  [
    'a message at each QoS',
    [...IN, publish(1, 0), publish(2), 'puback 2', publish(3, 2), 'pubrec 3', release(3), 'pubcomp 3'],
    [1, 2, 3],
  ],
  [
    'no wait for CONNACK',
    [connect(), ...upTo(10).map((value) => publish(value, 0)), BYE, 'connack', 'closed'],
    upTo(10),
  ],
  ['QoS 1 sent again', [...IN, publish(1), 'puback 1', publish(1, 1, { dup: true }), 'puback 1'], [1, 1]],
  [
    'QoS 2 sent again at once',
    [...IN, publish(1, 2), publish(1, 2, { dup: true }), 'pubrec 1', 'pubrec 1', release(1), 'pubcomp 1'],
    [1],
  ],
  [
    'QoS 2 sent again in a resumed session',
    [
      connect(KEPT),
      'connack',
      publish(1, 2),
      'pubrec 1',
      DROP,
      connect(KEPT),
      'connack present',
      publish(1, 2, { dup: true }),
      'pubrec 1',
      release(1),
      'pubcomp 1',
    ],
    [1],
  ],
  ['QoS 2 released unasked', [...IN, publish(1, 2), release(1), 'pubrec 1', 'pubcomp 1'], [1]],
  [
    'an identifier used anew',
    [...IN, ...[1, 2].flatMap((value) => [publish(value, 2, { messageId: 7 }), 'pubrec 7', release(7), 'pubcomp 7'])],
    [1, 2],
  ],
  ['a release of nothing', [...IN, release(5), version === 5 ? ['pubcomp 5 0x92', 'pubcomp 5'] : 'pubcomp 5'], []],
  ['a clean start', [connect(KEPT), 'connack', DROP, ...IN, DROP, connect(KEPT), 'connack'], []],
  ['a will', [connect(WILL), 'connack', publish(1), 'puback 1', DROP, 300], [1, 9]],
  ['no will after DISCONNECT', [connect(WILL), 'connack', BYE, 'closed'], []],
  [
    'a takeover',
    [connect(WILL), 'connack', ANOTHER, ...IN, publish(1), 'puback 1', FIRST, ...thrownOut(version, '0x8e', '')],
    [9, 1],
  ],
  ['a ping', [...IN, PING, 'pingresp'], []],
  ['silence', [connect({ keepalive: 1, ...WILL }), 'connack', ...thrownOut(version, '0x8d', '')], [9]],
  ['no client id', [connect({ clientId: '' }), version === 5 ? 'connack named' : 'connack'], []],
  [
    'subscriptions',
    [
      ...IN,
      subscribe('a/+', 'b'),
      'suback 1 0x0 0x0',
      { cmd: 'unsubscribe', messageId: 2, unsubscriptions: ['b', 'c'] },
      version === 5 ? 'unsuback 2 0x0 0x11' : 'unsuback 2',
    ],
    [],
  ],
  ['a wrong filter', [...IN, subscribe('a/#/b'), ...thrownOut(version, '0x81')], []],
  ['no CONNECT', [publish(1), 'closed'], []],
  ['a second CONNECT', [...IN, connect(), ...thrownOut(version, '0x82', '')], []],
  [
    'a wildcard in a topic',
    [...IN, publish(1), 'puback 1', publish(2, 1, { topic: 'a/#' }), publish(3), ...thrownOut(version, '0x90', '')],
    [1],
  ],
  ['a topic that is not UTF-8', [...IN, bytes(0x30, 5, 0, 2, 0xc3, 0x28, 0), ...thrownOut(version, '0x81')], []],
  ['QoS 3', [...IN, bytes(0x36, 6, 0, 1, 65, 0, 1, 0), ...thrownOut(version, '0x81')], []],
  ['the identifier 0', [...IN, bytes(0x32, 6, 0, 1, 65, 0, 0, 0), ...thrownOut(version, '0x82')], []],
  ['wrong flags', [...IN, bytes(0x60, 2, 0, 1), ...thrownOut(version, '0x81', '')], []],
  ['a will after a fault', [connect(WILL), 'connack', bytes(0x00, 0), ...thrownOut(version, '0x81', '')], [9]],
];

const named = (level, flags) => bytes(0x10, 12, 0, 4, ...Buffer.from('MQTT'), level, flags, 0, 0, 0, 0);
const OF_3: Exchange[] = [
  ['MQTT 3.1', [connect({ protocolId: 'MQIsdp', protocolVersion: 3 }), 'connack', publish(1), 'puback 1'], [1]],
  ['an unknown version', [named(6, 2), 'connack 0x1', 'closed'], []],
  ['a kept session without a client id', [named(4, 0), 'connack 0x2', 'closed'], []],
  ['a reserved flag', [named(4, 3), 'closed'], []],
];

const alias = (value, topicAlias, more = {}) => publish(value, 1, { properties: { topicAlias }, ...more });
const lateWill = (willDelayInterval) => ({ ...KEPT, will: { value: 9, properties: { willDelayInterval } } });
const OF_5: Exchange[] = [
  [
    'properties',
    [
      ...IN,
      publish(1, 1, { properties: { contentType: 'application/json', userProperties: { a: ['b', 'c'] } } }),
      'puback 1',
    ],
    [1],
  ],
  ['a topic alias', [...IN, alias(1, 3), 'puback 1', alias(2, 3, { topic: '' }), 'puback 2'], [1, 2]],
  ['an alias that was never set', [...IN, alias(1, 3, { topic: '' }), ...thrownOut(5, '0x82')], []],
  ['an alias out of range', [...IN, alias(1, 60_000), ...thrownOut(5, '0x94')], []],
  ['DISCONNECT with the will', [connect(WILL), 'connack', { ...BYE, reasonCode: 4 }, 'closed'], [9]],
  ['a late will', [connect(lateWill(1)), 'connack', DROP, 3000], [9]],
  ['a return before the will', [connect(lateWill(30)), 'connack', DROP, connect(KEPT), 'connack present'], []],
  [
    'a session without an expiry',
    [connect({ clean: false }), 'connack', DROP, connect({ clean: false }), 'connack'],
    [],
  ],
  [
    'an expired session',
    [
      connect({ clean: false, properties: { sessionExpiryInterval: 1 } }),
      'connack',
      DROP,
      3000,
      connect(KEPT),
      'connack',
    ],
    [],
  ],
  [
    'an expiry set too late',
    [...IN, { ...BYE, reasonCode: 0, properties: { sessionExpiryInterval: 5 } }, ...thrownOut(5, '0x82')],
    [],
  ],
  [
    'an authentication method',
    [connect({ properties: { authenticationMethod: 'SCRAM-SHA-1' } }), 'connack 0x8c', 'closed'],
    [],
  ],
];

export const EXCHANGES = [4, 5].flatMap((version) =>
  [...ofBoth(version), ...(version === 5 ? OF_5 : OF_3)].map(([name, steps, values], index) => {
    const id = `exchange-${version}-${index}`;
    return {
      name: `${version === 5 ? '5' : '3.1.1'}: ${name}`,
      id,
      topic: `cw/v1/north/${id}`,
      version,
      steps,
      values,
    };
  }),
);

/** The value of the last message of every exchange, which comes over a connection of its own. */
export const LAST = 1000;

/** Plays an exchange. Returns the answers that came, and those that it names for this broker. */
export async function play({ id, topic, version, steps }, url, login, broker: 'built-in' | 'mosquitto') {
  const message = ({ value, ...rest }) => ({ topic, payload: JSON.stringify({ torqueNm: value }), ...rest });
  const encode = (step) => {
    if (Buffer.isBuffer(step)) return step;
    const opening = {
      clientId: id,
      protocolVersion: version,
      ...login,
      ...step,
      will: step.will && message(step.will),
    };
    return generate(step.cmd === 'connect' ? opening : step.cmd === 'publish' ? message(step) : step, {
      protocolVersion: version,
    });
  };
  const clients = [bareClient(url, version)];
  let [client] = clients;
  const [answers, expected, unsent] = [[], [], []];
  for (const step of [
    ...steps,
    ANOTHER,
    connect({ clientId: `${id}-last` }),
    publish(LAST),
    'connack',
    `puback ${LAST}`,
  ]) {
    if (typeof step === 'object' && !Array.isArray(step)) {
      unsent.push(encode(step));
      continue;
    }
    if (unsent.length > 0) client.send(...unsent.splice(0));
    if (step === DROP) await sleep(100, client.socket.destroy());
    if (step === DROP || step === ANOTHER) clients.push((client = bareClient(url, version)));
    else if (step === FIRST) [client] = clients;
    else if (typeof step === 'number') await sleep(step);
    else {
      const answer = Array.isArray(step) ? step[broker === 'built-in' ? 0 : 1] : step;
      const heard = await client.next();
      if (answer && expected.push(answer)) answers.push(heard);
      else if (!heard.startsWith('disconnect')) client.heard.unshift(heard);
    }
  }
  for (const { socket } of clients) socket.destroy();
  return { answers, expected };
}

/** Plays all exchanges at once on the built-in broker. By name: the answers, and the values that were stored. */
export async function playOnProduct(product, coupling) {
  await product.api.post(
    '/v1/couplings/import',
    EXCHANGES.map(({ id }) => ({ id, ...coupling })),
  );
  const login = { username: 'gateway', password: product.api.token };
  const played = await Promise.all(EXCHANGES.map((one) => play(one, product.mqttUrl(), login, 'built-in')));
  return new Map(EXCHANGES.map(({ name }, index) => [name, played[index]]));
}

export const storedValues = async (product, id) =>
  (await product.api.list(`/v1/couplings/${id}/readings`)).map(({ torqueNm }) => torqueNm);
