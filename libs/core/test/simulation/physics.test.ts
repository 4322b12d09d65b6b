import { series } from '@cw/core/readings/readings';
import { DriveTrain, peakResponse } from '@cw/core/simulation/drive-train';
import { drawMachine, DRIVES } from '@cw/core/simulation/machines';
import { operate } from '@cw/core/simulation/operation';
import { Random } from '@cw/core/simulation/random';
import { simulate } from '@cw/core/simulation/simulate';
import { secondOf } from '@cw/core/simulation/truth';

const FIGURES = {
  ...{ ratedRpm: 60, motorInertiaS: 2, loadInertiaS: 0.5, ringHz: 10, damping: 0.05, rampS: 5, idleLoad: 0 },
  ...{ controlRate: 5, torqueLagS: 0.01, maxMotorTorque: 2, motorFriction: 0.01, collapseS: 0.003, drag: 0 },
};

function atSpeed(figures = {}) {
  const train = new DriveTrain({ ...FIGURES, ...figures });
  train.rampTo(1, 0);
  train.run(5, () => 0);
  return train;
}
const at = ({ motion }, track, second) => motion[track][motion.stepAt(second)];

function operated(drive, seed) {
  const random = new Random(seed);
  const machine = drawMachine(drive, random);
  return { ...operate(machine, random, 2), train: machine.train };
}

const installation = (more) => ({ machine: 'extruder', sensors: [], sampling: '10hz', flaws: [], faults: [], ...more });
const sent = (run, signal) => {
  const { times, values } = series(run.readings, signal);
  return times.map((time, index) => ({ second: secondOf(time), value: values[index] }));
};

describe('the drive train', () => {
  it('accelerates the load through the shaft, and both masses through the motor', () => {
    const train = atSpeed();

    expect(at(train, 'shaftTorque', 4)).toBeCloseTo(0.5 / 5, 2);
    expect(at(train, 'motorTorque', 4)).toBeCloseTo(2.5 / 5 + 0.01, 2);
  });

  it('rings at its natural frequency, and then carries the load at the set speed', () => {
    const train = atSpeed();
    train.run(8, () => 0.4);
    const swing = train.motion.shaftTorque.subarray(10_000, 10_500);
    const crests = [...swing.keys()].filter((ms) => swing[ms] > swing[ms - 1] && swing[ms] >= swing[ms + 1]);

    expect((crests[3] - crests[0]) / 3).toBeCloseTo(100, -0.5);
    expect(at(train, 'shaftTorque', 18)).toBeCloseTo(0.4, 3);
    expect(at(train, 'outputSpeed', 18)).toBeCloseTo(1, 3);
  });

  it('doubles a sudden load, less the share that the load’s own inertia takes', () => {
    expect(peakResponse({ ...FIGURES, damping: 0, controlRate: 0.001 }, () => 1)).toBeCloseTo((2 * 2) / 2.5, 1);
  });

  it('lets a released load run out by its inertia, and counts the slip', () => {
    const train = atSpeed();
    train.releaseTorque = 1;
    train.run(1, () => 3);
    const second = train.releasedAtS!;
    const speed = at(train, 'outputSpeed', second);
    train.run(12, () => 0.05);

    expect(at(train, 'outputSpeed', second + 5)).toBeCloseTo(speed - (5 * 0.05) / 0.5, 1);
    expect(at(train, 'outputSpeed', second + 11)).toBe(0);
    expect(at(train, 'slipTurns', second + 12) - at(train, 'slipTurns', second + 11)).toBeCloseTo(1, 2);
    expect(() => train.reengage()).toThrow('standstill');
  });
});

describe.each(DRIVES)('a %s', (drive) => {
  it.each([1, 2, 3])('releases near its setpoint, loses its torque at once and is re-engaged at rest (%i)', (seed) => {
    const { releases, train } = operated(drive, seed);

    expect(releases.length).toBeGreaterThanOrEqual(2);
    for (const { atS, reengagedAtS } of releases) {
      expect(Math.abs(Math.abs(at(train, 'shaftTorque', atS)) - 1)).toBeLessThanOrEqual(0.05);
      expect(Math.abs(at(train, 'shaftTorque', atS + 0.012))).toBeLessThan(0.05);
      expect(Math.abs(at(train, 'inputSpeed', atS + 1))).toBeGreaterThan(0.6);
      expect([at(train, 'inputSpeed', reengagedAtS), at(train, 'outputSpeed', reengagedAtS)]).toEqual([0, 0]);
    }
  });
});

it('stops a jammed load at once, while a heavy rotor outruns its braking motor', () => {
  const jammed = operated('shredder', 1);
  const { releases, train } = operated('heavy-rotor', 1);
  const { atS, stoodAtS } = releases[0];

  expect(at(jammed.train, 'outputSpeed', jammed.releases[0].atS + 0.7)).toBe(0);
  expect(stoodAtS - atS).toBeGreaterThan(18);
  expect(at(train, 'outputSpeed', atS + 1.4)).toBeLessThan(at(train, 'inputSpeed', atS + 1.4));
  expect(at(train, 'outputSpeed', stoodAtS - 2)).toBeGreaterThan(at(train, 'inputSpeed', stoodAtS - 2));
});

describe('the sensors', () => {
  it('watch the same events for one seed, and other events for another', () => {
    const releases = (sensors, seed) => simulate(installation({ sensors }), seed).truth.trips.map(({ atS }) => atS);

    expect(releases(['shaft-torque'], 4)).toEqual(releases(['latched-switch'], 4));
    expect(releases(['shaft-torque'], 4)).not.toEqual(releases(['shaft-torque'], 5));
  });

  it('repeat a steady value each minute by exception, and never on Sparkplug', () => {
    const switched = (sampling) => simulate(installation({ sensors: ['latched-switch'], sampling }), 1);
    const repeated = sent(switched('exception'), 'disengaged');
    const longestGapS = Math.max(...repeated.slice(1).map(({ second }, index) => second - repeated[index].second));

    expect(sent(switched('sparkplug'), 'disengaged').map(({ value }) => value)).toEqual([0, 1, 0, 1, 0, 1, 0]);
    expect(longestGapS).toBeGreaterThanOrEqual(60);
    expect(longestGapS).toBeLessThanOrEqual(61);
  });

  it('spoil exactly the values that the truth names', () => {
    const sound = sent(simulate(installation({ sensors: ['shaft-torque'] }), 2), 'torqueNm');
    const run = simulate(installation({ sensors: ['shaft-torque'], faults: ['sentinel'] }), 2);
    const named = sound.filter(({ second }) =>
      run.truth.sensorFaults.some(({ fromS, toS }) => second > fromS - 0.01 && second < toS + 0.01),
    );
    const sentinels = sent(run, 'torqueNm').filter(({ value }) => [32767, -32768, 65535, -9999].includes(value));

    expect(named.length).toBeGreaterThan(10);
    expect(sentinels.map(({ second }) => second)).toEqual(named.map(({ second }) => second));
  });

  it.each([
    [['latched-switch'], '1hz', [], ['switch']],
    [['latched-switch'], '1hz', ['dead-switch'], []],
    [['input-speed', 'output-speed'], '10hz', [], ['speeds']],
    [['input-speed', 'output-speed', 'latched-switch'], '10hz', ['dead-switch'], []],
    [['shaft-torque'], '100hz', [], ['torque']],
    [['motor-torque', 'input-speed'], '100hz', [], []],
  ])('%j at %s with the faults %j show a blockage by %j', (sensors, sampling, faults, shownBy) => {
    expect(simulate(installation({ sensors, sampling, faults }), 3, 1).truth.trips).toMatchObject([{ shownBy }]);
  });
});
