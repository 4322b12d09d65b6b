import { evaluate, standing } from '@cw/core/engine/evaluate';
import { alertExtent, reconcile } from '@cw/core/findings/reconcile';
import { initialState } from '@cw/core/engine/state';
import { Tail } from '@cw/core/engine/tail';
import { between, merge, pieces } from '@cw/core/readings/readings';
import fc from 'fast-check';
import { given, micros, readingsOf, torque } from '../support/history';
import { deliveries, EVERYTHING, randomValues } from '../support/random-plant';

const SEEDED = { seed: 20_260_302, numRuns: 150 };
const timelines = fc
  .record({
    change: fc.option(fc.nat(40)),
    replace: fc.option(fc.nat(20)),
    engage: fc.option(fc.nat(20)),
    strike: fc.option(fc.nat(40)),
  })
  .map(({ change, replace, engage, strike }) => {
    const plant = given(EVERYTHING);
    if (change !== null) plant.changedAt(change, { ...EVERYTHING, setpointNm: 900 });
    if (replace !== null) plant.replacedAt(replace);
    if (engage !== null) plant.reengagedAt(21 + engage, 20);
    if (strike !== null) plant.voided('torqueNm', strike, strike + 3);
    return plant.timeline;
  });

const inOrder = (findings) => findings.map((one) => JSON.stringify(one)).sort();

function atOnce(timeline, readings) {
  const { state, findings } = evaluate(timeline, initialState(), readings);
  findings.push(...standing(timeline, state));
  return { state, findings };
}

it('gives the same history wherever the readings are cut, also through a stored checkpoint', () => {
  const kinds = new Set();
  fc.assert(
    fc.property(
      timelines,
      randomValues(150, 40, ['bad']),
      fc.integer({ min: 1, max: 20 }),
      (timeline, values, size) => {
        const readings = readingsOf(values);
        const findings = [];
        let state = initialState();
        for (const piece of pieces(readings, size)) {
          const before = JSON.stringify(state);
          const step = evaluate(timeline, state, piece);
          expect(JSON.stringify(state)).toBe(before);
          findings.push(...step.findings);
          state = JSON.parse(JSON.stringify(step.state));
        }
        findings.push(...standing(timeline, state));

        const whole = atOnce(timeline, readings);
        expect(state).toEqual(whole.state);
        expect(inOrder(findings)).toEqual(inOrder(whole.findings));
        for (const { kind } of findings) kinds.add(kind);
      },
    ),
    SEEDED,
  );
  expect(kinds.size).toBeGreaterThanOrEqual(13);
});

it('gives the same history for any order, batching and repetition', () => {
  const cases = randomValues(120, 40, ['bad']).chain((values) => fc.tuple(fc.constant(values), deliveries(values)));
  fc.assert(
    fc.property(timelines, cases, (timeline, [values, batches]) => {
      let tail = new Tail(timeline, initialState());
      let stored = merge([]);
      let history = [];
      for (const batch of batches.map(readingsOf)) {
        stored = merge([stored, batch]);
        const late = batch.times[0] <= tail.start;
        if (late) tail = new Tail(timeline, initialState());
        const { revision } = late ? tail.add(between(stored, 0, Infinity), true) : tail.add(batch);
        if (!revision) continue;
        const final = ({ closedAt }) => closedAt !== null && closedAt <= revision.after;
        history = history.filter(final);
        history.push(...revision.findings);
      }
      const whole = atOnce(timeline, readingsOf(values));
      expect(tail.state).toEqual(whole.state);
      expect(inOrder(history)).toEqual(inOrder(whole.findings));
    }),
    SEEDED,
  );
});

describe('the tail', () => {
  const { timeline } = given(EVERYTHING);

  it('finds nothing to store or revise in a repeat, or in a smaller value for the same time', () => {
    const tail = new Tail(timeline, initialState());
    tail.add(readingsOf(torque([950, 960])));
    expect(tail.add(readingsOf(torque([950, -955])))).toMatchObject({ fresh: { times: [] }, checkpoints: [] });
    expect(tail.add(readingsOf(torque([950, -970]))).revision.findings).toMatchObject([{ value: 970 }]);
  });

  it.each([500, 'bad'])('keeps only the recent readings of %s, and leaves checkpoints behind it', (value) => {
    const tail = new Tail(timeline, initialState());
    const checkpoints = [...pieces(readingsOf(torque(Array(5000).fill(value))), 7)].flatMap(
      (piece) => tail.add(piece).checkpoints,
    );
    expect(tail.start).toBeGreaterThan(micros(4970));
    expect(tail.start).toBeLessThanOrEqual(micros(4989));
    expect(checkpoints).toHaveLength(2);
  });

  it('keeps only the end of a long stretch that comes at once, as it does after a start', () => {
    const tail = new Tail(timeline, initialState());
    tail.add(readingsOf(torque(Array(2000).fill(500))));
    expect(tail.start).toBe(micros(1989));
  });
});

describe('reconciling', () => {
  const alert = (raisedAt, clearedAt, more = {}) => ({
    kind: 'overload',
    subject: '',
    raisedAt,
    clearedAt,
    withdrawn: false,
    ...more,
  });
  const outcome = (findings, stored) => {
    const { found, disproved } = reconcile(findings, stored, alertExtent);
    return {
      continued: found.map((pair) => pair.stored?.id),
      absorbed: found.map((pair) => pair.absorbed.map(({ id }) => id)),
      gone: disproved.map(({ id }) => id),
    };
  };

  it('lets an alert that starts earlier after all keep its row', () => {
    expect(outcome([alert(5, 20)], [alert(10, 20, { id: 'a' })])).toMatchObject({ continued: ['a'], gone: [] });
  });

  it('gives the row of a split alert to the part with its start', () => {
    expect(outcome([alert(2, 4), alert(10, 12), alert(30, null)], [alert(10, null, { id: 'a' })]).continued).toEqual([
      undefined,
      'a',
      undefined,
    ]);
  });

  it('folds two alerts that were one into the first', () => {
    expect(outcome([alert(0, 50)], [alert(0, 10, { id: 'a' }), alert(40, 50, { id: 'b' })])).toEqual({
      continued: ['a'],
      absorbed: [['b']],
      gone: ['b'],
    });
  });

  it('disproves an alert that nothing of its kind overlaps, and revives it when it returns', () => {
    expect(outcome([alert(10, 20), alert(0, 9, { kind: 'wear' })], [alert(0, 10, { id: 'a' })])).toMatchObject({
      continued: [undefined, undefined],
      gone: ['a'],
    });
    expect(outcome([alert(0, 10)], [alert(0, 10, { id: 'a', withdrawn: true })]).continued).toEqual(['a']);
  });
});
