import { nextConfirmation } from '@cw/core/engine/confirmations';
import { evaluate, standing } from '@cw/core/engine/evaluate';
import { initialState } from '@cw/core/engine/state';
import { RULES } from '@cw/core/rules/index';
import { applyDifference } from '@cw/core/upgrade/difference';
import { afterNewWork, losesGrounds } from '@cw/core/upgrade/grounds';
import { resume } from '@cw/core/upgrade/resume';
import { needsUpgrade, startingBy, upgraded } from '@cw/core/upgrade/rules-in-use';
import { drumCoupling, given, micros, readingsOf } from '../support/history';
import { kNm, limitSwitch, mill, stateAfter, times } from '../support/mill';

/** An alert that earlier rules stored, from one second to another. */
function alert(kind, from, to = null, more = {}) {
  const [start, end] = [micros(from), to === null ? null : micros(to)];
  const span = { raisedAt: start, openedAt: start, criticalAt: null, clearedAt: end, closedAt: end };
  return { kind, subject: '', severity: 'warning', value: 95_000, limit: 90_000, detail: null, ...span, ...more };
}
const critical = (second) => ({ severity: 'critical', criticalAt: micros(second) });

describe('going on from the alerts that people were told of', () => {
  const at = (second) => ({ ...initialState(), at: micros(second) });

  it('keeps a trip open that today’s rules never saw, until torque is carried', () => {
    const { timeline } = mill();
    const state = resume(RULES, at(5), [alert('trip', 1, null, { ...critical(1), detail: { evidence: 'torque' } })]);
    const after = (values) => standing(timeline, evaluate(timeline, state, readingsOf(kNm(values, { from: 6 }))).state);

    expect(after([0, 0])).toMatchObject([{ raisedAt: micros(1), clearedAt: null }]);
    expect(after([0, 50])).toMatchObject([{ raisedAt: micros(1), clearedAt: micros(7) }]);
  });

  it('drops a trip that nobody was told of, and still asks a live link about the next', () => {
    const plant = mill();
    const resumed = resume(RULES, stateAfter(plant, kNm([104, 0, 0, 50])), []);
    const { state } = evaluate(plant.timeline, resumed, readingsOf(kNm([50, 104, 0], { from: 10 })));

    expect(resumed.episodes).toEqual([]);
    expect(nextConfirmation(plant.timeline, state, true)).toEqual({
      kind: 'values-held',
      at: micros(13.5),
      after: micros(12),
    });
  });

  it('takes back what happened to an alert later, but keeps its worst value', () => {
    const stored = alert('overload', 1, 20, { ...critical(8), value: 104_000 });
    const asOf = (second) => resume(RULES, at(second), [stored]).episodes;

    expect(asOf(7)).toMatchObject([
      {
        rule: 'overload',
        rank: 104_000,
        alert: { severity: 'warning', criticalAt: null, clearedAt: null, closedAt: null },
      },
    ]);
    expect(asOf(8)).toMatchObject([{ alert: critical(8) }]);
    expect(stored.clearedAt).toBe(micros(20));
  });

  it('keeps the end of a trip that may still bounce', () => {
    const stored = alert('trip', 1, 4, { closedAt: null });

    expect([3, 4].map((second) => resume(RULES, at(second), [stored]).episodes[0].alert.clearedAt)).toEqual([
      null,
      micros(4),
    ]);
  });

  it('keeps the quiet time that an overload has gathered', () => {
    const state = stateAfter(mill(), kNm([95, 50, 51]));

    expect(resume(RULES, state, [alert('overload', -5)]).episodes).toMatchObject([{ quietSince: micros(1) }]);
  });

  it('ends the alert of a rule that is gone at the next reading', () => {
    const state = resume(RULES, at(5), [alert('vibration', 1)]);

    expect(evaluate(mill().timeline, state, readingsOf(kNm([50], { from: 6 }))).findings).toMatchObject([
      { kind: 'vibration', clearedAt: micros(6) },
    ]);
  });
});

describe('the difference that a late reading makes to stored alerts', () => {
  const none = { stored: () => false, rejudged: () => false };
  const [old, today, longer] = [alert('overload', 10, 20), alert('overload', 11, 19), alert('overload', 11, 30)];

  it('is none where today’s rules merely see the past otherwise', () => {
    const unseen = [today, alert('trip', 50)];

    expect(applyDifference({ stored: [old], without: unseen, with: unseen }, none)).toEqual({
      findings: [old],
      goesOn: false,
    });
  });

  it('replaces the alert that it lengthens, and neither the next one nor another kind', () => {
    const others = [alert('overload', 30, 40), alert('overspeed', 10, 20)];

    expect(applyDifference({ stored: [...others, old], without: [today], with: [longer] }, none)).toEqual({
      findings: [longer, ...others],
      goesOn: false,
    });
  });

  it('removes an alert that it disproves', () => {
    expect(applyDifference({ stored: [old], without: [today], with: [] }, none).findings).toEqual([]);
  });

  it('joins two alerts that it bridges', () => {
    const stored = [old, alert('overload', 25, 28)];

    expect(applyDifference({ stored, without: [], with: [longer] }, none).findings).toEqual([longer]);
  });

  it('goes on while an alert that it raised is open', () => {
    const open = alert('trip', 15);

    expect(applyDifference({ stored: [old], without: [], with: [open] }, none)).toEqual({
      findings: [old, open],
      goesOn: true,
    });
  });

  it('removes an alert that has lost its grounds, though today’s rules never saw it', () => {
    expect(applyDifference({ stored: [old], without: [], with: [] }, { ...none, stored: () => true }).findings).toEqual(
      [],
    );
  });

  it('is all that today’s rules see, where a person asked for that', () => {
    const comparison = { stored: [old, alert('trip', 1, 2)], without: [today], with: [today] };

    expect(applyDifference(comparison, { ...none, rejudged: () => true }).findings).toEqual([today]);
  });
});

describe('a stored wear alert', () => {
  const hoist = () => given(drumCoupling());
  const worn = alert('wear', 10, null, { ...critical(20), value: 4.5, limit: 4 });

  it.each([
    ['its first reading is voided', true, hoist().voided('wearMm', 10, 10)],
    ['the reading that made it critical is voided', true, hoist().voided('wearMm', 15, 25)],
    ['readings between the two are voided', false, hoist().voided('wearMm', 11, 19)],
    ['another signal is voided', false, hoist().voided('torqueNm', 0, 30)],
    ['its limit was another', true, hoist().changedAt(5, drumCoupling({ limits: { wearLimitMm: 6 } }))],
    ['the load had one direction', true, hoist().changedAt(5, drumCoupling({ loadDirections: 1 }))],
    ['its limit changes later', false, hoist().changedAt(21, drumCoupling({ limits: { wearLimitMm: 6 } }))],
    ['another rule’s limit changes', false, hoist().changedAt(5, drumCoupling({ limits: { maxTemperatureC: 50 } }))],
    ['the unit was installed after it', true, hoist().changedAt(5, drumCoupling({ installedAt: 15 }))],
  ])('when %s, loses its grounds: %s', (_, loses, { timeline }) => {
    expect(losesGrounds(worn, hoist().timeline, timeline)).toBe(loses);
  });

  it('of a rule that is gone keeps its grounds', () => {
    expect(
      losesGrounds({ ...worn, kind: 'vibration' }, hoist().timeline, hoist().voided('wearMm', 0, 30).timeline),
    ).toBe(false);
  });

  it('ends with a replacement that is recorded afterwards', () => {
    expect(afterNewWork(worn, hoist().timeline, hoist().replacedAt(30).timeline, micros(30))).toEqual({
      ...worn,
      clearedAt: micros(30),
      closedAt: micros(30),
    });
  });

  it.each([
    ['a replacement before it', hoist(), hoist().replacedAt(10)],
    ['a replacement beyond the time that is judged', hoist(), hoist().replacedAt(41)],
    ['a replacement that was known', hoist().replacedAt(30), hoist().replacedAt(30)],
    ['a reading by hand', hoist(), hoist().byHandAt(30)],
  ])('is left as it is by %s', (_, before, after) => {
    expect(afterNewWork(worn, before.timeline, after.timeline, micros(40))).toBe(worn);
  });
});

it('ends a stored trip with the job that names it, and with no other', () => {
  const [trip] = standing(mill().timeline, stateAfter(mill(), limitSwitch([0, ...times(3, 1)])));
  const after = (tripSecond) =>
    afterNewWork(trip, mill().timeline, mill().reengagedAt(30, tripSecond).timeline, micros(40));

  expect([after(1).clearedAt, after(-100).clearedAt]).toEqual([micros(30), null]);
});

describe('the rules in use', () => {
  const today = upgraded(null, 0);
  const earlier = {
    fingerprint: 'earlier',
    ruleIds: today.ruleIds.filter((id) => id !== 'wear'),
    upgradedAt: 5,
    ruleStarts: { trip: 6, vibration: 6 },
  };

  it('need an upgrade unless they are today’s', () => {
    expect([null, earlier, today, upgraded(earlier, 100)].map(needsUpgrade)).toEqual([true, true, false, false]);
  });

  it('judge all of a coupling that nothing has judged', () => {
    expect(today).toMatchObject({ upgradedAt: 0, ruleStarts: {} });
    expect([upgraded(null, 100), upgraded(earlier, 0)]).toEqual([today, today]);
  });

  it('start a new rule after the last reading judged, and keep an older start', () => {
    expect(upgraded(earlier, 100)).toStrictEqual({ ...today, upgradedAt: 100, ruleStarts: { trip: 6, wear: 101 } });
  });

  it('start no later than a past that is judged again', () => {
    expect(startingBy({ trip: 6, wear: 101 }, 50)).toEqual({ trip: 6, wear: 50 });
  });
});
