import { gearCoupling, given, safetyCoupling, signal, torque } from '../support/history';

const mill = () => given(safetyCoupling());
const limitSwitch = (...rows) => rows.map(([t, disengaged]) => ({ t, disengaged }));

describe.each([1, -1])('by torque, in direction %d', (direction) => {
  const trips = (...rows) =>
    mill().when(rows.map(([t, torqueNm]) => ({ t, torqueNm: direction * torqueNm }))).disengagements;

  it('finds the trip at the first low reading', () => {
    const history = mill().when(torque([60_000, 104_000, 2000, 1500, 1000].map((value) => direction * value)));
    expect(history.disengagements).toMatchObject([
      { at: 2, evidence: 'torque', peak: 104_000, setpoint: 100_000, reengagedAt: null },
    ]);
    expect(history.alerts).toMatchObject([
      { kind: 'overload', severity: 'critical' },
      { kind: 'trip', severity: 'critical', raisedAt: 2, clearedAt: null },
    ]);
  });

  it('does not take a billet leaving the stand for a trip', () => {
    const history = mill().when(torque([60_000, 95_000, 2000, 1500, 1000].map((value) => direction * value)));
    expect(history).toMatchObject({ alerts: [{ kind: 'overload', severity: 'warning' }], disengagements: [] });
  });

  it('does not take a drive reversing through zero for a trip', () => {
    expect(trips([0, 104_000], [0.2, 5000], [0.4, -5000], [0.6, -60_000], [5, -60_000])).toEqual([]);
  });

  it('needs the setpoint reached, 10 % or less, and half a second', () => {
    expect(trips([0, 99_999], [1, 0], [2, 0])).toEqual([]);
    expect(trips([0, 100_000], [1, 10_001], [2, 10_001])).toEqual([]);
    expect(trips([0, 100_000], [1, 10_000], [1.499, 10_000])).toEqual([]);
    expect(trips([0, 100_000], [1, 10_000], [1.5, 10_000])).toMatchObject([{ at: 1 }]);
  });

  it('needs the fall within 2 s, or in the very next reading', () => {
    expect(trips([0, 104_000], [1, 50_000], [2, 0], [3, 0])).toMatchObject([{ at: 2, peak: 104_000 }]);
    expect(trips([0, 104_000], [1, 50_000], [2.001, 0], [3, 0])).toEqual([]);
    expect(trips([0, 104_000], [600, 0], [1200, 0])).toMatchObject([{ at: 600, peak: 104_000 }]);
  });

  it('ends above 20 % of the setpoint', () => {
    expect(trips([0, 104_000], [1, 0], [2, 0], [9, 20_000], [10, 20_001])).toMatchObject([{ at: 1, reengagedAt: 10 }]);
  });

  it('is proved by a reading of any signal, as the torque keeps its value', () => {
    expect(mill().when(torque([direction * 104_000, 0]), { t: 2, speedRpm: 50 }).disengagements).toMatchObject([
      { at: 1 },
    ]);
  });
});

describe.each([1, -1])('by speed, in direction %d', (direction) => {
  const speeds = (...rows) =>
    rows.map(([t, input, output]) => ({ t, speedRpm: direction * input, outputSpeedRpm: direction * output }));
  const trips = (...rows) => mill().when(speeds(...rows)).disengagements;

  it('needs more than 10 % and more than 2 rpm of slip, for half a second', () => {
    expect(trips([0, 100, 90], [1, 100, 90])).toEqual([]);
    expect(trips([0, 10, 8], [1, 10, 8])).toEqual([]);
    expect(trips([0, 100, 89.9], [0.499, 100, 89.9], [0.6, 100, 100])).toEqual([]);
    expect(trips([0, 100, 89.9], [0.5, 100, 89.9])).toMatchObject([{ at: 0, evidence: 'speed', peak: null }]);
    expect(trips([0, 10, 7.9], [0.5, 10, 7.9])).toHaveLength(1);
  });

  it('cannot trip on a stale speed', () => {
    const rows = signal('speedRpm', [direction * 50, direction * 60, direction * 70], { from: 1 });
    expect(mill().when(speeds([0, 10, 10]), rows).disengagements).toEqual([]);
  });

  it('ends when both turn alike, and not when both stand still', () => {
    expect(trips([0, 50, 0], [1, 50, 0], [5, 0, 0], [9, 2, 2], [60, 2, 2])).toMatchObject([{ reengagedAt: null }]);
    expect(trips([0, 50, 0], [1, 50, 0], [70, 20, 20], [70.5, 30, 30])).toMatchObject([{ reengagedAt: 70 }]);
  });

  it('outranks torque', () => {
    expect(mill().when(speeds([0, 50, 50]), torque([104_000, 0, 0, 0])).disengagements).toEqual([]);
  });
});

describe('by the switch', () => {
  it('is outvoted by speed and torque together', () => {
    const slipping = [0, 1, 2].map((t) => ({ t, speedRpm: 50, outputSpeedRpm: 0 }));
    expect(mill().when(limitSwitch([0, false]), slipping, torque([104_000, 0, 0])).disengagements).toHaveLength(1);
  });

  it('takes the peak from the last five seconds and the last reading before', () => {
    const peak = (...rows) => mill().when(...rows, limitSwitch([0, false], [20, true])).disengagements[0].peak;
    expect(peak(torque([99_000, 80_000, 50_000], { from: 14 }))).toBe(80_000);
    expect(peak(torque([99_000, 70_000]))).toBe(70_000);
    expect(peak(torque([50_000, -104_000, 120_000], { from: 19 }))).toBe(104_000);
  });

  it('counts a bounce as the same disengagement, and a later trip as another', () => {
    expect(mill().when(limitSwitch([0, true], [1, false], [3, true], [9, false])).disengagements).toMatchObject([
      { at: 0, reengagedAt: 9 },
    ]);
    expect(
      mill()
        .when(limitSwitch([0, true], [1, false], [3.001, true]))
        .of('trip'),
    ).toMatchObject([{ clearedAt: 1 }, { raisedAt: 3.001 }]);
  });

  it('ends a disengagement that torque had found', () => {
    const history = mill().when(torque([104_000, 0, 0]), limitSwitch([3, true], [9, false]));
    expect(history.disengagements).toMatchObject([{ at: 1, evidence: 'torque', reengagedAt: 9 }]);
  });

  it('means nothing on a coupling that cannot trip', () => {
    expect(given(gearCoupling()).when(limitSwitch([0, true])).disengagements).toEqual([]);
  });
});

describe('a finished re-engage job', () => {
  it('ends the disengagement that the readings have not ended', () => {
    expect(
      mill()
        .reengagedAt(50, 1)
        .when(torque([104_000, 0, 0, 0]))
        .of('trip'),
    ).toMatchObject([{ clearedAt: 50 }]);
  });

  it('does not end a later one that the fitter did not know of', () => {
    const history = mill()
      .reengagedAt(50, 0)
      .when(limitSwitch([0, true], [10, false], [20, true]));
    expect(history.disengagements).toMatchObject([{ reengagedAt: 10 }, { at: 20, reengagedAt: null }]);
  });

  it('does not hide a switch that goes on showing the coupling open', () => {
    const history = mill()
      .reengagedAt(50, 0)
      .when(limitSwitch([0, true], [60, true]));
    expect(history.disengagements).toMatchObject([{ reengagedAt: 50 }, { at: 60, reengagedAt: null }]);
  });
});

describe.each([1, -1])('an early release in direction %d', (direction) => {
  const released = (peakNm, hertz, ...more) =>
    mill()
      .when(
        limitSwitch([0, false], [3, true], ...more),
        torque(
          Array.from({ length: 3 * hertz }, (_, row) => direction * (peakNm - (3 * hertz - 1 - row))),
          { every: 1 / hertz },
        ),
      )
      .of('early-release');

  it('is a peak under 80 % of the setpoint', () => {
    expect(released(79_999, 1000)).toMatchObject([{ severity: 'warning', raisedAt: 3, value: 79_999, limit: 80_000 }]);
    expect(released(80_000, 1000)).toEqual([]);
    expect(released(80_001, 1000)).toEqual([]);
  });

  it('is judged only at 100 Hz or faster', () => {
    expect(released(50_000, 100)).toHaveLength(1);
    expect(released(50_000, 99)).toEqual([]);
    expect(released(50_000, 1)).toEqual([]);
  });

  it('clears with the trip', () => {
    expect(released(50_000, 100, [30, false])).toMatchObject([{ clearedAt: 30 }]);
  });
});

it('trips linear elements on force', () => {
  const history = given({ type: 'SE-L', size: '20', setpointN: 30_000 }).when(signal('forceN', [-31_000, 100, 100]));
  expect(history.disengagements).toMatchObject([{ at: 1, linear: true, peak: 31_000, setpoint: 30_000 }]);
});
