import { findRunningPostgres } from '@cw/runtime/embedded-postgres/index';
import { connectAsync } from 'mqtt';
import { randomBytes } from 'node:crypto';
import { rmSync } from 'node:fs';
import { Client } from 'pg';
import { client } from './client';
import { eventually } from './eventually';
import { BIN, launch, runToEnd, tempFolder } from './process';
import { startMosquitto, type ClusterAddresses } from './servers';

/** Set by `npm run test:cluster`. The same tests then run on real servers, with each role in a process of its own. */
export const CLUSTER: ClusterAddresses | undefined =
  process.env.CW_TEST_CLUSTER && JSON.parse(process.env.CW_TEST_CLUSTER);

export async function query(url, text, values?) {
  const connection = new Client({ connectionString: url });
  await connection.connect();
  try {
    return (await connection.query(text, values)).rows;
  } finally {
    await connection.end();
  }
}

/** The settings for a database, a topic and queues that no other test shares. */
export async function isolatedSettings({ postgres, kafka, redis }: Omit<ClusterAddresses, 'mosquitto'>) {
  const name = `cw_${randomBytes(6).toString('hex')}`;
  await query(postgres.url, `CREATE DATABASE ${name}`);
  return {
    CW_DATABASE_URL: Object.assign(new URL(postgres.url), { pathname: name }).href,
    CW_KAFKA_BROKERS: String(kafka.brokers),
    CW_KAFKA_TOPIC: name,
    CW_KAFKA_PARTITIONS: '4',
    CW_REDIS_URL: redis.url,
    CW_REDIS_PREFIX: name,
  };
}

/** The built product, running. A setting of '' takes one of the cluster's servers away. */
export async function startProduct(
  settings: Record<string, string> = {},
  { cluster = CLUSTER, together = !cluster, bin = BIN } = {},
) {
  const folder = tempFolder();
  const adminToken = randomBytes(16).toString('hex');
  const mosquitto = cluster && settings.CW_MQTT_URL === undefined ? await startMosquitto() : undefined;
  const env: Record<string, string> = {
    CW_DATA_DIR: folder,
    CW_MQTT_PORT: '0',
    CW_ADMIN_TOKEN: adminToken,
    ...(cluster && (await isolatedSettings(cluster))),
    ...(mosquitto && { CW_MQTT_URL: mosquitto.url }),
    ...settings,
  };
  const roles = together ? ['all'] : ['ingest', 'analysis', 'api'];
  const processes = {};
  const urls: Record<string, string> = {};
  const gateways = [];
  const url = () => urls.all ?? urls.api;
  let publisher;

  /** `name` is a role, 'all', or a role with a number, such as 'analysis2'. It listens where it did before. */
  async function startOne(name, extra = {}) {
    const port = urls[name] ? new URL(urls[name]).port : '0';
    const run = launch(
      name === 'all' ? ['serve'] : ['serve', name.replace(/\d+$/, '')],
      {
        ...env,
        CW_HTTP_PORT: port,
        ...extra,
      },
      { command: [process.execPath, product.bin] },
    );
    processes[name] = run;
    await run.printed(/is running[^]*\n\n$/);
    urls[name] = /HTTP +(\S+)/.exec(run.stdout)[1];
    const mqttUrl = /MQTT +(\S+)/.exec(run.stdout)?.[1];
    if (mqttUrl && !env.CW_MQTT_URL) env.CW_MQTT_PORT = new URL(mqttUrl).port;
  }

  const product = {
    /** The command that the next start runs. */
    bin,
    env,
    processes,
    urls,
    mosquitto,
    url,
    api: client(url, adminToken),
    as: (token) => client(url, token),
    mqttUrl: () => env.CW_MQTT_URL || `mqtt://127.0.0.1:${env.CW_MQTT_PORT}`,

    async withToken(role, sites?) {
      return client(url, (await product.api.post('/v1/tokens', { name: `test ${role}`, role, sites })).token);
    },

    async gateway(token = adminToken, options = {}) {
      const login = env.CW_MQTT_URL ? {} : { username: 'gateway', password: token };
      const gateway = await connectAsync(product.mqttUrl(), { ...login, reconnectPeriod: 100, ...options }, false);
      gateway.stream.setNoDelay();
      gateways.push(gateway.on('error', () => {}));
      return gateway;
    },

    /** Resolves at the PUBACK. `where` is `site/coupling`. */
    async publish(where, payload, options = {}) {
      publisher ??= product.gateway();
      const bytes = typeof payload === 'string' || Buffer.isBuffer(payload) ? payload : JSON.stringify(payload);
      await (await publisher).publishAsync(`cw/v1/${where}`, bytes, { qos: 1, ...options });
    },

    databaseUrl: async () => env.CW_DATABASE_URL || (await findRunningPostgres(env.CW_DATA_DIR)),

    /** Waits until all that was published for `site/coupling` has been judged, late readings included. */
    async settled(where) {
      // A dead letter shows that ingest has got this far, and a command then follows the readings through analysis.
      const [, coupling] = where.split('/');
      const mark = `mark ${randomBytes(6).toString('hex')}`;
      await product.publish(where, mark);
      await eventually(async () =>
        expect((await product.api.list('/v1/dead-letters', { coupling }))[0].payload).toBe(mark),
      );
      const database = await product.databaseUrl();
      const command = 'INSERT INTO inbox (id, "couplingId", "createdAt") VALUES ($1, $2, 0)';
      await query(database, command, [mark, coupling]);
      await query(database, 'SELECT pg_notify($1, $2)', ['coupling_watch', `inbox:${coupling}`]);
      await eventually(async () => expect(await query(database, 'SELECT id FROM inbox')).toEqual([]));
    },

    command: (args, extra = {}) =>
      runToEnd(
        args,
        { ...env, CW_HTTP_PORT: new URL(url()).port, ...extra },
        { command: [process.execPath, product.bin] },
      ),

    ready: (names = roles) =>
      eventually(async () => {
        for (const name of names) expect((await fetch(`${urls[name]}/health/ready`)).status).toBe(200);
      }),

    async start(names = roles, extra = {}) {
      await Promise.all(names.map((name) => startOne(name, extra)));
      await product.ready(names);
    },

    stop: (names = Object.keys(processes), signal = 'SIGTERM') =>
      Promise.all(names.map((name) => processes[name].stop(signal))),

    async restart() {
      expect(await product.stop(roles)).toEqual(roles.map(() => 0));
      await product.start();
    },

    /** What the processes have logged as errors. */
    errors: () =>
      Object.values(processes).flatMap((run: ReturnType<typeof launch>) =>
        run.logs().filter(({ level }) => level === 'error'),
      ),

    async remove() {
      await Promise.all(gateways.map((gateway) => gateway.endAsync(true)));
      await product.stop();
      await mosquitto?.remove();
      rmSync(folder, { recursive: true, force: true });
    },
  };
  try {
    await product.start();
  } catch (error) {
    await product.remove();
    throw error;
  }
  return product;
}

export type Product = Awaited<ReturnType<typeof startProduct>>;

/** One product for all tests of a file. Unless they cause trouble on purpose, it must log no error. */
export function useProduct(settings = {}, { quiet = true, ...options } = {}): Product {
  const product = {} as Product;
  beforeAll(async () => void Object.assign(product, await startProduct(settings, options)));
  afterAll(async () => {
    const errors = product.errors?.();
    await product.remove?.();
    if (quiet) expect(errors ?? []).toEqual([]);
  });
  return product;
}
