import { planReplacement } from '@cw/core/analytics/wear/replacement';
import { JobPlan } from '@cw/core/maintenance/job-plan';
import { DAY } from '@cw/core/time';
import { HOIST, resolved } from '../configuration/configure';

const NOW = 20_000 * DAY;
const { equipment } = resolved(HOIST);
const job = (more) => ({
  id: 'old',
  kind: 'plan-replacement',
  state: 'open',
  origin: 'forecast',
  createdAt: NOW - 9 * DAY,
  ...more,
});
const byPerson = (state, more = {}) => job({ state, resolution: 'person', ...more });

function plan(days, jobs = [], { unitFrom = 0, alert = false, reached = false } = {}) {
  const plan = new JobPlan(jobs, equipment, NOW, () => 'new');
  const date = days === null ? null : NOW + days * DAY;
  const forecast = { limitMm: 8, rateMmPerDay: 0.02, reachesLimitAt: date, earliest: date, latest: null, reached };
  const lookAt = planReplacement(plan, forecast, unitFrom, alert);
  return { lookAt, jobs: plan.jobs, states: plan.jobs.map(({ state }) => state) };
}

describe('planning a replacement from the forecast', () => {
  it('queues it within 90 days of the limit, and otherwise says when that will be', () => {
    expect(plan(90).jobs).toMatchObject([{ kind: 'plan-replacement', origin: 'forecast', dueAt: NOW + 30 * DAY }]);
    expect(plan(-5).states).toEqual(['open']);
    expect(plan(100)).toMatchObject({ jobs: [], lookAt: NOW + 10 * DAY });
    expect(plan(null)).toMatchObject({ jobs: [], lookAt: null });
    expect(plan(-5, [], { reached: true }).jobs).toEqual([]);
  });

  it.each([
    ['an unfinished one', job({ origin: 'alert' })],
    ['an unfinished replacement', job({ kind: 'replace' })],
    ['one that a person finished', byPerson('done')],
    ['one that a person cancelled', byPerson('cancelled', { origin: 'manual' })],
  ])('queues none beside %s', (_, other) => {
    expect(plan(10, [other]).jobs).toEqual([other]);
  });

  it('queues one again after its own was withdrawn, and for a new unit, also one dated back', () => {
    const replaced = byPerson('done', { id: 'swap', kind: 'replace', createdAt: NOW - DAY });

    expect(plan(10, [job({ state: 'cancelled', resolution: 'withdrawn' })]).states).toEqual(['cancelled', 'open']);
    expect(plan(10, [byPerson('done')], { unitFrom: NOW - 5 * DAY }).states).toEqual(['done', 'open']);
    expect(plan(10, [byPerson('done'), replaced], { unitFrom: NOW - 50 * DAY }).states).toEqual([
      'done',
      'done',
      'open',
    ]);
  });

  it('withdraws only its own job, untouched, well disproved and wanted by no alert', () => {
    expect(plan(120, [job({})]).jobs).toMatchObject([{ state: 'cancelled', resolution: 'withdrawn' }]);
    expect(plan(null, [job({})]).states).toEqual(['cancelled']);
    expect(plan(100, [job({})]).states).toEqual(['open']);
    expect(plan(null, [job({ touched: true })]).states).toEqual(['open']);
    expect(plan(null, [job({ origin: 'manual' })]).states).toEqual(['open']);
    expect(plan(null, [job({})], { alert: true }).states).toEqual(['open']);
  });
});
