import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { storedValues } from '../gateways/exchanges';
import { eventually } from '../support/eventually';
import { MILL } from '../support/plant';
import { startProduct } from '../support/product';
import { startMosquitto } from '../support/servers';
import { freePort, launch } from '../support/servers/server-process';
import { fromManual, portOf, pythonWith } from './programs';

const PAGE = 'gateways/thingsboard.md';

/** Starts the gateway as it is, except that it can reach only this machine: it would report to its maker. */
const START = `
import os, sys
def only_loopback(event, args):
    address = args[0] if event == "socket.getaddrinfo" else args[1][0] if event in ("socket.connect", "socket.sendto") else "127.0.0.1"
    if address != "127.0.0.1":
        raise ConnectionRefusedError(address)
sys.addaudithook(only_loopback)
for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
    del os.environ[name]
os.environ.update(TB_GW_CONFIG_DIR=os.path.abspath("config"), PIP_NO_INDEX="1")
from thingsboard_gateway.tb_gateway import main
main()
`;

/** The gateway's own socket connector stands in for a PLC's: it takes each text that it is sent for the torque. */
function startGateway(brokerUrl, token, port) {
  return launch('thingsboard', (folder) => {
    const write = (name, content) => writeFileSync(join(folder, 'config', name), JSON.stringify(content));
    mkdirSync(join(folder, 'config'));
    write('tb_gateway.json', {
      ...JSON.parse(
        fromManual(PAGE, 'accessToken', { 1883: portOf(brokerUrl), HOST: '127.0.0.1', 'GATEWAY TOKEN': token }),
      ),
      storage: { type: 'memory' },
      connectors: [{ name: 'plc', type: 'socket', configuration: 'plc.json' }],
    });
    const device = { address: '*:*', deviceName: 'Stand1', deviceType: 'default', encoding: 'utf-8' };
    write('plc.json', {
      socket: { address: '127.0.0.1', type: 'TCP', port, bufferSize: 1024 },
      devices: [{ ...device, telemetry: [{ key: 'torque', byteFrom: 0, byteTo: -1 }], attributes: [] }],
    });
    const handlers = { console: { class: 'logging.StreamHandler' } };
    write('logs.json', {
      version: 1,
      disable_existing_loggers: false,
      handlers,
      root: { level: 'INFO', handlers: ['console'] },
    });
    return {
      command: pythonWith('thingsboard-gateway-3.8.5'),
      args: ['-u', '-c', START],
      ready: /Gateway (core )?started/,
    };
  });
}

it.each(['the built-in broker', 'Mosquitto'])("gets the IoT Gateway's readings through %s", async (broker) => {
  const mosquitto = broker === 'Mosquitto' ? await startMosquitto() : undefined;
  const product = await startProduct(mosquitto && { CW_MQTT_URL: mosquitto.url });
  let gateway;
  try {
    await product.api.put('/v1/couplings/mill-1', { ...MILL, site: 'works' });
    await product.api.put('/v1/sources/thingsboard', /-d '([^']*)'/.exec(fromManual(PAGE, 'curl -X PUT'))[1]);
    const port = await freePort();
    gateway = await startGateway(product.mqttUrl(), (await product.withToken('gateway', ['works'])).token, port);
    await eventually(async () => {
      const plc = connect(port, '127.0.0.1');
      await once(plc, 'connect');
      plc.on('error', () => {}).end('61.2');
    });
    await eventually(async () => expect(await storedValues(product, 'mill-1')).toEqual([61_200]));
    expect(await product.api.list('/v1/dead-letters')).toEqual([]);
  } finally {
    await gateway?.remove();
    await product.remove();
    await mosquitto?.remove();
  }
});
