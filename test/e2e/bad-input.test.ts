import { eventually } from '../support/eventually';
import { at, daysFromNow, each, HOIST, MILL, T0 } from '../support/plant';
import { useProduct } from '../support/product';

const product = useProduct({ CW_DEAD_LETTER_CAP: '40' });
const lettersOf = (coupling) => product.api.list('/v1/dead-letters', { coupling });

describe('over MQTT', () => {
  it.each([
    ['garbage', '{"torqueNm": ', 'malformed', /not JSON/],
    ['bytes', Buffer.from([0xff, 0, 0xfe, 0x80]), 'malformed', /not JSON/],
    ['empty', '', 'malformed', /not JSON/],
    ['tomorrow', { ts: daysFromNow(1), torqueNm: 1 }, 'bad-time', /5 minutes ahead/],
    ['epoch', { ts: 12, torqueNm: 1 }, 'bad-time', /before the year 2000/],
    ['nul', { torqueNm: 'a\0\ud800' }, 'bad-value', /torqueNm/],
    ['signal', { torque: 1 }, 'no-signal', /torqueNm/],
    ['bytes-over', '{"torqueNm": 1}'.padEnd(4 * 1024 * 1024 + 1), 'too-large', /4194304/],
    ['readings-over', { ts: T0, periodMs: 1, torqueNm: Array(100_001).fill(1) }, 'too-large', /100000/],
  ])('keeps %s as a dead letter, and raises the trip behind it', async (id, payload, reason, detail) => {
    await product.api.put(`/v1/couplings/${id}`, MILL);
    await product.publish(`north/${id}`, payload);
    await product.publish(`north/${id}`, { disengaged: true });

    await product.api.counted(id, 1);
    expect(await product.api.alerts(id)).toMatchObject([{ kind: 'trip' }]);
    await eventually(async () => expect(await lettersOf(id)).toHaveLength(1));
    const [letter] = await lettersOf(id);
    expect(letter).toMatchObject({ topic: `cw/v1/north/${id}`, reason, detail: expect.stringMatching(detail) });
    if (Buffer.isBuffer(payload)) expect(letter.payloadBase64).toBe(payload.toString('base64'));
    else expect(letter.payload).toBe((typeof payload === 'string' ? payload : JSON.stringify(payload)).slice(0, 4096));
  });

  it('takes a message of 100000 readings', async () => {
    await product.api.put('/v1/couplings/full', MILL);
    const torqueNm = Array.from({ length: 100_000 }, (_, index) => (index === 99_999 ? 95_000 : Math.sqrt(index)));
    await product.publish('north/full', { ts: T0, periodMs: 1, torqueNm });
    await product.api.counted('full', 100_000);
    // The last one jumps, so it first waits for another.
    await eventually(async () => expect(await product.api.alerts('full')).toMatchObject([{ raisedAt: at(99.999) }]));
  });

  it('uses the good readings of a mixed batch, and keeps the batch', async () => {
    await product.api.put('/v1/couplings/mixed', MILL);
    await product.publish('north/mixed', [...each('torqueNm', [1, 'heavy', 3])]);
    await product.api.counted('mixed', 2);
    await eventually(async () =>
      expect(await lettersOf('mixed')).toMatchObject([{ detail: expect.stringMatching(/1 of 3.*Reading 2/) }]),
    );
  });

  it('replays the messages of a coupling that was configured too late, and only those', async () => {
    const { api } = product;
    await product.publish('north/late', each('wearMm', [3.5]));
    await product.publish('south/late', each('wearMm', [7], 1));
    await eventually(async () =>
      expect(await lettersOf('late')).toMatchObject([{ reason: 'unknown-coupling' }, { reason: 'unknown-coupling' }]),
    );

    await api.put('/v1/couplings/late', HOIST);
    expect(await api.post('/v1/dead-letters/replay?coupling=late')).toMatchObject({ replayed: 1, remaining: 1 });
    expect(await api.alerts('late')).toMatchObject([{ kind: 'wear', value: 3.5 }]);
    expect(await lettersOf('late')).toMatchObject([{ topic: 'cw/v1/south/late' }]);
  });

  it('keeps the newest dead letters up to the cap', async () => {
    await Promise.all(Array.from({ length: 50 }, (_, index) => product.publish('north/flood', `garbage ${index}`)));
    await eventually(async () => {
      const letters = await product.api.list('/v1/dead-letters');
      expect(letters.map(({ payload }) => payload)).toEqual(
        Array.from({ length: 40 }, (_, index) => `garbage ${49 - index}`),
      );
    });
  });
});

describe('over HTTP', () => {
  it.each([
    ['PUT', '/v1/couplings/x', '{"site": ', 400, /not JSON/],
    ['PUT', '/v1/couplings/x', '['.repeat(100) + ']'.repeat(100), 400, /nested/],
    ['PUT', '/v1/couplings/x', JSON.stringify({ name: 'x'.repeat(2e6) }), 413, /1 MiB/],
    ['PUT', '/v1/couplings/x', { ...MILL, setpointNm: 140_000 }, 422, /setpointNm 140000.*41000 to 138000.*5\.6-30/],
    ['PUT', '/v1/couplings/x', { ...MILL, name: 'a\0' }, 422, /name/],
    ['PUT', '/v1/couplings/x', { ...HOIST, loadDirection: 2 }, 422, /loadDirections/],
    ['PUT', '/v1/couplings/x', undefined, 422, /object/],
    ['PUT', '/v1/couplings/a%2Fb', MILL, 422, /id/],
    ['GET', '/v1/couplings/a%00', undefined, 400, /NUL/],
    ['GET', '/v1/couplings/%zz', undefined, 400, /url/i],
    ['GET', '/v1/couplings/x', undefined, 404, /no coupling "x"/],
    ['GET', '/v1/alerts?kind=overlaod', undefined, 422, /kind.*nearest is overload/],
    ['GET', '/v1/alerts?from=yesterday', undefined, 422, /from/],
    ['GET', '/v1/alerts?limit=0', undefined, 422, /limit/],
    ['GET', '/v1/alerts?cursor=nonsense', undefined, 422, /cursor/],
    ['POST', '/v1/couplings/mixed/readings', 'nonsense', 400, /not JSON/],
    ['POST', '/v1/couplings/mixed/readings', ' '.repeat(5e6), 413, /4 MiB/],
    ['POST', '/v1/tokens', { name: 'x', role: 'boss' }, 422, /role/],
    ['POST', '/v1/sizing/gear', {}, 422, /required|give/i],
    ['GET', '/v1/nothing', undefined, 404, /docs/],
  ])('answers %s %s (case %#) with a problem document', async (method, path, body, status, detail) => {
    const answer = await product.api.send(method, path, body);
    expect(answer.body).toMatchObject({ status, detail: expect.stringMatching(detail) });
    expect(answer.status).toBe(status);
    expect(answer.headers.get('content-type')).toContain('application/problem+json');
  });
});
