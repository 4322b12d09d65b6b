import {
  clutch,
  drumCoupling,
  elements,
  gearCoupling,
  given,
  safetyCoupling,
  signal,
  torque,
} from '../support/history';

describe('an alert', () => {
  it('is one episode while the value alternates around its threshold, and keeps the worst', () => {
    const alerts = given(safetyCoupling())
      .when(torque([89_900, 90_100, 89_900, -101_000, 89_900, 90_100], { every: 60 }))
      .of('overload');
    expect(alerts).toMatchObject([
      { kind: 'overload', severity: 'critical', raisedAt: 60, value: 101_000, limit: 100_000 },
    ]);
  });

  it('follows overrides of limits and of our defaults', () => {
    const limits = { overloadWarningPercent: 50, clearAfterS: 1, maxTorqueNm: 55_000 };
    const { alerts } = given(safetyCoupling({ limits })).when(torque([56_000, 30_000, 30_000]));
    expect(alerts).toMatchObject([
      { kind: 'overload', clearedAt: 1 },
      { kind: 'overtorque', clearedAt: 1 },
    ]);
  });

  it('is never raised where the maker gives the limit on request', () => {
    expect(given(gearCoupling({ type: 'GLXz' })).when({ t: 0, speedRpm: 99_000 }).alerts).toEqual([]);
  });
});

describe('configurations', () => {
  it('judge each reading by the version in force at its time', () => {
    const history = given(safetyCoupling())
      .changedAt(20, safetyCoupling({ setpointNm: 60_000 }))
      .when(torque([61_000, 61_000, 61_000], { every: 10 }));
    expect(history.alerts).toMatchObject([{ kind: 'overload', raisedAt: 20, limit: 60_000 }]);
  });

  it('store and do not judge readings from before installation', () => {
    const history = given(drumCoupling({ installedAt: 2 })).when(signal('wearMm', [7, 7, 0.1]));
    expect(history).toMatchObject({ readings: 3, alerts: [] });
  });

  it('end an alert whose check they switch off', () => {
    const history = given(gearCoupling())
      .changedAt(5, gearCoupling({ limits: { maxSpeedRpm: null } }))
      .when(signal('speedRpm', [3000, 3000], { every: 10 }));
    expect(history.alerts).toMatchObject([{ kind: 'overspeed', clearedAt: 5 }]);
  });
});

describe('torque from power', () => {
  it('uses the speed that was last read', () => {
    const { alerts } = given(safetyCoupling()).when({ t: 0, speedRpm: -95.5 }, { t: 1, powerKw: 1000 });
    expect(alerts).toMatchObject([{ kind: 'overload', severity: 'critical', value: 100_000, raisedAt: 1 }]);
  });

  it('yields to measured torque, and needs 1 rpm', () => {
    expect(given(safetyCoupling()).when({ t: 0, speedRpm: 10, powerKw: 1000, torqueNm: 5 }).alerts).toEqual([]);
    expect(given(safetyCoupling()).when({ t: 0, speedRpm: 0.99, powerKw: 10 }).alerts).toEqual([]);
    expect(given(safetyCoupling()).when({ t: 0, speedRpm: 1, powerKw: 10 }).alerts).toMatchObject([{ value: 95_500 }]);
  });
});

describe.each([1, -1])('sustained overload of an LX 3.5 in direction %d', (direction) => {
  const after = (...rows) =>
    given(gearCoupling()).when(rows.map(([t, torqueNm]) => ({ t, torqueNm: direction * torqueNm }))).alerts;

  it('takes torque above 81000 Nm for a full minute', () => {
    expect(after([0, 80_999], [60, 80_999])).toEqual([]);
    expect(after([0, 81_000], [60, 81_000])).toEqual([]);
    expect(after([0, 81_001], [59.999, 81_001])).toEqual([]);
    expect(after([0, 90_000], [60, 81_001])).toMatchObject([
      { kind: 'sustained-overload', severity: 'warning', raisedAt: 60, value: 90_000 },
    ]);
  });

  it('is dated when the minute was full, and starts again after a dip', () => {
    expect(after([0, 82_000], [600, 82_000])).toMatchObject([{ raisedAt: 60 }]);
    expect(after([0, 82_000], [30, 80_000], [31, 82_000], [90, 82_000])).toEqual([]);
  });

  it('is proved by a reading of another signal, and clears like the others', () => {
    expect(
      given(gearCoupling()).when({ t: 0, torqueNm: direction * 82_000 }, { t: 61, speedRpm: 5 }).alerts,
    ).toMatchObject([{ raisedAt: 60 }]);
    expect(after([0, 82_000], [60, 82_000], [70, 76_949], [80, 76_949])).toMatchObject([{ clearedAt: 70 }]);
    expect(after([0, 82_000], [60, 82_000], [70, 76_950], [80, 76_950])).toMatchObject([{ clearedAt: null }]);
  });
});

describe('misalignment', () => {
  it('adds the radial and angular shares of a gear coupling', () => {
    const { alerts } = given(gearCoupling()).when({ t: 0, radialMm: 0.798 }, { t: 1, angularDeg: 0.3 });
    expect(alerts).toMatchObject([{ kind: 'misalignment', severity: 'warning', value: 100, raisedAt: 1 }]);
  });

  it.each([
    [0.15, 'warning'],
    [0.16, 'critical'],
  ])('adds all three shares of a type 435: radial %d mm is %s', (radialMm, severity) => {
    expect(given(clutch()).when({ t: 0, axialMm: 0.4, angularDeg: 0.024, radialMm }).alerts).toMatchObject([
      { kind: 'misalignment', severity },
    ]);
  });

  it.each([
    [0.5, 2100],
    [0.6, 1722],
    [-0.75, 1155],
    [0.9, 1155],
  ])('at %d° leaves an LX 3.5 %d rpm', (angularDeg, speedRpm) => {
    expect(given(gearCoupling()).when({ t: 0, angularDeg, speedRpm }).of('overspeed')).toEqual([]);
    const history = given(gearCoupling()).when({ t: 0, speedRpm: speedRpm + 1 }, { t: 1, angularDeg });
    expect(history.of('overspeed')).toMatchObject([{ limit: speedRpm }]);
  });

  it('allows an S-NX axial travel in one direction only', () => {
    const travel = (axialMm) =>
      given({ type: 'S-NX', size: '230', brakeDiscMm: 560 })
        .when({ t: 0, axialMm })
        .alerts.map((alert) => alert.severity);
    expect([-0.01, 0, 2.79, 2.8, 3.5, 3.51].map(travel)).toEqual([
      ['critical'],
      [],
      [],
      ['warning'],
      ['warning'],
      ['critical'],
    ]);
  });
});

describe('wear', () => {
  it('of 4.01 mm is nothing with one load direction', () => {
    expect(given(drumCoupling({ loadDirections: 1 })).when(signal('wearMm', [4.01])).alerts).toEqual([]);
  });

  it('does not heal', () => {
    expect(given(drumCoupling()).when(signal('wearMm', [3.1, 2.2, 2.2], { every: 600 })).alerts).toMatchObject([
      { kind: 'wear', clearedAt: null },
    ]);
  });

  it('clears with the replacement, even before the next reading, and the new unit starts clean', () => {
    const replaced = given(drumCoupling()).replacedAt(100);
    expect(replaced.when(signal('wearMm', [4.5])).alerts).toMatchObject([{ severity: 'critical', clearedAt: 100 }]);
    expect(replaced.when(signal('wearMm', [4.5, 0, 3], { every: 100 })).alerts).toMatchObject([
      { kind: 'wear', clearedAt: 100 },
      { kind: 'wear', severity: 'warning', raisedAt: 200, value: 3 },
    ]);
  });

  it('is not raised by a voided reading', () => {
    expect(
      given(drumCoupling())
        .voided('wearMm', 1, 1)
        .when(signal('wearMm', [2, 41, 2.1])),
    ).toMatchObject({ alerts: [], readings: 2 });
  });
});

describe('a sensor fault', () => {
  it('is wear that stays more than 1 mm lower for three readings, until it is back', () => {
    const after = (...values) => given(drumCoupling({ loadDirections: 1 })).when(signal('wearMm', values)).alerts;
    expect(after(2.2, 1.21, 1.21, 1.21)).toEqual([]);
    expect(after(2.2, 1.2, 1.2, 1.2)).toEqual([]);
    expect(after(2.2, -2.2, -2.2, -2.2)).toEqual([]);
    expect(after(2.2, 1.19, 1.19, 1.19)).toMatchObject([
      { kind: 'sensor-fault', severity: 'warning', value: 1.01, clearedAt: null },
    ]);
    expect(after(-2.2, -2.2, -1, -1, -1, -2.2)).toMatchObject([{ raisedAt: 2, clearedAt: 5 }]);
  });

  it("is a value marked bad, until that signal's next good one", () => {
    const history = given(safetyCoupling()).when(
      torque([1000, 'bad', 'bad']),
      { t: 3, speedRpm: 5 },
      torque([1000], { from: 4 }),
    );
    expect(history).toMatchObject({
      readings: 3,
      alerts: [{ kind: 'sensor-fault', subject: 'torqueNm', raisedAt: 1, clearedAt: 4 }],
    });
  });
});

describe('the gap a1', () => {
  it('may grow by 0.4 mm on size 1, from the first reading or from the baseline', () => {
    expect(given(elements()).when(signal('gapMm', [1.9, 2.299, 2.3])).alerts).toEqual([]);
    expect(given(elements()).when(signal('gapMm', [1.9, 2.301])).alerts).toMatchObject([
      { kind: 'gap-growth', severity: 'warning', value: 0.401 },
    ]);
    expect(given(elements({ gapBaselineMm: 1.5 })).when(signal('gapMm', [1.91])).alerts).toMatchObject([
      { kind: 'gap-growth' },
    ]);
    expect(given(elements()).when(signal('gapMm', [1.9, 1])).alerts).toEqual([]);
  });
});

describe.each([
  [100, 1],
  [-30, -1],
])('temperature of a type 435 at %d °C', (limit, outwards) => {
  const after = (...offsets) =>
    given(clutch()).when(
      signal(
        'temperatureC',
        offsets.map((offset) => limit + outwards * offset),
        { every: 10 },
      ),
    ).alerts;

  it('is critical only beyond it', () => {
    expect(after(-0.01, 0)).toEqual([]);
    expect(after(0.01, 5, 1)).toMatchObject([
      { kind: 'temperature', severity: 'critical', value: limit + outwards * 5, limit },
    ]);
  });

  it('clears 2 K inside it', () => {
    expect(after(1, -1.9, -1.9)).toMatchObject([{ clearedAt: null }]);
    expect(after(1, -2, -2)).toMatchObject([{ clearedAt: 10 }]);
  });
});

it('counts the time above TKN anew after the limit was switched off and on', () => {
  const history = given(gearCoupling())
    .changedAt(100, gearCoupling({ limits: { nominalTorqueNm: null } }))
    .changedAt(110, gearCoupling())
    .when(torque([85_000, 85_000], { every: 70 }), torque([85_000, 85_000], { from: 120, every: 70 }));

  expect(history.of('sustained-overload')).toMatchObject([
    { raisedAt: 60, clearedAt: 100 },
    { raisedAt: 180, clearedAt: null },
  ]);
});
