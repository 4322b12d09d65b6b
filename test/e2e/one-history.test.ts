import fc from 'fast-check';
import { deliveries, EVERYTHING, randomValues } from '../../libs/core/test/support/random-plant';
import { eventually } from '../support/eventually';
import { jobsFromAlerts } from '../support/history';
import { at, ELEMENTS, GEAR, HOIST, MILL } from '../support/plant';
import { query, useProduct } from '../support/product';

/** For a longer search: CW_TEST_RUNS=200 CW_TEST_SEED=1 npm test -- one-history */
const RUNS = Number(process.env.CW_TEST_RUNS ?? 6);
const SEED = Number(process.env.CW_TEST_SEED ?? 913);
const SPAN_S = 60;
const FIRST = { site: 'north', ...EVERYTHING };

const product = useProduct();

const { sustainedOverloadS, clearAfterS, ...RATINGS } = EVERYTHING.limits;
const moment = fc.nat(4 * SPAN_S).map((quarters) => quarters / 4);

/** Each keeps the small limits that the readings come close to, but for those that it switches off. */
const configuration = fc
  .record({
    coupling: fc.constantFrom<object>(
      ...[1000, 1000, 900, 1250, undefined].map((setpointNm) => ({ type: 'custom', setpointNm })),
      ...[GEAR, HOIST, MILL, ELEMENTS],
    ),
    off: fc.subarray(Object.keys(RATINGS)),
    figures: fc.record({
      sustainedOverloadS: fc.constantFrom(sustainedOverloadS, 0, 20),
      clearAfterS: fc.constantFrom(clearAfterS, 0, 10),
      overloadWarningPercent: fc.constantFrom(90, 80),
      wearLimitMm: fc.constantFrom(4, 3),
    }),
    installedS: fc.oneof({ weight: 4, arbitrary: fc.constant(undefined) }, moment),
  })
  .map(({ coupling, off, figures, installedS }) => ({
    site: 'north',
    ...coupling,
    ...(installedS !== undefined && { installedAt: at(installedS) }),
    limits: { ...RATINGS, ...figures, ...Object.fromEntries(off.map((name) => [name, null])) },
  }));

type Step = { t: number; readings?: object; configuration?: object; replaced?: true; voided?: object };

/** What people say. Two versions for one moment would depend on their order, by design. */
const statements: fc.Arbitrary<Step[]> = fc
  .tuple(
    fc.uniqueArray(fc.record({ t: moment, configuration }), { selector: ({ t }) => t, minLength: 3, maxLength: 10 }),
    fc.array(fc.record({ t: moment, replaced: fc.constant(true as const) }), { maxLength: 2 }),
    fc.array(
      fc
        .tuple(moment, fc.nat(8), fc.constantFrom('torqueNm', 'torqueNm', 'wearMm', 'disengaged', 'speedRpm', 'gapMm'))
        .map(([t, length, signal]) => ({ t, voided: { signal, from: at(t), to: at(t + length), reason: 'Wrong.' } })),
      { maxLength: 3 },
    ),
  )
  .map((lists) => lists.flat());

const asReadings = (values) => values.map(({ t, ...value }) => ({ ts: at(t), ...value }));
/** Enough calm readings for checkpoints, at which a replay starts and ends. */
const FILLER = [0, 20, 40].map((t) => ({
  t,
  readings: { ts: at(t + 0.001), periodMs: 4, temperatureC: Array(5000).fill(20) },
}));

const cases = fc.tuple(randomValues(160, SPAN_S), statements, fc.boolean()).chain(([values, said, long]) => {
  const filler = long ? FILLER : [];
  // The readings before a statement's moment, the statement, and so on.
  const inOrder: Step[] = [];
  let from = 0;
  for (const step of [...said, ...filler, { t: Infinity }].sort((a, b) => a.t - b.t)) {
    const before = values.filter(({ t }) => t >= from && t < step.t);
    if (before.length > 0) inOrder.push({ t: from, readings: asReadings(before) });
    if ((from = step.t) < Infinity) inOrder.push(step);
  }
  return deliveries(values)
    .map((batches) => [...batches.map((batch) => ({ t: 0, readings: asReadings(batch) })), ...said, ...filler])
    .chain((steps) => fc.tuple(fc.constant(inOrder), fc.shuffledSubarray(steps, { minLength: steps.length })));
});

async function take(id, { t, readings, configuration, replaced, voided }: Step, byMqtt = false) {
  const { api } = product;
  if (readings)
    await (byMqtt ? product.publish(`north/${id}`, readings) : api.post(`/v1/couplings/${id}/readings`, readings));
  if (voided) await api.post(`/v1/couplings/${id}/readings/void`, voided);
  // A name of its own, because a configuration that is in force already makes no version.
  if (configuration) await api.put(`/v1/couplings/${id}`, { ...configuration, name: `from ${t}`, effectiveAt: at(t) });
  // A wear alert may have queued the job already, and a replay may be about to cancel it.
  if (replaced) {
    await eventually(async () => {
      const { body } = await api.send('POST', '/v1/jobs', { coupling: id, kind: 'replace' });
      await api.post(`/v1/jobs/${body.job ?? body.id}/complete`, { completedAt: at(t) });
    }, 5000);
  }
}

/** The rows, without their ids and without what was withdrawn. */
async function storedHistory(id, withJobs) {
  const rows = async (table, columns) =>
    query(
      await product.databaseUrl(),
      `SELECT ${columns} FROM ${table} WHERE "couplingId" = $1 AND NOT withdrawn ORDER BY ${columns}`,
      [id],
    );
  const { counters, latest, health } = await product.api.coupling(id);
  return {
    ...{ counters, latest, health },
    alerts: await rows(
      'alerts',
      '"raisedAt", kind, subject, severity, "criticalAt", "clearedAt", value, "limit", "wantsJob", detail::text',
    ),
    disengagements: await rows('disengagements', 'at, "reengagedAt", evidence, peak, setpoint'),
    jobs: withJobs && (await jobsFromAlerts(product.api, id)),
  };
}

/** Several at once, so that replays meet each other and the readings. */
async function takeAnyhow(id, steps: Step[], atOnce) {
  for (let start = 0; start < steps.length; start += atOnce) {
    const some = steps.slice(start, start + atOnce);
    await Promise.all(some.map((step, index) => step.replaced || take(id, step, (start + index) % 3 > 0)));
    // Finishing one replacement would cancel another's job.
    for (const step of some) if (step.replaced) await take(id, step);
  }
  await product.settled(`north/${id}`);
}

const plants = fc.sample(cases, { seed: SEED, numRuns: RUNS }).map(([inOrder, shuffled], run) => {
  const half = shuffled.length >> 1;
  const [id, upgraded] = [`shuffled-${run}`, run % 3 === 2];
  return { run, id, upgraded, atOnce: 1 + (run % 4), inOrder, halves: [shuffled.slice(0, half), shuffled.slice(half)] };
});

// Half-way, the service restarts. To some plants it is then another release, whose rules happen to judge alike.
beforeAll(
  async () => {
    for (const { id, halves, atOnce } of plants) {
      await product.api.put(`/v1/couplings/${id}`, FIRST);
      await takeAnyhow(id, halves[0], atOnce);
    }
    await query(
      await product.databaseUrl(),
      `UPDATE judging SET rules = rules::jsonb || '{"fingerprint": "earlier"}' WHERE "couplingId" = ANY ($1)`,
      [plants.filter(({ upgraded }) => upgraded).map(({ id }) => id)],
    );
    await product.restart();
  },
  60_000 + RUNS * 10_000,
);

it.each(plants)(
  'stores one history for readings, versions, replacements and voids in any order: plant $run, upgraded $upgraded',
  async ({ run, id, atOnce, inOrder, halves }) => {
    const orderly = `in-order-${run}`;
    await product.api.put(`/v1/couplings/${orderly}`, FIRST);
    for (const step of inOrder) await take(orderly, step);
    await takeAnyhow(id, halves[1], atOnce);

    // A replacement cancels the jobs that are open when it is entered, so those follow the order of people's work.
    const withJobs = !inOrder.some(({ replaced }) => replaced);
    const expected = await storedHistory(orderly, withJobs);
    expect(expected.counters.readings).toBeGreaterThan(0);
    await eventually(async () => expect(await storedHistory(id, withJobs)).toEqual(expected), 5000);
  },
);

it('has compared many alerts, some of them from before an upgrade', async () => {
  const [{ alerts, upgraded }] = await query(
    await product.databaseUrl(),
    `SELECT count(*)::int AS alerts, count(*) FILTER (WHERE "raisedAt" < (rules ->> 'upgradedAt')::float8)::int AS upgraded
     FROM alerts JOIN judging USING ("couplingId") WHERE "couplingId" LIKE 'shuffled-%' AND NOT withdrawn`,
  );
  expect(alerts).toBeGreaterThan(5 * RUNS);
  expect(upgraded).toBeGreaterThan(RUNS);
});
