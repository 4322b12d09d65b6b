import { connectAsync } from 'mqtt';
import { EXCHANGES, LAST, play, playOnProduct, storedValues } from '../gateways/exchanges';
import { eventually } from '../support/eventually';
import { MILL } from '../support/plant';
import { useProduct } from '../support/product';
import { startMosquitto } from '../support/servers';

const product = useProduct({}, { cluster: null, together: true });
const delivered = new Map(EXCHANGES.map(({ topic }) => [topic, []]));
let mosquitto, subscriber, ours, theirs;

beforeAll(async () => {
  mosquitto = await startMosquitto();
  subscriber = await connectAsync(mosquitto.url);
  subscriber.on('message', (topic, payload) => delivered.get(topic).push(JSON.parse(payload).torqueNm));
  await subscriber.subscribeAsync('cw/v1/#');
  [ours, ...theirs] = await Promise.all([
    playOnProduct(product, MILL),
    ...EXCHANGES.map((exchange) => play(exchange, mosquitto.url, {}, 'mosquitto')),
  ]);
});

afterAll(async () => {
  await subscriber?.endAsync(true);
  await mosquitto?.remove();
});

it.each(EXCHANGES)('answers and delivers as Mosquitto does in MQTT $name', async (exchange) => {
  for (const { answers, expected } of [theirs[EXCHANGES.indexOf(exchange)], ours.get(exchange.name)])
    expect(answers).toEqual(expected);
  await eventually(() => expect(delivered.get(exchange.topic)).toContain(LAST));
  expect(await storedValues(product, exchange.id)).toEqual(delivered.get(exchange.topic));
});
