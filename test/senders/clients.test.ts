import { writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { storedValues } from '../gateways/exchanges';
import { eventually } from '../support/eventually';
import { MILL } from '../support/plant';
import { useProduct } from '../support/product';
import { findProgram, freePort, launch, run } from '../support/servers/server-process';
import { fromManual, portOf, pythonWith } from './programs';

const product = useProduct();
let token, port;
let made = 0;

beforeAll(async () => {
  ({ token } = await product.withToken('gateway', ['works']));
  port = portOf(product.mqttUrl());
});

async function coupling() {
  const id = `stand-${++made}`;
  await product.api.put(`/v1/couplings/${id}`, { ...MILL, site: 'works' });
  return id;
}
const stores = (id, values) => eventually(async () => expect(await storedValues(product, id)).toEqual(values));

describe.each(['1.6.1', '2.1.0'])('paho %s', (version) => {
  const python = (script) => run(pythonWith(`paho-mqtt-${version}`), ['-c', script], { timeout: 60_000 });
  const example = (id, password = token) =>
    fromManual('mqtt.md', 'paho', { 1883: port, HOST: '127.0.0.1', 'GATEWAY TOKEN': password, 'mill-1': id });

  it("runs the manual's example, and is told of a wrong token", async () => {
    const id = await coupling();
    await python(example(id));
    await stores(id, [61_200]);
    await expect(python(example(id, 'wrong'))).rejects.toThrow(/bad user name or password/i);
  });

  it.each(['MQTTv31', 'MQTTv311', 'MQTTv5'])('loses nothing in %s, with or without waiting', async (protocol) => {
    const id = await coupling();
    const { stdout } = await python(`
import paho.mqtt.client as mqtt
def connect():
    api = [mqtt.CallbackAPIVersion.VERSION2] if hasattr(mqtt, "CallbackAPIVersion") else []
    client = mqtt.Client(*api, protocol=mqtt.${protocol})
    client.username_pw_set("gateway", "${token}")
    client.connect("127.0.0.1", ${port})
    return client
for n in range(1, 11):
    client = connect()
    client.publish("cw/v1/works/${id}", '{"torqueNm": %d}' % n, qos=n % 2)
    client.disconnect()
client = connect()
client.loop_start()
for payload, qos in [("no JSON", 1), ("no JSON", 2), ('{"torqueNm": 11}', 1), ('{"torqueNm": 12}', 2)]:
    sent = client.publish("cw/v1/works/${id}", payload, qos=qos)
    sent.wait_for_publish(20)
    print(sent.is_published())
client.disconnect()
`);
    expect(stdout).toBe('True\n'.repeat(4));
    await stores(id, [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]);
  });
});

describe('mosquitto_pub', () => {
  const example = (id, more, password = token) => {
    const command = /^mosquitto_pub .*/m.exec(fromManual('mqtt.md', 'mosquitto_pub', { 'mill-1': id }))[0];
    return run('sh', ['-c', `${command} -p ${port} ${more}`], {
      env: { ...process.env, GATEWAY_TOKEN: password },
      timeout: 60_000,
    });
  };

  it("runs the manual's example in each version, at each QoS, and retained", async () => {
    const id = await coupling();
    const options = ['31', '311', '5'].flatMap((version) =>
      ['-q 0', '-q 1', '-q 2', '-r'].map((more) => `-V ${version} ${more}`),
    );
    for (const more of options) expect((await example(id, more)).stderr).toBe('');
    await stores(
      id,
      options.map(() => 61_200),
    );
  });

  it('says why it is refused', async () => {
    await expect(example('any', '-V 5', 'wrong')).rejects.toThrow(/bad user name or password/i);
    const { token: foreign } = await product.withToken('gateway', ['elsewhere']);
    expect((await example('any', '-V 5', foreign)).stderr).toMatch(/not authorized/i);
  });
});

it.each(['mqttv311', 'mqttv50'])(
  "takes a Mosquitto bridge's readings once over its reconnections, in %s",
  async (version) => {
    const [id, own] = [await coupling(), await freePort()];
    const mosquitto = await launch('bridge', (folder) => {
      const bridge = fromManual('mqtt.md', 'connection coupling-watch', {
        'HOST:1883': `127.0.0.1:${port}`,
        GATEWAY_TOKEN: token,
      });
      const local = [
        `user ${userInfo().username}`,
        'persistence true',
        `listener ${own} 127.0.0.1`,
        'allow_anonymous true',
      ];
      writeFileSync(
        join(folder, 'mosquitto.conf'),
        [...local, bridge, `bridge_protocol_version ${version}\n`].join('\n'),
      );
      return {
        command: findProgram('mosquitto'),
        args: ['-c', 'mosquitto.conf'],
        ready: /mosquitto version \S+ running/,
      };
    });
    const send = (torqueNm, ...more) =>
      run('mosquitto_pub', [
        '-h',
        '127.0.0.1',
        '-p',
        `${own}`,
        '-q',
        '1',
        '-t',
        `cw/v1/works/${id}`,
        '-m',
        JSON.stringify({ torqueNm }),
        ...more,
      ]);
    try {
      await send(1);
      await stores(id, [1]);
      await send(7, '-r');
      await stores(id, [1, 7]);
      await mosquitto.stop();
      await mosquitto.start();
      await send(2);
      await stores(id, [1, 7, 2]);
      await product.stop();
      await send(3);
      await product.start();
      await stores(id, [1, 7, 2, 3]);
      await sleep(1000);
      await send(7, '-r');
      await send(4);
      await stores(id, [1, 7, 2, 3, 7, 4]);
      expect(JSON.stringify(await product.api.list('/v1/dead-letters'))).not.toContain('$SYS');
    } finally {
      await mosquitto.remove();
    }
  },
);
