import { alertMessage, alertSignal } from '@cw/core/rules/wording';
import { drumCoupling, gearCoupling, given, safetyCoupling, signal } from '../support/history';

/** Torque is in kNm against a setpoint of 100, and values are 1 s apart unless a rate is given. */
const mill = (more?) => given(safetyCoupling(more));
const kNm = (values, timing?) =>
  signal(
    'torqueNm',
    values.map((value) => 1000 * value),
    timing,
  );
const input = (values, timing?) => signal('speedRpm', values, timing);
const output = (values, timing?) => signal('outputSpeedRpm', values, timing);
const limitSwitch = (values, timing?) => signal('disengaged', values, timing);
const times = (count, value) => Array(count).fill(value);
/** Simulated noise: it turns at every reading, and no two neighbours are alike. */
const noisy = (count, value, noise = 0.2) =>
  times(count, value).map((mean, row) => mean + noise * (row % 2 ? 1 : -1) * (1 + (row % 3) / 3));
const AT_100_HZ = { every: 0.01 };
const DAY_S = 86_400;

const faults = (history) => history.of('sensor-fault').map(alertSignal);
const kinds = (history) => history.alerts.map(({ kind }) => kind);
const OPEN = [{ reengagedAt: null }];

describe('torque alone', () => {
  it('at 100 Hz shows a release just under the setpoint', () => {
    const { disengagements } = mill().when(kNm([60, 80, 97, ...times(60, 0)], AT_100_HZ));
    expect(disengagements).toMatchObject([{ at: 0.03, peak: 97_000, evidence: 'torque', certainty: 'confirmed' }]);
    expect(disengagements[0].explanation).toMatch(/^The torque collapsed/);
  });

  it('at 100 Hz does not take a bite past the setpoint, and the billet leaving, for a trip', () => {
    const history = mill().when(kNm([3, 60, 101, ...times(120, 63), 53, 43, 33, 23, 13, ...times(100, 3)], AT_100_HZ));
    expect(history.alerts).toMatchObject([{ kind: 'overload', severity: 'critical' }]);
  });

  it('at 1 Hz says that a trip is only probable', () => {
    const history = mill().when(kNm([60, 104, 0, 0]));
    expect(history.disengagements).toMatchObject([
      { certainty: 'probable', explanation: expect.stringContaining('a load that left') },
    ]);
    expect(alertMessage(history.of('trip')[0])).toContain('probable');
  });

  it('is taken less its zero at standstill', () => {
    const rows = [kNm([12, 12, 72, 112, 12, 12, 12]), input([0, 0, 60, 60, 60, 30, 0])];
    expect(mill().when(...rows).disengagements).toMatchObject([{ at: 4, peak: 100_000, reengagedAt: null }]);
    expect(mill({ limits: { zeroOffsetPercent: 0 } }).when(...rows).disengagements).toEqual([]);
  });

  it('keeps the load that a hoist holds at standstill', () => {
    const hoist = given({ type: 'custom', setpointNm: 100_000, loadDirections: 1 });
    expect(hoist.when(kNm([12, 12, 12, 101]), input([0, 0, 0, 60])).alerts).toMatchObject([
      { severity: 'critical', value: 101_000 },
    ]);
  });

  it('of 50, 121, 60 at 1 Hz has failed to release', () => {
    expect(mill().when(kNm([50, 121, 60])).jobs).toEqual(['release-check']);
  });

  it('from the motor shows no failure to release, and no critical overload', () => {
    const history = mill({ torqueSensor: 'motor' }).when(kNm([3, 120, 170, 3, 3]), input([0, 20, 45, 60, 60]));
    expect(history.of('overload')).toMatchObject([{ severity: 'warning' }]);
    expect(history).toMatchObject({ jobs: [], disengagements: [] });
  });
});

describe('the two speeds', () => {
  it('keep a trip open while a rotor that runs out crosses the braking motor', () => {
    const history = mill().when(input([60, 60, 60, 50, 46, 42, 30, 15]), output([60, 52, 50, 48, 46, 44, 42, 40]));
    expect(history.disengagements).toMatchObject([{ at: 1, reengagedAt: null, certainty: 'confirmed' }]);
  });

  it('end it when both have stood and turn again', () => {
    const history = mill().when(input([60, 60, 60, 0, 0, 20, 40]), output([60, 0, 0, 0, 0, 20, 40]));
    expect(history.disengagements).toMatchObject([{ at: 1, reengagedAt: 5 }]);
  });

  it.each([1, 2])('need not read an output of 0 again, with the input going on from second %d', (from) => {
    const history = mill().when(input([60]), output([60, 0]), input([62, 30, 0], { from }));
    expect(history.disengagements).toMatchObject(OPEN);
  });

  it.each([0, 0.5])('show no trip on a ramp whose output is read later, and dated %d s later', (from) => {
    expect(mill().when(input([60, 45, 30, 15, 0, 0]), output([52.5, 37.5, 22.5, 7.5, 0, 0], { from })).alerts).toEqual(
      [],
    );
  });

  it('show a trip when the output falls ahead of a falling input', () => {
    expect(mill().when(input([90, 90, 70, 0]), output([90, 60, 20, 0])).disengagements).toMatchObject([{ at: 1 }]);
  });

  it.each([0, 0.5])('show none in one reading of 0, %d s after the input', (from) => {
    expect(mill().when(input([90, 90, 90, 90, 90]), output([90, 90, 90, 0, 90], { from })).alerts).toEqual([]);
  });

  it('are a sensor fault where they slip while torque is carried', () => {
    const history = mill().when(kNm(times(4, 60)), input(times(4, 60)), output([60, 0, 0, 60]));
    expect(history.alerts).toMatchObject([{ kind: 'sensor-fault', raisedAt: 1, clearedAt: 3 }]);
    expect(faults(history)).toEqual(['outputSpeedRpm']);
    expect(history.doubts).toEqual([['outputSpeedRpm', 1, 3]]);
  });

  it('keep a trip open when the encoder of a rotor that runs out fails for a while', () => {
    const history = mill().when(
      input([60, 60, 60, 60, 50, 44, 42, 40, 20, 0]),
      output([60, 50, 48, 0, 0, 44, 42, 40, 38, 36]),
    );
    expect(history.disengagements).toMatchObject(OPEN);
  });

  it('show a jam at a crawl, soon after full speed', () => {
    const slowing = [1000, 1000, 700, 400, 100, ...times(5, 40)];
    expect(
      mill().when(input([...slowing, ...times(5, 40)]), output([...slowing, ...times(5, 0)])).disengagements,
    ).toMatchObject(OPEN);
  });

  it('prove nothing with a frozen output', () => {
    const history = mill().when(input([60, 60, 45, 30, 15, ...times(6, 0)]), output(times(11, 60)));
    expect(kinds(history)).toEqual(['sensor-fault']);
  });
});

describe('a live link', () => {
  it.each([
    ['torque', kNm([50, 104, 0]), 2],
    ['the output', [...input([60]), ...output([60, 48, 20, 0])], 1],
  ])('confirms that %s has stayed away, within 3 s', (_, rows, at) => {
    expect(mill().thenPause(false).when(rows).disengagements).toEqual([]);
    const plant = mill().thenPause(true);
    const history = plant.when(rows);
    expect(history.disengagements).toMatchObject([{ at, reengagedAt: null }]);
    expect(history.confirmedAt - rows.at(-1).t).toBeLessThan(2);
    // A replay has the confirmation in its timeline.
    expect(plant.when(rows, { t: 500, temperatureC: 20 }).disengagements).toMatchObject([{ at }]);
  });

  it('confirms nothing for a time into which late readings have fallen', () => {
    const plant = mill().thenPause(true);
    plant.when(kNm([50, 104, 0]));
    expect(
      plant.thenPause(false).when(kNm([50, 104, 0]), kNm([60, 104, 0], { from: 2.2, every: 0.3 })).disengagements,
    ).toEqual([]);
  });

  it('confirms a trip that follows a re-engagement at once', () => {
    const { disengagements } = mill()
      .thenPause(true)
      .when(kNm([104, 0, 0]), kNm([50, 104, 0], { from: 100 }));
    expect(disengagements.at(-1)).toMatchObject({ reengagedAt: null });
  });

  it('is not needed where the next reading comes long after', () => {
    expect(mill().when(kNm([50, 104, 0]), kNm([50], { from: 300 })).disengagements).toMatchObject([
      { at: 2, reengagedAt: 300 },
    ]);
  });
});

describe('the limit switch', () => {
  it('is outvoted when it misses a trip that torque and speeds show', () => {
    const history = mill().when(
      limitSwitch(times(5, false)),
      kNm([60, 104, 0, 0, 0]),
      input(times(5, 60)),
      output([60, 60, 0, 0, 0]),
    );
    expect(history.disengagements).toMatchObject([{ at: 2, reengagedAt: null, certainty: 'confirmed' }]);
    expect(faults(history)).toEqual(['disengaged']);
  });

  it.each([1, 5])('is outvoted when it is on beside carried torque and equal speeds, for %d readings', (count) => {
    const history = mill().when(
      limitSwitch(times(count, true)),
      kNm(times(count, 60)),
      input(times(count, 60)),
      output(times(count, 60)),
    );
    expect(kinds(history)).toEqual(['sensor-fault']);
    expect(faults(history)).toEqual(['disengaged']);
  });

  it('gives one open trip when it pulses, which carried torque ends', () => {
    const rows = [limitSwitch([0, 1, 0, 0, 0, 1, 0, 0]), kNm([60, ...times(7, 0)]), input(times(8, 15))];
    expect(mill().when(...rows).disengagements).toMatchObject([{ at: 1, reengagedAt: null }]);
    expect(mill().when(...rows, kNm([50], { from: 90 })).disengagements).toMatchObject([{ at: 1, reengagedAt: 90 }]);
  });

  it('is a trip at once with nothing against it, and stands against slow torque', () => {
    expect(mill().when(limitSwitch([false, true])).disengagements).toMatchObject([{ at: 1, certainty: 'confirmed' }]);
    expect(mill().when(limitSwitch([false, true, true, true]), kNm(times(4, 60))).disengagements).toMatchObject(OPEN);
    expect(mill().when(kNm([60]), input([60]), output([60]), limitSwitch([false, true])).disengagements).toMatchObject(
      OPEN,
    );
  });

  it('glitches without a trip beside fast torque', () => {
    const history = mill().when(kNm(noisy(200, 60), AT_100_HZ), limitSwitch(times(200, 0).with(100, 1), AT_100_HZ));
    expect(history.alerts).toMatchObject([{ kind: 'sensor-fault', raisedAt: 1, clearedAt: expect.any(Number) }]);
  });

  it('ends a trip when it goes off once, beside a stream of carried torque', () => {
    const stream = [kNm(noisy(300, 60), AT_100_HZ), input(times(300, 48), AT_100_HZ)];
    expect(mill().when(...stream, limitSwitch([1, 0], { from: 1.005, every: 0.2 })).disengagements).toMatchObject([
      { at: 1.005, reengagedAt: 1.205 },
    ]);
  });

  it('is all there is to go by when torque and speed were last read long ago', () => {
    const history = mill().when(kNm([0]), input([60]), limitSwitch([1, 0], { from: 1000 }));
    expect(history.disengagements).toMatchObject([{ at: 1000, reengagedAt: 1001 }]);
  });

  it('and a rotor that slows down outvote a torque that has frozen', () => {
    const rows = [kNm(times(10, 50)), input(times(10, 100)), output([100, 100, 99, 96, 92, 88, 85, 82, 79, 76])];
    expect(mill().when(...rows, limitSwitch([0, 0, ...times(8, 1)])).disengagements).toMatchObject(OPEN);
  });

  it('gives a long pulse on a drive that creeps', () => {
    const history = mill().when(
      input(times(10, 1)),
      kNm([60, ...times(9, 0)]),
      limitSwitch([0, ...times(6, 1), 0, 0, 0]),
    );
    expect(history.disengagements).toMatchObject(OPEN);
  });

  it('ends a trip when it goes off after a bounce', () => {
    const bouncing = [limitSwitch([1, 0, 1], { from: 1, every: 0.01 }), limitSwitch([0], { from: 600 })];
    expect(mill().when(kNm([60, 0]), ...bouncing).disengagements).toMatchObject([{ at: 1, reengagedAt: 600 }]);
  });

  it('ends a trip when it goes off at standstill', () => {
    const rows = [kNm([60, ...times(9, 0)]), input([60, 60, 30, ...times(7, 0)]), limitSwitch([0, ...times(8, 1), 0])];
    expect(
      mill()
        .thenPause(false)
        .when(...rows).disengagements,
    ).toMatchObject([{ at: 1, reengagedAt: 9 }]);
  });
});

describe('an early release', () => {
  const opens = (values, every) =>
    mill().when(kNm(values, { every }), limitSwitch([false, true], { every: values.length * every }));

  it('is a smooth rise to 60 at 200 Hz, then the switch', () => {
    expect(
      kinds(
        opens(
          Array.from({ length: 201 }, (_, row) => 20 + row / 5),
          0.005,
        ),
      ),
    ).toEqual(['trip', 'early-release']);
  });

  it.each([
    ['rose steeply', [...times(200, 20), 45, 72]],
    ['never moved', times(200, 50)],
    ['froze', [...noisy(100, 50), ...times(30, 50)]],
  ])('is not known where the torque %s', (_, values) => {
    expect(kinds(opens(values, 0.01))).toEqual(['trip']);
  });
});

describe('a value that cannot be real', () => {
  const small = () => given({ type: 'custom', setpointNm: 8000, limits: { maxTorqueNm: 12_000 } });

  it.each([32_767, -32_768, 65_535, -9999])('is a jump to %d, however long it lasts', (sentinel) => {
    const history = small().when(signal('torqueNm', [5000, sentinel, sentinel, 5000]));
    expect(kinds(history)).toEqual(['sensor-fault']);
    expect(history.doubts).toEqual([['torqueNm', 1, 3]]);
  });

  it('is not a torque that climbs into the ceiling of its register', () => {
    const history = given({ type: 'custom', setpointNm: 30_000 }).when(
      signal('torqueNm', [27_895, 32_767, 32_767, 22_955]),
    );
    expect(history.alerts).toMatchObject([{ kind: 'overload', severity: 'critical', value: 32_767 }]);
  });

  it('is one sample at 100 Hz far from two neighbours that agree, and never raises anything else meanwhile', () => {
    const values = [3, 200, ...times(60, 3)];
    expect(mill().when(kNm(values.slice(0, 2), AT_100_HZ)).alerts).toEqual([]);
    const history = mill().when(kNm(values, AT_100_HZ));
    expect(kinds(history)).toEqual(['sensor-fault']);
    expect(history.doubts).toEqual([['torqueNm', 0.01, 0.02]]);
  });

  it('is a spike on a ringing shaft, but not a blow after which no load is left', () => {
    expect(kinds(mill().when(kNm([28, 32, 172, 23, 18, 20], AT_100_HZ)))).toEqual(['sensor-fault']);
    expect(mill().when(kNm([30, 36, 120, 17, ...times(60, 1)], AT_100_HZ)).jobs).toEqual([
      'release-check',
      're-engage',
    ]);
  });

  it('is not the last sample of a stream that stops', () => {
    expect(
      mill()
        .thenPause(false)
        .when(kNm([3, 120], AT_100_HZ)).jobs,
    ).toEqual(['release-check']);
  });

  it('lies outside the range that a user has stated, but not on its edge', () => {
    const stated = () => mill({ signalRanges: { torqueNm: { min: -120_000, max: 120_000 } } });
    expect(kinds(stated().when(kNm([50, 121, 50])))).toEqual(['sensor-fault']);
    expect(kinds(stated().when(kNm([50, 120, 50])))).toEqual(['overload', 'failed-to-release']);
  });

  it('is a thousand times too large', () => {
    expect(kinds(mill().when(kNm([60_000])))).toEqual(['sensor-fault']);
  });

  it('is a noisy signal that stands still, but not one that never had noise', () => {
    const history = mill().when(kNm([...noisy(20, 50), ...times(15, 50), ...noisy(15, 50)]));
    expect(history.alerts).toMatchObject([{ subject: 'frozen:torqueNm', raisedAt: 21, clearedAt: 35 }]);
    expect(mill().when(kNm(times(100, 50))).alerts).toEqual([]);
  });

  it('is not a load that leaps to a limit and stays there', () => {
    expect(kinds(given(gearCoupling()).when(kNm([...noisy(40, 50), ...times(70, 85)])))).toEqual([
      'sustained-overload',
    ]);
  });

  it('takes back the overspeed of a spike at 1 Hz', () => {
    expect(kinds(given(gearCoupling()).when(input([1000, 1000, 4000])))).toEqual(['overspeed']);
    expect(kinds(given(gearCoupling()).when(input([1000, 1000, 4000, 1000])))).toEqual(['sensor-fault']);
  });
});

describe('wear', () => {
  const oneWay = () => given(drumCoupling({ loadDirections: 1 }));
  const bothWays = () => given(drumCoupling());
  const wear = (values, every = 1) => signal('wearMm', values, { every });

  it.each([1, DAY_S, 30 * DAY_S])('is not condemned for good by one wild value, %d s from the others', (every) => {
    expect(oneWay().when(wear([3.1, 3.3, 35], every)).jobs).toEqual(['replace']);
    const history = oneWay().when(wear([3.1, 3.3, 35, 3.7, 3.9], every));
    expect(kinds(history)).toEqual(['sensor-fault']);
    expect(history.doubts).toEqual([['wearMm', 2 * every, 2 * every]]);
  });

  it('keeps the warning that it had before a wild value', () => {
    expect(
      oneWay()
        .when(wear([6.1, 6.3, 35, 6.4, 6.4]))
        .of('wear'),
    ).toMatchObject([{ severity: 'warning', raisedAt: 0, criticalAt: null }]);
  });

  it('of 3276.7 mm is a sensor fault from the start, and hides no real wear after it', () => {
    expect(kinds(oneWay().when(wear([3276.7])))).toEqual(['sensor-fault']);
    expect(oneWay().when(wear([3276.7, 8.5])).jobs).toEqual(['replace']);
  });

  it.each([0, 1, 3])('of a true 3.75 mm, read daily with noise, is a warning (from reading %d)', (first) => {
    const noise = [0, 0.3, -0.2, 0.28, -0.3, 0.1, 0.27, -0.1, -0.25, -0.1];
    const values = times(90, 3.75).map((mm, day) => mm + noise[(day + first) % noise.length]);
    expect(bothWays().when(wear(values, DAY_S))).toMatchObject({
      alerts: [{ kind: 'wear', severity: 'warning' }],
      jobs: ['plan-replacement'],
    });
  });

  it('that an indicator shows past the limit again and again is critical', () => {
    expect(bothWays().when(wear([...times(20, 3.7), 4.3, 0.3, 4.4, 4.3], DAY_S)).jobs).toEqual(['replace']);
    expect(bothWays().when(wear([...times(20, 2), 5, 0.3, 0.2, 0.4, -5.1], DAY_S)).jobs).toEqual(['replace']);
  });

  it('that jumps past the limit in a daily series is doubtful, and gets its job with a second reading', () => {
    const history = bothWays().when(wear([...times(20, 2), 5], DAY_S));
    expect(history).toMatchObject({ alerts: [{ severity: 'critical' }], jobs: [] });
    expect(alertMessage(history.alerts[0])).toContain('doubtful');
  });

  it('that jumps and is not read again is raised after a while', () => {
    const values = wear([...times(20, 2), 5]);
    expect(bothWays().when(values).alerts).toEqual([]);
    expect(bothWays().thenPause(false).when(values).alerts).toMatchObject([{ severity: 'critical' }]);
  });

  it.each([4.1, 5.5])('of %d mm by hand counts at once, whatever the indicator says', (mm) => {
    const rows = [wear(times(40, 3), 3600), { t: 72_001, wearMm: mm }];
    expect(
      bothWays()
        .byHandAt(72_001)
        .when(...rows).jobs,
    ).toEqual(['replace']);
    expect(bothWays().when(...rows).jobs).toEqual(['plan-replacement']);
  });

  it('by hand counts at once after another jump, and stands when a spike before it is withdrawn', () => {
    expect(bothWays().when(wear([1, 2.8, 6], 90 * DAY_S)).jobs).toEqual(['replace']);
    const rows = [wear([...times(20, 3.6), 30, 3.6, 3.6], DAY_S), { t: 20.5 * DAY_S, wearMm: 4.1 }];
    expect(
      bothWays()
        .byHandAt(20.5 * DAY_S)
        .when(...rows)
        .of('wear'),
    ).toMatchObject([{ severity: 'critical', value: 4.1 }]);
  });

  it('by hand stands when the indicator spikes later', () => {
    const rows = wear([...times(10, 3), 9, 3, 14, 3, 3], DAY_S);
    expect(
      oneWay()
        .byHandAt(10 * DAY_S)
        .when(rows)
        .of('wear'),
    ).toMatchObject([{ severity: 'critical', value: 9 }]);
  });

  it('shows on a hoist that is seldom read under load', () => {
    expect(bothWays().when(wear(times(3, [...times(13, 0.3), 4.6]).flat(), 60)).jobs).toEqual(['replace']);
  });

  it('counts at once in a first reading, and in one after a long time', () => {
    expect(bothWays().when(wear([4.01])).jobs).toEqual(['replace']);
    expect(bothWays().when(wear([3.5, 3.6, 3.7, 3.8, 3.9, 4.01], 30 * DAY_S)).jobs).toEqual(['replace']);
  });

  it('is no fault where the pointer swings', () => {
    expect(bothWays().when(wear([2, -2, 0.4, 2, 0.3, 0.4, 0.2, -2])).alerts).toEqual([]);
    expect(bothWays().when(wear([4.5, 0.4, 0.3, 0.4])).jobs).toEqual(['replace']);
  });

  it('is a fault where a fall lasts', () => {
    expect(faults(oneWay().when(wear([3, 0.4, 0.4, 0.4])))).toEqual(['wearMm']);
    expect(faults(bothWays().when(wear([2.5, ...times(10, 0.4)], DAY_S)))).toEqual(['wearMm']);
  });
});

describe('misalignment at 10 Hz', () => {
  const radial = (values) => given(gearCoupling()).when(signal('radialMm', values, { every: 0.1 }));

  it('is a sensor fault at most in one reading', () => {
    expect(kinds(radial([0.4, 4, 0.4]))).toEqual(['sensor-fault']);
  });

  it('raises the alert and queues no job for 0.3 s', () => {
    expect(radial([0.4, 1.6, 1.9, 1.6, 0.4])).toMatchObject({
      alerts: [{ kind: 'misalignment', severity: 'critical' }],
      jobs: [],
    });
  });

  it('queues the job when it lasts, or is all that has been read', () => {
    expect(radial([0.4, ...times(12, 1.6)]).jobs).toEqual(['realign']);
    expect(radial([1.6]).jobs).toEqual(['realign']);
    expect(
      given(gearCoupling())
        .thenPause(true)
        .when(signal('radialMm', [0.4, 1.6])).jobs,
    ).toEqual(['realign']);
    expect(
      given(gearCoupling())
        .byHandAt(60)
        .when(signal('radialMm', [0.4, 1.6], { every: 60 })).jobs,
    ).toEqual(['realign']);
  });
});
