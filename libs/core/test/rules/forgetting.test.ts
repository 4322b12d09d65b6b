import { evaluate } from '@cw/core/engine/evaluate';
import { initialState } from '@cw/core/engine/state';
import { withoutVoided } from '@cw/core/engine/timeline';
import { RULES } from '@cw/core/rules/index';
import {
  drumCoupling,
  elements,
  gearCoupling,
  given,
  micros,
  readingsOf,
  safetyCoupling,
  signal,
  torque,
} from '../support/history';

/** What a rule must forget, and when. */

/** Like a live sensor, never twice the same. Zero stays zero. */
const steady = (value, count) => Array.from({ length: count }, (_, row) => value * (1 + ((row % 5) - 2) / 1000));
const kNm = (values, timing?) =>
  torque(
    values.map((value) => (value === 'bad' ? value : 1000 * value)),
    timing,
  );
const input = (values, timing?) => signal('speedRpm', values, timing);
const output = (values, timing?) => signal('outputSpeedRpm', values, timing);
const limitSwitch = (values, timing?) => signal('disengaged', values, timing);
const spans = (trips) => trips.map(({ at, reengagedAt }) => [at, reengagedAt]);
const mill = (more?) => given(safetyCoupling(more));

describe('a sustained overload', () => {
  const quick = () => mill({ limits: { sustainedOverloadS: 3 } });

  it('does not take its peak from an earlier stretch', () => {
    expect(
      quick()
        .when(kNm([88, 50, 83, 84, 83, 84]))
        .of('sustained-overload'),
    ).toMatchObject([{ value: 84_000 }]);
  });

  it('is not proved by time in which the torque is bad, but by its next good value', () => {
    const readings = [...kNm([83, 'bad']), ...signal('temperatureC', [20, 21, 20, 21], { from: 2 })];

    expect(quick().when(readings).of('sustained-overload')).toEqual([]);
    expect(
      quick()
        .when(readings, kNm([84], { from: 6 }))
        .of('sustained-overload'),
    ).toHaveLength(1);
  });
});

it('does not add two blows up to a misalignment that lasts', () => {
  const radialMm = [...steady(0.4, 10), 1.2, 1.6, 1.5, 1, ...steady(0.4, 20), 1.2, 1.6, 1.5, 1, 0.4];
  const { of, jobs } = given(gearCoupling()).when(signal('radialMm', radialMm, { every: 0.1 }));

  expect([of('misalignment').map(({ severity }) => severity), jobs]).toEqual([['critical'], []]);
});

describe('a change of configuration', () => {
  it('ends a gap’s alert when its limit is switched off', () => {
    const plant = given(elements({ gapBaselineMm: 2 })).changedAt(5, elements({ limits: { maxGapGrowthMm: null } }));

    expect(plant.when(signal('gapMm', [3, 3.1], { every: 10 })).of('gap-growth')).toMatchObject([{ clearedAt: 5 }]);
  });

  it('ends an overload of torque when the setpoint becomes a force', () => {
    const plant = given({ type: 'custom', setpointNm: 1000 }).changedAt(5, { type: 'custom', setpointN: 1000 });

    expect(plant.when(torque([950]), signal('forceN', [10], { from: 9 })).of('overload')).toMatchObject([
      { clearedAt: 5 },
    ]);
  });
});

describe('the torque’s zero', () => {
  const zeroAfter = ({ timeline }, ...rows) => evaluate(timeline, initialState(), readingsOf(rows.flat())).state.zeroNm;

  it('is the mean of one rest, and not of the one before it', () => {
    expect(zeroAfter(mill(), kNm([8, 10, 50, 10, 12]), input([0, 0, 60, 0, 0]))).toBe(11_000);
  });

  it('is not taken from two moments of rest with work between them', () => {
    expect(zeroAfter(mill(), kNm([10, 50, 10]), input([0, 60, 0]))).toBe(0);
  });

  it('is forgotten when another unit is installed', () => {
    const plant = mill().changedAt(2.5, safetyCoupling({ installedAt: 2.5 }));

    expect(zeroAfter(plant, kNm([10, 10, 10]), input([0, 0, 0, 0]))).toBe(0);
  });
});

describe('a trip', () => {
  it('is not shown by a peak that was held, once the load has settled', () => {
    const every = { every: 0.2 };

    expect(mill().when(kNm([60, 101, 70, 65, 62, 0, 0, 0, 0, 0, 0], every)).disengagements).toEqual([]);
  });

  it('is not shown by a side whose encoder is marked bad', () => {
    const sound = [input([60, 60.1, 60, 60.1, 60, 60.1]), output([60, 60.1, 0, 0, 0, 0])];

    expect(mill().when(...sound).disengagements).toHaveLength(1);
    expect(
      mill().when(input([60, 60.1, ...Array(6).fill('bad')]), output([60, 60.1, 50, 40, 30, 20, 10, 0])).disengagements,
    ).toEqual([]);
    expect(
      mill().when(input([60, 60.1, 50, 40, 30, 20, 10, 0]), output([60, 60.1, ...Array(6).fill('bad')])).disengagements,
    ).toEqual([]);
  });

  it('is ended by a torque that is carried, when its switch has gone bad', () => {
    const { disengagements } = mill().when(
      limitSwitch([0, 1, 1, 'bad', 'bad', 'bad', 'bad']),
      kNm([60, 0, 0, 0, 60, 61, 60]),
    );

    expect(spans(disengagements)).toEqual([[1, 4]]);
  });

  it('is a new one if the switch stays on after its job was finished, however soon', () => {
    const { disengagements } = mill()
      .reengagedAt(5.5, 1)
      .when(limitSwitch([0, 1, 1, 1, 1, 1, 1, 1]));

    expect(spans(disengagements)).toEqual([
      [1, 5.5],
      [6, null],
    ]);
  });

  it('does not come back from the fall of torque that showed it, after its job was finished', () => {
    const { disengagements } = mill()
      .reengagedAt(6.5, 2)
      .when(kNm([60, 104, ...Array(12).fill(0)]));

    expect(spans(disengagements)).toEqual([[2, 6.5]]);
  });

  it('is withdrawn when both sides turn together under a switch that stays on', () => {
    const speeds = [0, 0, 0, 20, 40, ...steady(60, 15)];
    const { disengagements, of } = mill().when(limitSwitch(Array(20).fill(1)), input(speeds), output(speeds));

    expect([disengagements, of('sensor-fault').map(({ subject }) => subject)]).toEqual([
      [],
      ['false-switch:disengaged'],
    ]);
  });

  it('is believed again from a switch that has glitched and then behaved', () => {
    const speeds = [...steady(60, 30), 40, 20, ...Array(8).fill(0)];
    const positions = speeds.map((_, second) => second === 5 || second >= 36);

    expect(spans(mill().when(limitSwitch(positions), input(speeds), output(speeds)).disengagements)).toEqual([
      [36, null],
    ]);
  });

  it('is not ended by a rotor that crosses the motor’s speed twice', () => {
    const motor = [60, 60.1, 60, 60.1, 60, 44, 30, 20, 10, 10.1, 10, 10.1, 10, 10.1, 10, 20, 28, 40, 50];
    const rotor = [60, 60.1, 50, 48, 46, 44, 42.5, 41, 39.5, 38, 36.5, 35, 33.5, 32, 30.5, 29, 28, 27, 26];

    expect(mill().when(input(motor), output(rotor)).disengagements).toMatchObject([{ reengagedAt: null }]);
  });
});

it('keeps every sentinel of a long run of them doubted, also past the first hundred', () => {
  const { doubts, of } = mill({ size: '3.5-20', setpointNm: 8000 }).when(
    torque(
      steady(5000, 102)
        .flatMap((sound) => [sound, 32_767])
        .slice(0, -1),
    ),
  );

  expect([doubts.length, of('sensor-fault').length]).toEqual([101, 2]);
});

it('says what slow torque alone cannot tell, until a switch is read', () => {
  const { timeline } = mill();
  const gapsAfter = (...rows) =>
    RULES.gaps(evaluate(timeline, initialState(), readingsOf(rows.flat())).state, timeline.versions[0].equipment);

  expect(gapsAfter(kNm([50, 51]))).toEqual(['slow-torque']);
  expect(gapsAfter(kNm([50, 51]), limitSwitch([0]))).toEqual([]);
});

it('leaves the readings themselves whole when values are voided', () => {
  const readings = readingsOf(torque([1, 2]));
  withoutVoided(readings, [{ signal: 'torqueNm', from: micros(0), to: micros(1) }]);

  expect(readings).toEqual(readingsOf(torque([1, 2])));
});

describe('a wear indicator', () => {
  const DAY_S = 86_400;
  const daily = (...mm) => signal('wearMm', mm, { every: DAY_S });
  /** Its limit is 8 mm. */
  const hoist = () => given(drumCoupling({ loadDirections: 1 }));
  const usual = [3, 3.1, 3, 3.1, 3, 3.1, 3, 3.1];

  it('does not add single low readings up to a fall', () => {
    expect(
      hoist()
        .when(daily(...usual, 1, 3, 1, 3.1, 1, 3))
        .of('sensor-fault'),
    ).toEqual([]);
    expect(
      hoist()
        .when(daily(...usual, 1, 1, 1))
        .of('sensor-fault'),
    ).toHaveLength(1);
  });

  it('doubts a wild value once, however many sound ones follow', () => {
    const { doubts, of } = hoist().when(daily(...usual, 12, ...usual));

    expect([doubts, of('wear')]).toEqual([[['wearMm', 8 * DAY_S, 8 * DAY_S]], []]);
  });

  it('keeps the job of a jump that the next reading confirmed, when lower ones follow', () => {
    const { doubts, jobs } = hoist().when(daily(...usual, 9, 9.1, 8.4, 8.3, 8.4, 8.3, 8.4));

    expect([doubts, jobs]).toEqual([[], ['replace']]);
  });

  it('is no longer doubtful once a fitter reads it past the limit', () => {
    const { of, jobs } = hoist()
      .byHandAt(9 * DAY_S)
      .when(daily(...usual, 15, 8.5));

    expect([of('wear').map(({ detail }) => detail), jobs]).toEqual([[null], ['replace']]);
  });
});
