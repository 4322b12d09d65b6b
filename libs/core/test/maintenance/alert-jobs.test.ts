import { DAY, SECOND } from '@cw/core/time';
import fc from 'fast-check';
import { ELEMENTS, GEAR, HOIST, MILL } from '../configuration/configure';
import { day, each, given, second, T0, trips } from './workshop';

const open = (at) => each('disengaged', [true], second(at));
const shut = (at) => each('disengaged', [false], second(at));
const wear = (mm, at = 0) => each('wearMm', [mm], second(at));
/** Above the 162000 Nm of an LX 3.5, and then quiet for long enough to clear. */
const overtorque = (at) => [...each('torqueNm', [200_000, 0], second(at)), ...each('torqueNm', [0], second(at + 20))];

describe('the job that an alert queues', () => {
  const early = Array.from({ length: 400 }, (_, index) => ({
    at: T0 + index * 5000,
    signal: 'torqueNm',
    value: 50_000 + index,
  }));

  it.each([
    ['trip', MILL, open(0), 're-engage', T0, 'urgent'],
    ['failed-to-release', MILL, each('torqueNm', [116_000]), 'release-check', day(7), 'high'],
    ['early-release', MILL, [...early, ...open(2), ...shut(9)], 'release-check', day(7) + 2 * SECOND, 'high'],
    ['overtorque', GEAR, each('torqueNm', [200_000]), 'overload-inspection', day(7), 'high'],
    ['radial-overload', HOIST, each('radialLoadN', [900_000]), 'overload-inspection', day(7), 'high'],
    ['misalignment', GEAR, each('angularDeg', [0.8]), 'realign', day(7), 'high'],
    ['axial-travel', GEAR, each('axialMm', [50]), 'realign', day(7), 'high'],
    ['gap-growth', { ...ELEMENTS, gapBaselineMm: 2 }, each('gapMm', [2.31]), 'bearing-check', day(7), 'normal'],
    ['wear', HOIST, wear(6), 'plan-replacement', day(30), 'normal'],
    ['wear', HOIST, wear(8.01), 'replace', T0, 'urgent'],
  ])('%s (case %#)', (alert, configuration, readings, kind, dueAt, priority) => {
    const reason = expect.stringMatching(new RegExp(`^${alert} alert of 2026-01-01T.*\\d`));

    expect(given(configuration).when(readings).unfinished()).toMatchObject([
      { kind, dueAt, priority, reason, state: 'open', alertId: expect.any(String) },
    ]);
  });

  it('is none for an overload, an overspeed or a misalignment within its budget', () => {
    expect(
      given(MILL)
        .when(each('torqueNm', [104_000, 60_000]))
        .jobs(),
    ).toEqual([]);
    expect(
      given(GEAR)
        .when(each('speedRpm', [5000]), each('angularDeg', [0.75]))
        .jobs(),
    ).toEqual([]);
  });

  it('is due after the days that the coupling overrides', () => {
    const gear = given({ ...GEAR, limits: { jobDueDays: 2 } }).when(overtorque(0));

    expect(gear.jobs()).toMatchObject([{ dueAt: day(2) }]);
  });
});

describe('re-engaging', () => {
  it('finishes by itself when the readings show it', () => {
    expect(given(MILL).when(open(0)).when(shut(60)).jobs()).toMatchObject([
      { state: 'done', resolution: 'readings', closedAt: second(60) },
    ]);
  });

  it('is one job for a bouncing switch, and keeps its schedule', () => {
    const mill = given(MILL).when(open(0)).scheduled('re-engage', day(1)).when(shut(60)).when(open(61));

    expect(mill.jobs()).toMatchObject([{ state: 'scheduled', dueAt: T0, closedAt: null, resolution: null }]);
  });

  it('is a second job for a trip after the first was finished', () => {
    const mill = given(MILL).when(open(0)).finished('re-engage', second(60)).when(open(120));

    expect(mill.jobs()).toMatchObject([{ state: 'done' }, { state: 'open', dueAt: second(120) }]);
  });

  it('is a new job for a trip that the fitter did not know of', () => {
    const mill = given(MILL).when(open(0)).finished('re-engage', second(600)).when(shut(60), open(120));

    expect(mill.jobs()).toMatchObject([{ resolution: 'person' }, { state: 'open', dueAt: second(120) }]);
  });

  it('is one job when late readings join two trips', () => {
    const mill = given(MILL).when(open(0), shut(60)).when(open(120)).when(open(61));

    expect(mill.jobs()).toMatchObject([{ state: 'open', dueAt: T0 }, { resolution: 'withdrawn' }]);
  });

  it('stays cancelled for the same trip, and is queued for the next', () => {
    const mill = given(MILL).when(open(0)).cancelled('re-engage').when(open(30), shut(60), open(61));
    expect(mill.unfinished()).toEqual([]);

    expect(mill.when(shut(90), open(120)).unfinished()).toMatchObject([{ dueAt: second(120) }]);
  });

  it('takes over a job made by hand, brings it forward and finishes it', () => {
    const mill = given(MILL).queued('re-engage', 'manual', day(3)).when(open(0));
    expect(mill.jobs()).toMatchObject([{ origin: 'manual', dueAt: T0, alertId: expect.any(String) }]);

    expect(mill.when(shut(60)).jobs()).toMatchObject([{ state: 'done', resolution: 'readings' }]);
  });
});

describe('alerts that share a job', () => {
  it('date it by the first that called for it, not by the first that was raised', () => {
    const gear = given(GEAR)
      .when(each('angularDeg', [0.7]))
      .when(each('axialMm', [50], second(50)))
      .when(each('angularDeg', [0.8], second(100)));

    expect(gear.jobs()).toMatchObject([
      { dueAt: second(50) + 7 * DAY, reason: expect.stringMatching(/^axial-travel/) },
    ]);
  });

  it('keep it when one of them is withdrawn', () => {
    const gear = given(GEAR).when(overtorque(0), overtorque(100)).voided(T0);

    expect(gear.jobs()).toMatchObject([{ state: 'open', dueAt: second(100) + 7 * DAY }]);
  });

  it.each(['finished', 'cancelled'])('do not queue it again once it is %s, but a new alert does', (step) => {
    const gear = given(GEAR).when(each('angularDeg', [0.8]));
    expect(
      gear[step]('realign')
        .when(each('angularDeg', [0.9], second(10)))
        .unfinished(),
    ).toEqual([]);

    gear.when(each('angularDeg', [0], second(20)), each('angularDeg', [0, 0.8, 0.8], second(99)));
    expect(gear.unfinished()).toMatchObject([{ kind: 'realign', dueAt: second(100) + 7 * DAY }]);
  });

  it('queue another for an overload that comes to light after the inspection', () => {
    const gear = given(GEAR).when(overtorque(100)).finished('overload-inspection').when(overtorque(0));

    expect(gear.jobs()).toMatchObject([{ state: 'done' }, { state: 'open', dueAt: day(7) }]);
  });
});

describe('a withdrawn alert', () => {
  it('takes its job along, and brings a new one if it returns', () => {
    const gear = given(GEAR).when(overtorque(0)).voided(T0);
    expect(gear.jobs()).toMatchObject([{ state: 'cancelled', resolution: 'withdrawn' }]);

    expect(gear.when(overtorque(0)).unfinished()).toHaveLength(1);
  });

  it('leaves a job that a person has scheduled or finished', () => {
    const gear = () => given(GEAR).when(overtorque(0));

    expect(gear().scheduled('overload-inspection', day(2)).voided(T0).jobs()).toMatchObject([{ state: 'scheduled' }]);
    expect(gear().finished('overload-inspection').voided(T0).jobs()).toMatchObject([{ state: 'done' }]);
  });
});

describe('replacing', () => {
  it('supersedes the planning, even if that is scheduled', () => {
    const hoist = given(HOIST).when(wear(6)).scheduled('plan-replacement', day(9)).when(wear(8.5, 60));

    expect(hoist.jobs()).toMatchObject([{ resolution: 'superseded' }, { kind: 'replace', dueAt: second(60) }]);
  });

  it('is asked for although the planning was cancelled', () => {
    const hoist = given(HOIST).when(wear(6)).cancelled('plan-replacement').when(wear(7, 30));
    expect(hoist.unfinished()).toEqual([]);

    expect(hoist.when(wear(8.5, 60)).unfinished()).toMatchObject([{ kind: 'replace' }]);
  });

  it("leaves a forecast's job standing until then", () => {
    const hoist = given(HOIST).queued('plan-replacement', 'forecast', day(20)).when(wear(5)).when(wear(6, 30));
    expect(hoist.voided(second(30)).jobs()).toMatchObject([{ origin: 'forecast', state: 'open', dueAt: day(20) }]);

    expect(hoist.when(wear(8.5, 60)).jobs('plan-replacement')).toMatchObject([{ resolution: 'superseded' }]);
  });

  it('by hand supersedes the planning, which returns if it is called off', () => {
    const hoist = given(HOIST).when(wear(6)).queued('replace', 'manual', day(5));
    expect(hoist.unfinished()).toMatchObject([{ kind: 'replace' }]);

    expect(hoist.cancelled('replace').unfinished()).toMatchObject([{ kind: 'plan-replacement', dueAt: day(30) }]);
  });

  it('may be planned by hand after it was cancelled', () => {
    const hoist = given(HOIST).when(wear(9)).cancelled('replace').queued('plan-replacement', 'manual', day(5));

    expect(hoist.unfinished()).toMatchObject([{ kind: 'plan-replacement' }]);
  });

  it("is not asked for by late readings of the old unit, but is by the new unit's wear", () => {
    const hoist = given(HOIST).queued('replace', 'manual', T0).finished('replace', second(100)).when(wear(9));
    expect(hoist.unfinished()).toEqual([]);

    expect(hoist.when(wear(9, 200)).unfinished()).toMatchObject([{ kind: 'replace', dueAt: second(200) }]);
  });

  it('is asked for again if it was dated before the wear was read', () => {
    const hoist = given(HOIST).when(wear(9, 100)).finished('replace', second(50));

    expect(hoist.jobs()).toMatchObject([{ state: 'done' }, { state: 'open', dueAt: second(100) }]);
  });
});

it('comes to the same jobs whatever the order and batching of the readings', () => {
  const reading = (signal, values) =>
    fc.record({ at: fc.nat(60).map(second), signal: fc.constant(signal), value: fc.constantFrom(...values) });
  const readings = fc.oneof(
    reading('disengaged', [0, 1]),
    reading('torqueNm', [0, 60_000, 104_000, 120_000, 170_000]),
    reading('angularDeg', [0, 0.7, 0.8]),
    reading('axialMm', [0, 50]),
  );
  const configuration = { ...MILL, limits: { inspectionDisengagements: 3, firstCheckDisengagements: 2 } };
  const outcome = (coupling) =>
    coupling
      .jobs()
      .filter(({ state }) => state !== 'cancelled')
      .map(({ kind, state, dueAt, closedAt, reason }) => [kind, dueAt, state, closedAt, reason].join())
      .sort();

  fc.assert(
    fc.property(fc.array(fc.array(readings, { maxLength: 6 }), { maxLength: 10 }), fc.nat(3), (batches, earlier) => {
      const before = trips(earlier, second(-100));
      const piecemeal = batches.reduce((coupling, batch) => coupling.when(batch), given(configuration).when(before));

      expect(outcome(piecemeal)).toEqual(outcome(given(configuration).when(before, ...batches)));
    }),
    { seed: 5, numRuns: 100 },
  );
});
