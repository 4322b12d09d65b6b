import { pruneEvents } from '@cw/store/events/event-log';
import { pruneNotifications } from '@cw/store/notifications/delivery';
import { Webhook } from 'standardwebhooks';
import { eventually } from '../support/eventually';
import { daysFromNow, HOIST, MILL } from '../support/plant';
import { CLUSTER, query, useProduct } from '../support/product';
import { useMailbox, useReceiver } from './operator/receivers';

const settings = { CW_WEBHOOK_ALLOW: '127.0.0.1', CW_PUBLIC_URL: 'https://couplings.example' };
const receiver = useReceiver();
const mailsTo = useMailbox(settings);
const product = useProduct(settings);

const START = Math.floor(Date.now() / 1000) * 1000 - 1_800_000;
const each = (signal, values, start = 0) =>
  values.map((value, index) => ({ ts: START + (start + index) * 1000, [signal]: value }));
const tripping = (start = 0) => each('torqueNm', [60_000, 104_000, 2000, 1500, 1000], start);
const send = (id, readings) => product.api.post(`/v1/couplings/${id}/readings`, readings);
const sql = async (text, values?) => query(await product.databaseUrl(), text, values);
const heard = (path) => receiver.got(`/${path}`).map(({ type, data }) => `${type} ${data.kind}`);
const hears = (path, expected) => eventually(() => expect(heard(path)).toEqual(expected));

function subscribe(id, site, more = {}) {
  return product.api.put(`/v1/subscriptions/${id}`, {
    channel: 'webhook',
    url: receiver.url(`/${id}`),
    sites: [site],
    ...more,
  });
}

/** A coupling on a site of its own, with a webhook for that site; all three have one name. */
async function watched(id, more = {}, coupling: object = MILL) {
  await product.api.put(`/v1/couplings/${id}`, { ...coupling, site: id, limits: { silentAfterS: 86_400 } });
  return subscribe(id, id, more);
}

/** Waits until all events are dispatched, and the subscription has nothing that is due within a minute. */
function quiet(subscription) {
  const busy = `SELECT FROM event_cursors WHERE "eventId" < (SELECT max(id) FROM events)
    UNION ALL SELECT FROM notifications WHERE "subscriptionId" = $1 AND state IN ('held', 'pending') AND "dueAt" < $2`;
  return eventually(async () => expect(await sql(busy, [subscription, (Date.now() + 60_000) * 1000])).toEqual([]));
}

beforeAll(async () => CLUSTER && product.start(['analysis2']));

it('trip, webhook, acknowledge, re-engage; then a second trip, a second job and a second message', async () => {
  const { api } = product;
  await api.put('/v1/couplings/line', { ...MILL, site: 'line' });
  await sql(`INSERT INTO sites (id, timezone) VALUES ('line', 'Asia/Kolkata')`);
  const { secret } = await subscribe('line', 'line');
  await subscribe('cmms', 'line', { topics: ['jobs'] });
  await subscribe('follower', 'line', { topics: ['alerts', 'alert-updates'] });

  await product.publish('line/line', tripping());
  await hears('line', ['alert.raised trip']);
  await hears('follower', ['alert.raised trip']);
  const [{ raw, headers, body }] = receiver.tried('/line');
  expect(new Webhook(secret).verify(raw, headers)).toEqual(body);
  const inKolkata = new Date(START + 2000 + 5.5 * 3_600_000).toISOString().slice(0, 19).replace('T', ' ');
  expect(body).toMatchObject({
    title: 'CRITICAL trip on line at line',
    text: [
      'The coupling disengaged after a peak of 104000 Nm; its setpoint is 100000 Nm. This is probable, not confirmed.',
      `Raised: ${inKolkata} +05:30 (Asia/Kolkata)`,
      'What to do: Stop the drive, remove the cause of the overload, then re-engage the coupling.',
    ].join('\n'),
    link: 'https://couplings.example/#/couplings/line',
    data: { coupling: 'line', value: 104_000, limit: 100_000 },
  });
  await subscribe('latecomer', 'line');

  await api.post(`/v1/alerts/${body.data.id}/acknowledge`, { note: 'On my way' });
  const [job] = await api.jobs('line');
  await api.post(`/v1/jobs/${job.id}/complete`, { completedAt: START + 60_000 });
  await hears('follower', ['alert.raised trip', 'alert.acknowledged trip', 'alert.cleared trip']);
  await quiet('line');

  await product.publish('line/line', [...each('torqueNm', [50_000], 100), ...tripping(120)]);
  await hears('cmms', ['job.queued re-engage', 'job.done re-engage', 'job.queued re-engage']);
  await quiet('line');
  expect(heard('line')).toEqual(['alert.raised trip', 'alert.raised trip']);
  await hears('latecomer', ['alert.raised trip']);
  expect(receiver.got('/latecomer')[0].data.id).not.toBe(body.data.id);
});

it('makes two messages of fifty warnings', async () => {
  await watched('fifty');
  await subscribe('only-critical', 'fifty', { minSeverity: 'critical' });
  await subscribe('only-wear', 'fifty', { kinds: ['wear'] });
  const warning = (n) => [...each('torqueNm', [92_000, 50_000], 20 * n), ...each('torqueNm', [50_000], 20 * n + 12)];
  await send('fifty', warning(0));
  await hears('fifty', ['alert.raised overload']);
  for (let n = 1; n < 50; n++) await product.publish('fifty/fifty', warning(n));
  await product.api.counted('fifty', 150);
  await quiet('fifty');
  expect(await product.api.alerts('fifty')).toHaveLength(50);

  const [folded, first, ...others] = await product.api.list('/v1/notifications', { coupling: 'fifty' });
  expect(others).toEqual([]);
  expect(folded).toMatchObject({ state: 'held', count: 49 });
  expect(Date.parse(folded.nextAttemptAt)).toBeGreaterThanOrEqual(Date.parse(first.createdAt) + 600_000);
  await sql('UPDATE notifications SET "dueAt" = 0 WHERE id = $1', [folded.id]);
  await hears('fifty', ['alert.raised overload', 'alert.repeated overload']);
  expect(receiver.got('/fifty')[1].title).toBe('49 times: Warning overload on fifty at fifty');
});

it('pages nobody for an old trip that is over, but does for an old alert that is still active', async () => {
  await watched('old');
  await watched('worn', {}, HOIST);
  await send('old', each('disengaged', [true, false], -7200));
  await send('worn', each('wearMm', [4.5], -7200));
  await hears('worn', ['alert.raised wear']);
  await quiet('old');
  expect(heard('old')).toEqual([]);
});

it('tells of a critical alert that is still active when its shelving or its time out of service ends', async () => {
  const { api } = product;
  await watched('repair');
  await api.put('/v1/couplings/repair/out-of-service', { until: daysFromNow(1), reason: 'Repair' });
  await send('repair', [...each('disengaged', [true, false]), ...each('disengaged', [true], 20)]);
  await quiet('repair');
  expect(heard('repair')).toEqual([]);

  const briefly = () => ({ until: Date.now() + 1000, reason: 'Nearly done' });
  await eventually(() => api.put('/v1/couplings/repair/out-of-service', briefly()));
  await hears('repair', ['alert.returned trip']);
  await eventually(() => api.post(`/v1/alerts/${receiver.got('/repair')[0].data.id}/shelve`, briefly()));
  await hears('repair', ['alert.returned trip', 'alert.returned trip']);
});

it('escalates the critical alert that nobody acknowledges, and no other', async () => {
  await watched('chief', { topics: ['escalations'], escalateAfterS: 600 });
  await send('chief', [...each('disengaged', [true, false]), ...each('disengaged', [true], 20)]);
  const [ignored, seen] = await product.api.alerts('chief');
  await product.api.post(`/v1/alerts/${seen.id}/acknowledge`);
  await quiet('chief');
  expect(heard('chief')).toEqual([]);
  await sql(`UPDATE notifications SET "dueAt" = "dueAt" - 600e6 WHERE "subscriptionId" = 'chief'`);
  await quiet('chief');
  expect(receiver.got('/chief')).toMatchObject([{ type: 'alert.unacknowledged', data: { id: ignored.id } }]);
});

it('keeps names as text in mail and chat, and mails each recipient once', async () => {
  const name = '=1+1 <b>x</b> <!channel> [a](http://a.example)\r\nBcc: thief@example.com';
  const shown = name.replace('\r\n', ' ');
  await product.api.put('/v1/couplings/named', { ...MILL, site: 'named', name });
  const to = ['shift@example.com', 'greylisted@example.com', 'nobody@example.com'];
  await subscribe('mail', 'named', { channel: 'email', url: null, to });
  await subscribe('slack', 'named', { channel: 'slack' });
  await subscribe('teams', 'named', { channel: 'teams' });
  await send('named', each('disengaged', [true]));
  for (const id of ['mail', 'slack', 'teams']) await quiet(id);

  const title = `CRITICAL trip on named (${shown}) at named`;
  const [mail, ...more] = mailsTo('shift@example.com');
  expect(more).toEqual([]);
  expect(mail).toMatchObject({ subject: title, html: false, recipients: ['shift@example.com'] });
  expect(mail.text).toContain('What to do: Stop the drive');
  expect(mailsTo('greylisted@example.com')).toHaveLength(1);
  expect(await product.api.get('/v1/subscriptions/mail')).toMatchObject({
    failed: 1,
    lastError: expect.stringContaining('550'),
  });

  const [slack] = receiver.got('/slack');
  expect(slack).toMatchObject({
    mrkdwn: false,
    text: expect.stringContaining('&lt;b&gt;x&lt;/b&gt; &lt;!channel&gt;'),
  });
  const card = receiver.got('/teams')[0].attachments[0].content;
  expect(card.body[0]).toMatchObject({ type: 'RichTextBlock', inlines: [{ type: 'TextRun', text: title }] });
});

it('shows no secret and no chat URL, and keeps a confined admin to its sites', async () => {
  const { api } = product;
  const secret = `whsec_${Buffer.from('a key of twenty-four bytes').toString('base64')}`;
  expect(await subscribe('given', 'mine', { secret })).not.toHaveProperty('secret');
  expect(await subscribe('given', 'mine')).not.toHaveProperty('secret');
  await subscribe('chat', 'mine', { channel: 'slack', url: receiver.url('/T000/hush') });
  expect(await api.post('/v1/subscriptions/given/test')).toMatchObject({ state: 'sent', attempts: 1 });
  const [{ raw, headers }] = receiver.tried('/given');
  expect(new Webhook(secret).verify(raw, headers)).toMatchObject({ type: 'test' });

  const visible = JSON.stringify([
    await api.list('/v1/subscriptions', { limit: 3 }),
    await api.list('/v1/notifications'),
    await sql('SELECT * FROM audit'),
    Object.values(product.processes).map((run: { logs }) => run.logs()),
  ]);
  expect(visible).toContain('subscription.created');
  expect(visible).not.toMatch(/whsec_|hush/);

  const confined = await product.withToken('admin', ['mine']);
  const input = { channel: 'webhook', url: receiver.url('/confined') };
  expect(await confined.put('/v1/subscriptions/confined', input)).toMatchObject({ sites: ['mine'] });
  expect((await confined.list('/v1/subscriptions')).map(({ id }) => id)).toEqual(['confined', 'chat', 'given']);
  expect(await confined.list('/v1/notifications')).toMatchObject([{ type: 'test' }]);
  await subscribe('theirs', 'theirs');
  expect((await confined.send('PUT', '/v1/subscriptions/wide', { ...input, sites: ['theirs'] })).status).toBe(403);
  expect((await confined.send('PUT', '/v1/subscriptions/theirs', input)).status).toBe(403);
  expect((await confined.send('DELETE', '/v1/subscriptions/theirs')).status).toBe(404);
  expect((await (await product.withToken('engineer')).send('GET', '/v1/subscriptions')).status).toBe(403);
});

it.each([
  [{ url: 'ftp://127.0.0.1/' }, 'url'],
  [{ url: null }, 'url'],
  [{ secret: 'whsec_not base64' }, 'secret'],
  [{ kinds: ['tripp'] }, 'kinds.0'],
  [{ kinds: ['trip'], topics: ['jobs'] }, 'kinds'],
  [{ topics: ['escalations'] }, 'escalateAfterS'],
  [{ channel: 'email', url: null, to: 'a@example.com\nBcc: b@example.com' }, 'to.0'],
])('refuses the subscription %j', async (more, field) => {
  const answer = await product.api.send('PUT', '/v1/subscriptions/bad', {
    channel: 'webhook',
    url: receiver.url('/bad'),
    ...more,
  });
  expect(answer).toMatchObject({ status: 422, body: { field } });
});

it('refuses an unlisted name of its own server when subscribing and when sending, and follows no redirect', async () => {
  const { api } = product;
  const url = receiver.url('/guarded', 'localhost');
  const answer = await api.send('PUT', '/v1/subscriptions/guarded', { channel: 'webhook', url });
  expect(answer).toMatchObject({
    status: 422,
    body: { field: 'url', detail: expect.stringContaining('CW_WEBHOOK_ALLOW') },
  });

  await subscribe('guarded', 'guarded');
  // As if the name had pointed elsewhere when the subscription was made.
  await sql(`UPDATE subscriptions SET url = $1 WHERE id = 'guarded'`, [url]);
  expect(await api.post('/v1/subscriptions/guarded/test')).toMatchObject({
    state: 'failed',
    lastError: expect.stringContaining('loopback'),
  });
  expect(receiver.tried('/guarded')).toEqual([]);

  await subscribe('guarded', 'guarded');
  receiver.answers['/guarded'] = 307;
  const redirected = await api.post('/v1/subscriptions/guarded/test');
  expect(redirected).toMatchObject({ state: 'failed', lastError: expect.stringContaining('307') });
  expect(receiver.tried('/redirected')).toEqual([]);

  delete receiver.answers['/guarded'];
  await api.post(`/v1/notifications/${redirected.id}/resend`);
  expect(await api.post('/v1/subscriptions/guarded/resend')).toEqual({ resent: 1 });
  await eventually(() => expect(receiver.got('/guarded')).toHaveLength(2));
});

it('serves one receiver while another hangs on hundreds of messages', async () => {
  receiver.answers['/stuck'] = 'hang';
  await watched('stuck');
  await watched('healthy');
  await send('stuck', Array.from({ length: 200 }, (_, n) => each('disengaged', [true, false], 5 * n)).flat());
  await eventually(() => expect(receiver.tried('/stuck').length).toBeGreaterThanOrEqual(8));
  await send('healthy', each('disengaged', [true]));
  await hears('healthy', ['alert.raised trip']);
  expect(await product.api.get('/v1/subscriptions/stuck')).toMatchObject({ pending: 200 });
  expect(receiver.tried('/stuck').length).toBeLessThan(50);
  await product.api.delete('/v1/subscriptions/stuck');
});

describe('the state for SCADA', () => {
  /** What a new subscriber is given. */
  async function retained(coupling) {
    const scada = await product.gateway();
    const states = {};
    scada.on('message', (topic, payload) =>
      payload.length ? (states[topic] = JSON.parse(payload)) : delete states[topic],
    );
    await scada.subscribeAsync(`cw/state/+/${coupling}`);
    return states;
  }

  it('is retained, follows the alerts, and moves with the coupling', async () => {
    await product.api.put('/v1/couplings/scada', MILL);
    const live = await retained('scada');
    await eventually(() => expect(live).toMatchObject({ 'cw/state/north/scada': { health: 'ok', disengaged: false } }));
    await send('scada', each('disengaged', [true]));
    const tripped = { health: 'critical', disengaged: true, unacknowledged: 1, alerts: [{ kind: 'trip' }] };
    await eventually(() => expect(live).toMatchObject({ 'cw/state/north/scada': tripped }));

    await product.api.put('/v1/couplings/scada', { ...MILL, site: 'south' });
    await eventually(() => expect(Object.keys(live)).toEqual(['cw/state/south/scada']));
    const later = await retained('scada');
    await eventually(() => expect(later).toEqual(live));
  });

  it('is there after a restart, as is the message for a receiver that was down through it', async () => {
    const { secret } = await watched('down');
    await receiver.stop();
    await send('down', each('disengaged', [true]));
    await eventually(async () =>
      expect((await product.api.get('/v1/subscriptions/down')).lastError).toContain('ECONNREFUSED'),
    );
    await product.stop();
    await product.start();
    await receiver.start();

    await hears('down', ['alert.raised trip']);
    const [{ raw, headers }] = receiver.tried('/down');
    expect(new Webhook(secret).verify(raw, headers)).toMatchObject({ data: { coupling: 'down' } });
    const states = await retained('down');
    await eventually(() => expect(states).toMatchObject({ 'cw/state/down/down': { disengaged: true } }));
  });
});

it('prunes only what is old and finished', async () => {
  await watched('prune', { escalateAfterS: 600 });
  await send('prune', each('disengaged', [true]));
  await quiet('prune');
  const states = async () =>
    (await product.api.list('/v1/notifications', { coupling: 'prune' })).map(({ state }) => state).sort();
  const prune = (before) =>
    Promise.all([pruneEvents, pruneNotifications].map((some) => some({ query: sql }, before * 1000)));

  expect(await prune(START)).toEqual([false, false]);
  expect(await states()).toEqual(['held', 'sent']);
  expect(await prune(Date.now() + 3_600_000)).toEqual([true, true]);
  expect(await states()).toEqual(['held']);
  expect(await sql('SELECT type FROM events')).toEqual([{ type: 'job.queued' }]);
});
