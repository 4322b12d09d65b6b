import { join } from 'node:path';
import { eventually } from '../support/eventually';
import { DAY_MS, daysFromNow, ELEMENTS, GEAR, HOIST, MILL, T0 } from '../support/plant';
import { query, type Product } from '../support/product';

export const RELEASED = process.env.CW_TEST_RELEASED;
if (!RELEASED) throw new Error('Run these tests with "npm run test:upgrade", which builds the released commit.');

/** The settings that make this commit a release with changed rules. */
export const withChangedRules = (...ids) => ({
  NODE_OPTIONS: `--require ${JSON.stringify(join(__dirname, 'changed-rules.cjs'))}`,
  CHANGED_RULES: ids.join(),
});

const noon = (daysAgo) => (Math.floor(T0 / DAY_MS) - daysAgo + 0.5) * DAY_MS;
const clockFrom = (start) => (second) => new Date(start + second * 1000).toISOString();
/** Seconds into the time that retention has thinned, and into that which it has not. */
export const [longAgo, lately] = [clockFrom(noon(400)), clockFrom(noon(20))];
export const DAY_S = 86_400;

/** A reading a second, calm but for the `events`, which give the torques from some second on. */
function torques(ts, count, events = {}) {
  const torqueNm = Array.from({ length: count }, (_, second) => 50_000 + (second % 7));
  for (const [second, values] of Object.entries<number[]>(events))
    torqueNm.splice(Number(second), values.length, ...values);
  return { ts, periodMs: 1000, torqueNm };
}

const TRIP = [104_000, 0, 0, 0, 0];
/** An overload for the released rules, and for the changed ones also a failure to release. */
const SPIKE = [110_000];
export const SPIKES_AT = [3000, 3100, 3200];
export const SPIKY = torques(lately(0), 9000, {
  ...Object.fromEntries(SPIKES_AT.map((second) => [second, SPIKE])),
  7000: TRIP,
});
export const THINNED = torques(longAgo(0), 20_000, { 3000: SPIKE, 5000: TRIP, 7000: [120_000], 19_500: SPIKE });

const COUPLINGS = {
  thinned: MILL,
  spiky: MILL,
  switched: MILL,
  tripped: MILL,
  strained: { ...GEAR, limits: { nominalTorqueNm: 60_000, maxTorqueNm: 120_000 } },
  worn: HOIST,
  replaced: HOIST,
  'by-hand': ELEMENTS,
  silent: { ...MILL, limits: { silentAfterS: 0.5 } },
  unused: MILL,
};
export const IDS = Object.keys(COUPLINGS);

export const sql = async (product: Product, text, values?) => query(await product.databaseUrl(), text, values);

/** Lets analysis look at every coupling, and waits until it, the forecast and the notifications have nothing left to do. */
export async function settle(product: Product) {
  await sql(
    product,
    'INSERT INTO inbox (id, "couplingId", "createdAt") SELECT gen_random_uuid(), id, 0 FROM couplings',
  );
  await sql(product, "SELECT pg_notify('coupling_watch', 'inbox:' || id) FROM couplings");
  const busy = `SELECT 'inbox' AS what FROM inbox
    UNION ALL SELECT 'events' FROM event_cursors WHERE "eventId" < (SELECT max(id) FROM events)
    UNION ALL SELECT 'notifications' FROM notifications WHERE state IN ('held', 'pending') AND "dueAt" < $1`;
  await eventually(async () => expect(await sql(product, busy, [(Date.now() + 60_000) * 1000])).toEqual([]));
}

/** Gives the released product a plant with a past, in which people have been at work, and turns retention on. */
export async function liveThePast(product: Product, webhookUrl) {
  const { api } = product;
  const enter = (id, readings) => api.post(`/v1/couplings/${id}/readings`, readings);
  const alertOf = async (id, kind) => `/v1/alerts/${(await api.alerts(id, { kind }))[0].id}`;
  const jobOf = async (id, kind) => `/v1/jobs/${(await api.jobs(id, { kind, state: 'open' }))[0].id}`;
  for (const [id, coupling] of Object.entries(COUPLINGS)) await api.put(`/v1/couplings/${id}`, coupling);
  await api.put('/v1/subscriptions/pager', {
    channel: 'webhook',
    url: webhookUrl,
    topics: ['alerts', 'alert-updates', 'jobs'],
  });

  await enter('thinned', THINNED);
  await enter('thinned', torques(lately(0), 2));
  await enter(
    'by-hand',
    [2, 2.05, 2.1].map((gapMm, visit) => ({ ts: lately(visit * DAY_S), gapMm })),
  );
  await enter(
    'replaced',
    [2, 21, 4.5].map((wearMm, visit) => ({ ts: lately(visit * DAY_S), wearMm })),
  );
  await product.publish('north/spiky', SPIKY);
  await product.publish(
    'north/switched',
    [false, true, false, true].map((disengaged, n) => ({ ts: lately(10 * n), disengaged })),
  );
  await product.publish('north/tripped', torques(lately(0), 3005, { 3000: TRIP }));
  await product.publish('north/strained', torques(lately(0), 3000, { 1900: Array(1100).fill(65_000) }));
  await product.publish(
    'north/worn',
    Array.from({ length: 15 }, (_, day) => ({ ts: lately(day * DAY_S), wearMm: 2.8 + day / 50 })),
  );
  await product.publish('north/silent', { torqueNm: 1 });
  for (const [id, count] of Object.entries({ spiky: 9000, switched: 4, tripped: 3005, strained: 3000, worn: 15 }))
    await api.counted(id, count);
  await eventually(() => alertOf('silent', 'silent'));

  await api.post(`${await alertOf('thinned', 'failed-to-release')}/acknowledge`, { note: 'A cobble.' });
  await api.post(`${await jobOf('thinned', 'release-check')}/schedule`, {
    scheduledFor: daysFromNow(3),
    assignee: 'early shift',
  });
  await api.patch(`/v1/disengagements/${(await api.disengagements('thinned'))[0].id}`, { notes: 'Cold billet.' });
  for (const { id } of await api.alerts('spiky')) await api.post(`/v1/alerts/${id}/acknowledge`, {});
  await api.post(`${await alertOf('switched', 'trip')}/acknowledge`, { note: 'On our way.' });
  await api.post(`${await jobOf('switched', 're-engage')}/start`);
  await api.post(`${await alertOf('worn', 'wear')}/shelve`, { until: daysFromNow(5), reason: 'Part ordered.' });
  await api.post('/v1/couplings/replaced/readings/void', {
    signal: 'wearMm',
    from: lately(DAY_S),
    to: lately(DAY_S),
    reason: 'Typo.',
  });
  await api.post(`${await jobOf('replaced', 'replace')}/complete`, { completedAt: lately(3 * DAY_S) });
  await enter('replaced', { ts: lately(4 * DAY_S), wearMm: 0.1 });
  await settle(product);

  product.env.CW_RETENTION_DAYS = '365';
  await product.restart();
  await eventually(async () => expect(await sql(product, 'SELECT FROM chunks WHERE thinned')).toHaveLength(4));
  // The released commit stops with this one in its journal.
  await enter('by-hand', { ts: lately(3 * DAY_S), gapMm: 2.12 });
  await eventually(async () => expect(await sql(product, 'SELECT FROM wear_watches')).toHaveLength(2));
  await settle(product);
}
