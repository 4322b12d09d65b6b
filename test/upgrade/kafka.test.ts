import { Kafka, logLevel } from 'kafkajs';
import { useReceiver } from '../e2e/operator/receivers';
import { eventually } from '../support/eventually';
import { BIN } from '../support/process';
import { startProduct, type Product } from '../support/product';
import { startCluster, type Cluster } from '../support/servers';
import { differences, eventsSince, pastOf } from './past';
import { lately, liveThePast, RELEASED, settle, withChangedRules } from './released-plant';

const receiver = useReceiver();
let servers: Cluster, product: Product, past, pages;

beforeAll(async () => {
  servers = await startCluster();
  const settings = { CW_WEBHOOK_ALLOW: '127.0.0.1', CW_MQTT_URL: '' };
  product = await startProduct(settings, { cluster: servers.addresses, bin: RELEASED });
  await liveThePast(product, receiver.url('/pager'));
  past = await pastOf(product);
  pages = receiver.got('/pager').length;

  // Acknowledged by the released ingest, and left in Kafka.
  await product.stop(['analysis']);
  await product.publish('north/unused', { ts: lately(0), disengaged: true });
  await product.stop();
  await forgetGroupOffsets();

  product.bin = BIN;
  Object.assign(product.env, withChangedRules('failed-to-release'));
  await product.start();
}, 240_000);
afterAll(async () => {
  await product?.remove();
  await servers?.remove();
});

/** A crash leaves the group behind the database. This takes it to the extreme: every record is read again. */
async function forgetGroupOffsets() {
  const admin = new Kafka({ brokers: [servers.kafka.brokers], logLevel: logLevel.NOTHING }).admin();
  await admin.connect();
  await admin.deleteGroups([`${product.env.CW_KAFKA_TOPIC}.analysis`]);
  await admin.disconnect();
}

it('judges the record that the released commit left in Kafka, and changes nothing for those that it had read', async () => {
  await product.api.counted('unused', 1);
  await settle(product);
  expect(differences(past, await pastOf(product))).toEqual([
    'new unused disengagement',
    'new unused re-engage job',
    'new unused trip alert',
    'unused: disengagements disengagementsSinceInspection health latest readings stored',
  ]);
  expect((await eventsSince(product, past)).filter((event) => !event.startsWith('unused '))).toEqual([]);
  await eventually(() => expect(receiver.got('/pager').length).toBeGreaterThan(pages));
  expect(
    new Set(
      receiver
        .got('/pager')
        .slice(pages)
        .map(({ data }) => data.coupling),
    ),
  ).toEqual(new Set(['unused']));
  expect(await product.api.list('/v1/dead-letters')).toEqual([]);
  expect(product.errors()).toEqual([]);
});
