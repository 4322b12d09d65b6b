import { alertMessage } from '@cw/core/rules/wording';
import { drumCoupling, given, signal } from '../support/history';
import { fallSilent, faults, times } from '../support/mill';

const DAY_S = 86_400;
/** It warns from 6 mm, and its limit is 8 mm. */
const oneWay = (limits = {}) => drumCoupling({ loadDirections: 1, limits });
const hoist = () => given(oneWay());
const every =
  (seconds) =>
  (...mm) =>
    signal('wearMm', mm.flat(), { every: seconds });
const [daily, hourly, eachMinute] = [every(DAY_S), every(3600), every(60)];
const worn = ({ of }) => of('wear').map(({ severity, value }) => [severity, value]);

describe('a jump', () => {
  const usual = times(10, 3);

  it('is waited on for two and a half readings, and once', () => {
    expect(hoist().thenPause(false).when(eachMinute(usual, 9)).confirmedAt).toBe(600 + 151);
    expect(fallSilent(hoist(), eachMinute(usual, 9))).toMatchObject({
      pauses: 1,
      alerts: [{ detail: { doubtful: true } }],
    });
  });

  it('is raised at once, with no wait, where the next reading is an hour away', () => {
    expect(fallSilent(hoist(), hourly(usual, 9))).toMatchObject({ pauses: 0, alerts: [{ severity: 'critical' }] });
  });

  it('raises nothing when the readings stop after a sound one', () => {
    expect(fallSilent(hoist(), eachMinute(usual, 9, 3)).alerts).toEqual([]);
  });

  it('to under the limit raises nothing alone', () => {
    expect(hoist().when(daily(usual, 7)).alerts).toEqual([]);
  });

  it('stays the level once it is confirmed', () => {
    const history = hoist().when(eachMinute(usual, times(6, 9)));

    expect([history.doubts, history.jobs]).toEqual([[], ['replace']]);
    expect(alertMessage(history.alerts[0])).not.toContain('doubtful');
  });

  it.each([
    ['a little higher', 9, 9.5, 'critical', 9.15],
    ['lower by its noise', 8.2, 7.95, 'critical', 8.075],
    ['lower by more', 9, 7.6, 'warning', 7.75],
    ['far higher', 7, 14, 'warning', 7.15],
    ['far lower, but still a jump', 14, 7, 'warning', 7.15],
  ])('is confirmed by a reading that is %s', (_, first, second, severity, value) => {
    expect(worn(hoist().when(eachMinute(usual, first, second)))).toEqual([[severity, expect.closeTo(value, 2)]]);
  });

  it('that was doubtful becomes a warning when the second reading is under the limit', () => {
    const history = hoist().when(daily(usual, 14, 7));

    expect([worn(history), history.jobs]).toEqual([[['warning', 7.15]], ['plan-replacement']]);
  });

  it('is not confirmed by another wild value after a sound one', () => {
    expect(hoist().when(daily(usual, 9, 3, 30)).jobs).toEqual([]);
  });

  it('is not confirmed by a reading that has come most of the way back', () => {
    expect(hoist().when(eachMinute(times(10, 6.5), 8.1, 6.9)).jobs).toEqual(['plan-replacement']);
  });

  it('stays doubtful when the next reading is only a little above the old level', () => {
    expect(
      hoist()
        .when(daily(usual, 14, 4))
        .of('wear'),
    ).toMatchObject([{ detail: { doubtful: true } }]);
  });

  it('is withdrawn by two readings at the old level, and not by one', () => {
    expect(worn(hoist().when(daily(usual, 12, 3)))).toEqual([['critical', 12]]);
    const history = hoist().when(daily(usual, 12, 3, 3));
    expect([worn(history), faults(history)]).toEqual([[], [['wild-wear:wearMm', 10 * DAY_S, 12 * DAY_S]]]);
  });

  it('leaves a critical alert its job and its value', () => {
    const history = hoist().when(daily(times(10, 8.5), 15));

    expect([worn(history), history.jobs]).toEqual([[['critical', 8.5]], ['replace']]);
  });

  it('gives a warning back as it was, when it is withdrawn', () => {
    const before = daily(6.9, 6.5, 6.5);

    expect(
      worn(
        hoist()
          .byHandAt(0)
          .when(before, signal('wearMm', [15, 6.5, 6.5], { from: 3 * DAY_S, every: DAY_S })),
      ),
    ).toEqual([['warning', 6.9]]);
  });

  it('is no longer doubtful when a fitter finds the pointer just past the limit', () => {
    const history = hoist()
      .byHandAt(11 * DAY_S)
      .when(daily(times(10, 7.8), 15, 8.2));

    expect([history.of('wear')[0].detail, history.jobs]).toEqual([null, ['replace']]);
  });

  it('does not bring back an alert that ended with its limit', () => {
    const plant = hoist()
      .changedAt(10.25 * DAY_S, oneWay({ wearLimitMm: null }))
      .changedAt(10.5 * DAY_S, oneWay({ wearLimitMm: 8.5 }));

    expect(plant.when(daily(times(10, 6.5), 15, 6.5, 6.5)).of('wear')).toMatchObject([
      { raisedAt: 0, clearedAt: 10.25 * DAY_S },
      { raisedAt: 11 * DAY_S, clearedAt: null, limit: 8.5 },
    ]);
  });
});

describe('an indicator’s first reading past the limit', () => {
  it('gives way to the level of the later ones, whose value the alert then follows', () => {
    expect(hoist().when(daily(8.2, times(5, 7.6))).jobs).toEqual(['replace']);
    expect(hoist().when(daily(8.2, times(6, 7.6))).jobs).toEqual(['plan-replacement']);
    expect(worn(hoist().when(daily(8.2, times(6, 7.6), times(40, 7.9))))).toEqual([['warning', 7.9]]);
  });

  it('stands once a fitter has read the same', () => {
    expect(
      hoist()
        .byHandAt(DAY_S)
        .when(daily(8.2, 8.2, times(10, 7.6))).jobs,
    ).toEqual(['replace']);
  });
});

describe('an indicator’s level', () => {
  it('steps with three readings in a row that lie clearly higher', () => {
    const after = (...mm) => worn(hoist().when(eachMinute(times(40, 7.4), mm))).map(([severity]) => severity);

    expect([after(8.5, 8.6), after(8.5, 8.6, 7.4, 8.5), after(8.5, 8.6, 8.7)]).toEqual([
      ['warning'],
      ['warning'],
      ['critical'],
    ]);
  });

  it('follows slow wear within forty readings, however many came before', () => {
    expect(hoist().when(eachMinute(times(400, 7.8), times(40, 8.2))).jobs).toEqual(['replace']);
  });

  it('follows it within a week of daily readings', () => {
    expect(hoist().when(daily(times(40, 7.8), times(7, 8.2))).jobs).toEqual(['replace']);
  });

  it('does not count a second reading at once for being higher within the noise', () => {
    expect(hoist().when(daily(7.8, 8.1)).jobs).toEqual(['plan-replacement']);
    expect(hoist().when(daily(7.4, 8.1)).jobs).toEqual(['replace']);
  });
});

describe('a change of configuration', () => {
  it('leaves the alert open, unless it switches the limit off', () => {
    const clearedBy = (limits) =>
      hoist()
        .changedAt(5, oneWay(limits))
        .when(daily(9, 9))
        .of('wear')
        .map(({ clearedAt }) => clearedAt);

    expect([clearedBy({ wearNoiseMm: 0.2 }), clearedBy({ wearLimitMm: null })]).toEqual([[null], [5]]);
  });
});

it('takes an empty hook for a fault only after ten readings over three days', () => {
  const after = (readings) => faults(given(drumCoupling()).when(readings)).length;

  expect([
    after(hourly(2.5, times(72, 0.4))),
    after(hourly(2.5, times(73, 0.4))),
    after(daily(2.5, times(9, 0.4))),
  ]).toEqual([0, 1, 0]);
});
