import { randomBytes } from 'node:crypto';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import pg from 'pg';
import { root } from '../../scripts/checkout/steps.mjs';
import { requireTypeScript } from '../../scripts/checkout/typescript.mjs';
import { until } from './figures.mjs';
import { SITE } from './load.mjs';
import { own, ownFolder, ownProcess } from './owned.mjs';

export const BIN = join(root, 'bin/coupling-watch.js');
export const MILL = { site: SITE, type: 'LX-SE', size: '3.5-30', setpointNm: 100_000 };

const embedded = createRequire(import.meta.url)(join(root, 'dist/libs/runtime/src/embedded-postgres/index.js'));

export async function openDatabase(url) {
  const client = new pg.Client(url).on('error', () => {});
  await client.connect();
  own(() => client.end());
  const query = async (text) => (await client.query(text)).rows;
  const [{ durable }] = await query(
    "SELECT current_setting('fsync') = 'on' AND current_setting('synchronous_commit') = 'on' AS durable",
  );
  if (!durable) throw new Error('This PostgreSQL does not flush its commits.');
  return query;
}

/** The PostgreSQL that the product embeds, with the same settings. Returns its URL. */
export async function startPostgres() {
  const postgres = await embedded.startEmbeddedPostgres(ownFolder());
  own(() => postgres.stop());
  return postgres.url;
}

/** Returns the broker's address, or undefined where Kafka is not installed. */
export async function startKafka() {
  try {
    const javaOptions = ['-Xms1g', '-Xmx1g', '-XX:+UseSerialGC', '-XX:-UsePerfData'];
    const kafka = await requireTypeScript('test/support/servers/kafka.ts').startKafka({ javaOptions });
    own(() => kafka.remove());
    return kafka.brokers;
  } catch (error) {
    console.log(`Not measured through Kafka: ${error.message}`);
    return undefined;
  }
}

/** On a new database, or the one in `folder`. With `kafka`, ingest is one process, and analysis with the API another. */
export async function startProduct({ kafka, folder = ownFolder(), bin = BIN } = {}) {
  const token = randomBytes(16).toString('hex');
  const env = { CW_DATA_DIR: folder, CW_HTTP_PORT: '0', CW_MQTT_PORT: '0', CW_ADMIN_TOKEN: token };
  if (kafka) {
    const topic = `bench-${randomBytes(4).toString('hex')}`;
    Object.assign(env, { CW_DATABASE_URL: await startPostgres(), CW_KAFKA_BROKERS: kafka, CW_KAFKA_TOPIC: topic });
  }
  const profile = process.env.CW_BENCH_PROFILES
    ? ['--cpu-prof', `--cpu-prof-dir=${process.env.CW_BENCH_PROFILES}`]
    : [];
  const serve = (...roles) => ownProcess([...profile, bin, 'serve', ...roles], { env, ready: /is running[^]*\n\n/ });
  const api = await (kafka ? serve('analysis', 'api') : serve());
  const ingest = kafka ? await serve('ingest') : api;
  const url = /HTTP +(\S+)/.exec(api.output())[1];
  await until('ready', async () => (await fetch(`${url}/health/ready`)).ok);

  async function request(path, body) {
    const headers = { authorization: `Bearer ${token}`, 'content-type': 'application/json' };
    const response = await fetch(url + path, { headers, ...(body && { method: 'POST', body: JSON.stringify(body) }) });
    if (!response.ok) throw new Error(`${path}: ${response.status} ${await response.text()}`);
    return response;
  }
  const query = await openDatabase(env.CW_DATABASE_URL ?? (await embedded.findRunningPostgres(env.CW_DATA_DIR)));
  const number = async (text) => Number(Object.values((await query(text))[0])[0]);

  return {
    url,
    token,
    pid: api.pid,
    mqttPort: Number(new URL(/MQTT +(\S+)/.exec(ingest.output())[1]).port),
    request,
    get: async (path) => (await request(path)).json(),
    query,
    number,
    configure: (ids) =>
      request(
        '/v1/couplings/import',
        ids.map((id) => ({ id, ...MILL })),
      ),
    /** Waits until analysis has committed this many readings since its start. */
    committed: (readings) =>
      until(`${readings} readings committed`, async () => {
        const text = await (await request('/metrics')).text();
        return Number(/^cw_readings_stored_total (\S+)/m.exec(text)[1]) >= readings;
      }),
    /** Waits until the couplings' counters, which the rules keep, add up to exactly this. */
    judged: (readings) =>
      until(
        `${readings} readings judged`,
        async () => (await number('SELECT sum(readings) FROM statuses')) === readings,
      ),
  };
}
