import { raise, watchQuiet } from '@cw/core/engine/episodes';
import { evaluate, moveTo, standing } from '@cw/core/engine/evaluate';
import { held, isFresh } from '@cw/core/engine/fold';
import { RuleSet } from '@cw/core/engine/rule-set';
import { copyState, initialState } from '@cw/core/engine/state';
import { withoutVoided } from '@cw/core/engine/timeline';
import { series } from '@cw/core/readings/readings';
import { SIGNAL } from '@cw/core/readings/signals';
import { given, micros, readingsOf, safetyCoupling, signal, torque } from '../support/history';

/** What the engine promises any rule, tried on a rule that only notes how it is called. */

const second = (time) => (time - micros(0)) / 1e6;

function probe(more = {}) {
  const calls = [];
  const rule = {
    id: 'probe',
    version: 1,
    signals: ['torqueNm'],
    alerts: { probe: {} },
    memory: () => ({ steps: 0 }),
    step(fold, memory) {
      calls.push([second(fold.time), ++memory.steps]);
      if (held(fold, SIGNAL.torqueNm) > 100) raise(fold, 'probe', { severity: 'warning', value: 1, limit: 1 });
    },
    ...more,
  };
  return { rule, calls };
}

const only = (plant, ...rules) => ({ ...plant.timeline, rules: new RuleSet(rules) });

function run(timeline, rows, before = initialState()) {
  const { state, findings } = evaluate(timeline, before, readingsOf(rows));
  const alerts = [...findings, ...standing(timeline, state)];
  return { state, spans: alerts.map(({ raisedAt, clearedAt }) => [second(raisedAt), clearedAt && second(clearedAt)]) };
}

describe('a rule is called', () => {
  const rows = [...torque([1, 'bad']), ...signal('speedRpm', [5, 'bad'], { from: 2 })];

  it.each([
    [undefined, [0]],
    ['any-value', [0, 2]],
    ['any-value-or-mark', [0, 1, 2, 3]],
  ])('for %s at the seconds %j', (calledFor, seconds) => {
    const { rule, calls } = probe({ calledFor });
    run(only(given(safetyCoupling()), rule), rows);

    expect(calls.map(([at]) => at)).toEqual(seconds);
  });

  it('from the very moment of installation, whose value counts', () => {
    const { rule, calls } = probe();
    const { spans } = run(only(given(safetyCoupling({ installedAt: 2 })), rule), torque([200, 200, 200]));

    expect([calls, spans]).toEqual([[[2, 1]], [[2, null]]]);
  });

  it('from its own start, in one batch or across two', () => {
    const { rule, calls } = probe();
    const timeline = { ...only(given(safetyCoupling()), rule), ruleStarts: { probe: micros(2), other: micros(3) } };
    run(timeline, torque([1, 1, 1, 1]));
    run(timeline, torque([1], { from: 3 }), run(timeline, torque([1, 1, 1])).state);

    expect(calls.map(([at]) => at)).toEqual([2, 3, 2, 3]);
  });

  it('for no voided value, and a reading that is all voided does not count', () => {
    const { rule, calls } = probe();
    const { state } = run(only(given(safetyCoupling()).voided('torqueNm', 1, 1), rule), torque([1, 1]));

    expect([calls, second(state.at), state.readings]).toEqual([[[0, 1]], 0, 1]);
  });

  it('once for each change and each piece of work, with no reading at hand', () => {
    const told = [];
    const note = (what) => (fold) => told.push([what, second(fold.time), isFresh(fold, SIGNAL.torqueNm)]);
    const { rule } = probe({ configured: note('configured'), workDone: note('work') });
    run(only(given(safetyCoupling()).changedAt(1.5, safetyCoupling()).replacedAt(2.5), rule), torque([1, 1, 1, 1]));

    expect(told).toEqual([
      ['configured', 1.5, false],
      ['work', 2.5, false],
    ]);
  });
});

describe('a rule’s alerts and memory', () => {
  const rows = torque([200, 200, 200, 200]);
  const stepsOf = (calls) => calls.map(([, steps]) => steps);
  // prettier-ignore
  const [KEPT, FORGOTTEN] = [[[1, 2, 3, 4], [[0, null]]], [[1, 2, 1, 2], [[0, 1.5], [2, null]]]];

  it.each([
    ['a replacement', true, FORGOTTEN, (plant) => plant.replacedAt(1.5)],
    ['a replacement', false, KEPT, (plant) => plant.replacedAt(1.5)],
    ['a re-engagement', true, KEPT, (plant) => plant.reengagedAt(1.5, 0)],
    ['a new installation', true, FORGOTTEN, (plant) => plant.changedAt(1.5, safetyCoupling({ installedAt: 1.2 }))],
    ['a new installation', false, KEPT, (plant) => plant.changedAt(1.5, safetyCoupling({ installedAt: 1.2 }))],
    [
      'an installation at its last reading',
      true,
      KEPT,
      (plant) => plant.changedAt(1.5, safetyCoupling({ installedAt: 1 })),
    ],
    ['a new setpoint', true, KEPT, (plant) => plant.changedAt(1.5, safetyCoupling({ setpointNm: 90_000 }))],
  ])('after %s, if belongsToUnit is %s', (_, belongsToUnit, expected, change) => {
    const { rule, calls } = probe({ belongsToUnit });
    const { spans } = run(only(change(given(safetyCoupling())), rule), rows);

    expect([stepsOf(calls), spans]).toEqual(expected);
  });

  it('go when it stops applying, and it starts afresh', () => {
    const { rule, calls } = probe({ applies: ({ setpointNm }) => setpointNm === 100_000 });
    const plant = given(safetyCoupling())
      .changedAt(1.5, safetyCoupling({ setpointNm: 90_000 }))
      .changedAt(2.5, safetyCoupling());

    expect([run(only(plant, rule), rows).spans.flat(), calls.flat()]).toEqual([
      [0, 1.5, 3, null],
      [0, 1, 1, 2, 3, 1],
    ]);
  });

  it('end at the next reading once an upgrade has removed the rule', () => {
    const plant = given(safetyCoupling());
    const { state } = run(only(plant, probe().rule), rows);
    const successor = probe({ id: 'successor', alerts: {}, step() {} }).rule;

    expect(run(only(plant, successor), torque([200, 200], { from: 4 }), state).spans).toEqual([[0, 4]]);
  });

  it('are moved on past work that no reading follows', () => {
    const timeline = only(given(safetyCoupling()).replacedAt(5), probe({ belongsToUnit: true }).rule);
    const { state } = run(timeline, rows);
    const closed = [];
    moveTo(timeline, state, micros(6), closed);

    expect([state.at, state.episodes, closed]).toMatchObject([micros(6), [], [{ clearedAt: micros(5) }]]);
  });

  it('share nothing with a copy of the state', () => {
    const state = { ...initialState(), memories: [null, { lists: [[1], { two: [2] }], none: null }] };
    const copy = copyState(state);
    expect(copy).toEqual(state);
    copy.memories[1].lists[0].push(9);
    copy.memories[1].lists[1].two.push(9);

    expect(state.memories[1].lists).toEqual([[1], { two: [2] }]);
  });
});

describe('an alert', () => {
  const alertsOf = (...steps) => {
    const { rule } = probe({ step: (fold, memory) => steps[memory.steps++](fold) });
    const timeline = only(given(safetyCoupling()), rule);
    const { state, findings } = evaluate(
      timeline,
      initialState(),
      readingsOf(
        torque(
          steps.map(() => 1),
          { every: 6 },
        ),
      ),
    );
    return [...findings, ...standing(timeline, state)];
  };
  const breach = (more) => (fold) => raise(fold, 'probe', { severity: 'warning', value: 1, limit: 1, ...more });
  const quiet = (fold) => watchQuiet(fold, 'probe', true);

  it('keeps its last detail, and the first of two equally bad values', () => {
    const alerts = alertsOf(breach({ detail: { n: 1 }, limit: 7 }), breach({ detail: { n: 2 } }), breach({}));

    expect(alerts).toMatchObject([{ detail: { n: 2 }, limit: 7 }]);
  });

  it('begins its quiet time anew when it is raised again', () => {
    expect(alertsOf(breach({}), quiet, breach({}), quiet, quiet)).toMatchObject([{ clearedAt: null }]);
    expect(alertsOf(breach({}), quiet, quiet, quiet)).toMatchObject([{ clearedAt: micros(6) }]);
  });
});

describe('a calm stretch', () => {
  const calm = () => {
    const passed = [];
    const passOver = ({ first, last }) => passed.push([first, last]);
    return { passed, ...probe({ isCalm: ({ highest }) => highest[SIGNAL.torqueNm] <= 100, passOver }) };
  };
  const steady = torque(Array(16).fill(50));

  it('is judged at its ends and passed over between them, and its readings count', () => {
    const { rule, calls, passed } = calm();
    const { state } = run(only(given(safetyCoupling()), rule), steady);

    expect([calls.map(([at]) => at), passed, state.readings]).toEqual([[0, 15], [[1, 14]], 16]);
  });

  it('is still judged in full by a rule that takes no short cut', () => {
    const [quick, thorough] = [calm(), probe({ id: 'thorough', alerts: {} })];
    run(only(given(safetyCoupling()), quick.rule, thorough.rule), steady);

    expect([quick.calls.length, thorough.calls.length]).toEqual([2, 16]);
  });

  it.each([
    ['a high value of either sign', given(safetyCoupling()), steady.with(7, { t: 7, torqueNm: -200 })],
    ['a missing value', given(safetyCoupling()), [...steady, { t: 3, speedRpm: 1 }]],
    ['a change at its last reading', given(safetyCoupling()).changedAt(15, safetyCoupling()), steady],
  ])('is none with %s', (_, plant, rows) => {
    const { rule, calls } = calm();
    run(only(plant, rule), rows);

    expect(calls).toHaveLength(16);
  });
});

it.each([
  [0, 1, [2, 3]],
  [3, 4, [1, 2]],
  [4, 5, [1, 2, 3]],
])('voids from second %i to %i, both included', (from, to, left) => {
  const ranges = ['torqueNm', 'wearMm'].map((name) => ({ signal: name, from: micros(from), to: micros(to) }));

  expect(series(withoutVoided(readingsOf(torque([1, 2, 3], { from: 1 })), ranges), 'torqueNm').values).toEqual(left);
});

it('refuses two rules that declare the same name', () => {
  expect(() => new RuleSet([probe().rule, probe({ id: 'other' }).rule])).toThrow('Two rules declare "probe"');
});
