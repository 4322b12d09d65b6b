import { encodeMessage } from '@cw/runtime/handover/handover';
import { CompressionCodecs, CompressionTypes, ConfigResourceTypes, Kafka, logLevel, Partitioners } from 'kafkajs';
import { closeSync, openSync, readFileSync, rmSync, writeFileSync, writeSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Client } from 'pg';
import { compressSync } from 'snappy';
import { eventually } from '../support/eventually';
import { at, each, MILL, T0, trips } from '../support/plant';
import { tempFolder } from '../support/process';
import { CLUSTER, query, useProduct } from '../support/product';

const product = useProduct({ CW_KAFKA_PARTITIONS: '2' }, { quiet: false });
let admin, producer, topic;

const partitionOf = (key) =>
  Partitioners.DefaultPartitioner()({
    topic,
    partitionMetadata: [0, 1].map((partitionId) => ({ partitionId, leader: 1 })) as never,
    message: { key, value: null },
  });
/** Makes a coupling whose records go to that partition. */
async function couplingOn(partition, name) {
  const id = Array.from({ length: 20 }, (_, number) => `${name}-${number}`).find(
    (key) => partitionOf(key) === partition,
  );
  await product.api.put(`/v1/couplings/${id}`, MILL);
  return id;
}
const configure = (name, value) =>
  admin.alterConfigs({
    resources: [{ type: ConfigResourceTypes.TOPIC, name: topic, configEntries: [{ name, value }] }],
  });
const endOf = async (partition) =>
  Number((await admin.fetchTopicOffsets(topic)).find((one) => one.partition === partition).high);
const segmentOf = (partition) =>
  join(dirname(CLUSTER.kafka.logFile), 'data', `${topic}-${partition}`, `${'0'.repeat(20)}.log`);
function overwrite(partition, position, bytes) {
  const file = openSync(segmentOf(partition), 'r+');
  writeSync(file, bytes, 0, bytes.length, position);
  closeSync(file);
}
/** Where the last batch of a log segment begins. */
function lastBatchIn(log) {
  let start = 0;
  for (let next = 0; next < log.length; next += 12 + log.readInt32BE(next + 8)) start = next;
  return start;
}
const record = (key, second) => ({
  key,
  value: encodeMessage({
    couplingId: key,
    at: Date.now() * 1000,
    readings: { times: [(T0 + second * 1000) * 1000], columns: [[5]] },
  }),
});
const lossesLogged = () => product.errors().filter(({ msg }) => msg.includes('lost'));
const losses = (id) => product.api.alerts(id, { kind: 'readings-lost' });

beforeAll(async () => {
  topic = product.env.CW_KAFKA_TOPIC;
  const kafka = new Kafka({ brokers: product.env.CW_KAFKA_BROKERS.split(','), logLevel: logLevel.NOTHING });
  admin = kafka.admin();
  producer = kafka.producer({ createPartitioner: Partitioners.DefaultPartitioner });
  await Promise.all([admin.connect(), producer.connect()]);
});
afterAll(() => Promise.all([admin.disconnect(), producer.disconnect()]));

it("makes its topic with settings of its own, whatever the broker's are", async () => {
  const { resources } = await admin.describeConfigs({ resources: [{ type: ConfigResourceTypes.TOPIC, name: topic }] });
  const TOPIC_CONFIG = 1;
  const own = resources[0].configEntries.filter(({ configSource }) => configSource === TOPIC_CONFIG);
  expect(Object.fromEntries(own.map(({ configName, configValue }) => [configName, configValue]))).toMatchObject({
    'compression.type': 'producer',
    'cleanup.policy': 'delete',
  });
});

it.each([
  ['gzip', 1],
  ['snappy', 2],
  ['lz4', 3],
  ['zstd', 4],
])('raises the trips that the broker has packed with %s', async (codec, number) => {
  const id = await couplingOn(0, codec);
  await configure('compression.type', codec);
  await eventually(async () => {
    await producer.send({ topic, messages: [record(id, -5000)] });
    const log = readFileSync(segmentOf(0));
    expect(log[lastBatchIn(log) + 22] & 7).toBe(number);
  });
  // More than one block of any codec.
  await producer.send({ topic, messages: Array.from({ length: 4000 }, (_, index) => record(id, index - 5000)) });
  await product.publish(`north/${id}`, trips(3));
  await product.api.counted(id, 4006);
  expect(await product.api.disengagements(id)).toHaveLength(3);
});

it("reads Snappy without Java's framing, as other clients send it", async () => {
  const id = await couplingOn(0, 'plain');
  await configure('compression.type', 'producer');
  CompressionCodecs[CompressionTypes.Snappy] = () => ({ compress: async ({ buffer }) => compressSync(buffer) });
  let sent = 0;
  await eventually(async () => {
    await producer.send({ topic, compression: CompressionTypes.Snappy, messages: [record(id, sent++)] });
    const log = readFileSync(segmentOf(0));
    expect(log[lastBatchIn(log) + 22] & 7).toBe(2);
  });
  await product.api.counted(id, sent);
  expect(await product.api.list('/v1/dead-letters')).toEqual([]);
});

it('takes the markers of a transaction for no loss', async () => {
  const id = await couplingOn(1, 'marked');
  const kafka = new Kafka({ brokers: product.env.CW_KAFKA_BROKERS.split(','), logLevel: logLevel.NOTHING });
  const transactional = kafka.producer({ transactionalId: topic, createPartitioner: Partitioners.DefaultPartitioner });
  await transactional.connect();
  for (const end of ['commit', 'abort']) {
    const transaction = await transactional.transaction();
    await transaction.send({ topic, messages: [record(id, end === 'commit' ? 0 : 1)] });
    await transaction[end]();
  }
  await transactional.disconnect();
  await product.publish(`north/${id}`, each('torqueNm', [5], 2));
  await product.api.counted(id, 2);
  expect(lossesLogged()).toEqual([]);
});

it('sets aside a damaged batch and one that is too large, and goes on behind them and beside them', async () => {
  const [hit, beside] = [await couplingOn(1, 'hit'), await couplingOn(0, 'beside')];
  await product.stop(['analysis']);
  await producer.send({ topic, messages: [record(hit, -3), record(hit, -2)] });
  const end = await endOf(1);
  const log = readFileSync(segmentOf(1));
  overwrite(1, log.length - 8, Buffer.of(log.at(-8) ^ 1));
  await producer.send({
    topic,
    compression: CompressionTypes.GZIP,
    messages: [{ key: hit, value: Buffer.alloc(65 * 2 ** 20) }],
  });
  for (const id of [hit, beside]) await product.publish(`north/${id}`, trips(1));
  await product.start(['analysis']);

  for (const id of [hit, beside]) await product.api.counted(id, 2);
  const details = (await product.api.list('/v1/dead-letters')).map(({ detail }) => detail).sort();
  expect(details).toEqual(
    expect.arrayContaining([
      `The batch at offset ${end - 2} of partition 1 cannot be read: its checksum does not match.`,
      expect.stringMatching(`^The batch at offset ${end} of partition 1 cannot be read: .*67108864`),
    ]),
  );
  expect(await losses(hit)).toMatchObject([
    { severity: 'critical', message: expect.stringContaining('damaged Kafka batch') },
  ]);
  expect(await losses(beside)).toEqual([]);
});

it('goes on with the other partition while the broker cannot read one, and is not ready', async () => {
  const [stalled, beside] = [await couplingOn(1, 'stalled'), await couplingOn(0, 'free')];
  await product.stop(['analysis']);
  await producer.send({ topic, messages: [record(stalled, 0)] });
  const log = readFileSync(segmentOf(1));
  const length = lastBatchIn(log) + 8;
  overwrite(1, length, Buffer.alloc(4));
  await product.publish(`north/${beside}`, trips(1));
  const started = product.start(['analysis']);

  await product.api.counted(beside, 2);
  await eventually(() =>
    expect(product.errors()).toContainEqual(
      expect.objectContaining({ msg: expect.stringContaining('cannot read partition 1 ') }),
    ),
  );
  expect((await fetch(`${product.urls.analysis}/health/ready`)).status).toBe(503);
  overwrite(1, length, log.subarray(length, length + 4));
  await product.api.counted(stalled, 1);
  await started;
  await product.ready();
});

it('names the gap when retention has passed the stored offset, once, until somebody acknowledges it', async () => {
  const [lost, spared] = [await couplingOn(0, 'lost'), await couplingOn(1, 'spared')];
  await product.publish(`north/${lost}`, each('torqueNm', [1]));
  await product.api.counted(lost, 1);
  await product.stop(['analysis']);
  const stored = 'SELECT "nextOffset"::int AS first FROM partitions WHERE partition = 0';
  const [{ first }] = await query(product.env.CW_DATABASE_URL, stored);
  await producer.send({ topic, messages: [1, 2, 3].map((second) => record(lost, second)) });
  const end = await endOf(0);
  await admin.deleteTopicRecords({ topic, partitions: [{ partition: 0, offset: String(end) }] });
  await product.start(['analysis']);

  const gap = `Kafka's retention deleted ${end - first} records that analysis had not read (partition 0, offsets ${first} to ${end - 1})`;
  const message = `Readings of this coupling after ${at(0)} may be missing: ${gap}.`;
  await eventually(async () => expect(await losses(lost)).toMatchObject([{ state: 'active', message }]));
  expect(lossesLogged()).toMatchObject([{ msg: `Readings are lost: ${gap}` }]);
  expect(await product.api.coupling(lost)).toMatchObject({ health: 'critical' });
  expect(await losses(spared)).toEqual([]);

  await product.api.post(`/v1/alerts/${(await losses(lost))[0].id}/acknowledge`, {});
  await eventually(async () => expect(await losses(lost)).toMatchObject([{ state: 'cleared' }]));
  await product.stop(['analysis']);
  await product.start(['analysis']);
  await product.publish(`north/${lost}`, each('torqueNm', [1], 9));
  await product.api.counted(lost, 2);
  expect(await losses(lost)).toHaveLength(1);
  expect(lossesLogged()).toEqual([]);
});

it('names a gap that opens while analysis waits for the database', async () => {
  const id = await couplingOn(1, 'waiting');
  const database = new Client({ connectionString: product.env.CW_DATABASE_URL });
  await database.connect();
  await database.query('BEGIN; LOCK partitions');
  await producer.send({ topic, messages: [record(id, 0)] });
  const waiting = "SELECT FROM pg_locks WHERE relation = 'partitions'::regclass AND NOT granted";
  await eventually(async () => expect((await database.query(waiting)).rowCount).toBeGreaterThan(0));
  await producer.send({ topic, messages: [record(id, 1), record(id, 2), record(id, 3)] });
  await admin.deleteTopicRecords({ topic, partitions: [{ partition: 1, offset: String((await endOf(1)) - 1) }] });
  await database.end();
  await eventually(async () =>
    expect(await losses(id)).toMatchObject([{ message: expect.stringMatching(/retention deleted [23] records/) }]),
  );
  await eventually(async () => expect((await product.api.coupling(id)).latest.torqueNm).toMatchObject({ ts: at(3) }));
});

it('says what is wrong with an existing topic, and does not poll while it is idle', async () => {
  await product.stop(['analysis']);
  await admin.alterConfigs({
    resources: [
      {
        type: ConfigResourceTypes.TOPIC,
        name: topic,
        configEntries: [
          { name: 'cleanup.policy', value: 'compact' },
          { name: 'compression.type', value: 'lz4' },
        ],
      },
    ],
  });
  const folder = tempFolder();
  const preload = join(folder, 'count-timers.js');
  writeFileSync(
    preload,
    `const { setTimeout } = globalThis;
     globalThis.setTimeout = (run, ms, ...rest) => {
       if (ms < 0 && new Error().stack.includes('kafkajs')) console.log('a timer in the past');
       return setTimeout(run, ms, ...rest);
     };`,
  );
  await product.start(['analysis'], { NODE_OPTIONS: `--require ${preload}` });
  await sleep(1000);
  rmSync(folder, { recursive: true });
  const { stdout, stderr } = product.processes.analysis;
  expect(stdout).not.toContain('a timer in the past');
  expect(stderr).toMatch(/"error".*--add-config cleanup.policy=delete.*has cleanup.policy=compact/);
  expect(stderr).toMatch(/"warn".*has compression.type=lz4.*--add-config compression.type=producer/);
});
