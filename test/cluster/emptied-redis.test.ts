import { Redis } from 'ioredis';
import { useReceiver } from '../e2e/operator/receivers';
import { eventually } from '../support/eventually';
import { MILL } from '../support/plant';
import { startProduct, type Product } from '../support/product';
import { startRedis, type RedisServer } from '../support/servers';

const receiver = useReceiver();
let redis: RedisServer;
let product: Product;

// A Redis of its own, since the others' tests go on meanwhile.
beforeAll(async () => {
  redis = await startRedis();
  product = await startProduct({ CW_REDIS_URL: redis.url, CW_WEBHOOK_ALLOW: '127.0.0.1' });
  const input = { channel: 'webhook', url: receiver.url('/all'), topics: ['alerts', 'jobs'] };
  await product.api.put('/v1/subscriptions/all', input);
});
afterAll(async () => {
  await product?.remove();
  await redis?.remove();
});

async function trip(id) {
  await product.api.put(`/v1/couplings/${id}`, MILL);
  await product.publish(`north/${id}`, { disengaged: true });
}

const heardOf = (id) =>
  receiver
    .got('/all')
    .flatMap(({ type, data }) => (data.coupling === id ? [type] : []))
    .sort();

it('loses no job, no notification and no timer when Redis is emptied', async () => {
  const { api } = product;
  receiver.answers['/all'] = 503;
  await trip('before');
  await eventually(async () =>
    expect(await api.get('/v1/subscriptions/all')).toMatchObject({
      pending: 2,
      lastError: expect.stringContaining('503'),
    }),
  );
  const [alert] = await api.alerts('before');
  await api.post(`/v1/alerts/${alert.id}/shelve`, { until: Date.now() + 4000, reason: 'A moment' });

  const connection = new Redis(redis.url);
  expect(await connection.dbsize()).toBeGreaterThan(0);
  await connection.flushall();
  connection.disconnect();
  await trip('after');
  delete receiver.answers['/all'];

  await eventually(() => expect(heardOf('before')).toEqual(['alert.raised', 'alert.returned', 'job.queued']));
  await eventually(() => expect(heardOf('after')).toEqual(['alert.raised', 'job.queued']));
  for (const id of ['before', 'after'])
    expect(await api.jobs(id)).toMatchObject([{ kind: 're-engage', state: 'open' }]);
});

it('tells of a trip while Redis is away', async () => {
  await redis.stop();
  await trip('meanwhile');
  await eventually(() => expect(heardOf('meanwhile')).toEqual(['alert.raised', 'job.queued']));
  await redis.start();
});
