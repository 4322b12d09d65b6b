import { CHECKPOINT_FORMAT, fromCheckpoint, toCheckpoint } from '@cw/core/checkpoints/format';
import { evaluate, standing } from '@cw/core/engine/evaluate';
import { RuleSet } from '@cw/core/engine/rule-set';
import { initialState } from '@cw/core/engine/state';
import { UnreadableData } from '@cw/core/readings/bytes';
import { RULES } from '@cw/core/rules/index';
import { drumCoupling, given, micros, readingsOf, signal } from '../support/history';
import { kNm, limitSwitch, mill, stateAfter } from '../support/mill';

const stored = (state, rules = RULES) => JSON.parse(JSON.stringify(toCheckpoint(state, rules)));
const goOn = ({ timeline }, before, rows) => {
  const { state, findings } = evaluate(timeline, before, readingsOf(rows));
  return [...findings, ...standing(timeline, state)];
};

describe('a checkpoint', () => {
  const tripped = () => stateAfter(mill(), kNm([60, 104, 0, 0]), limitSwitch([0, 0, 1, 1]));

  it.each([
    ['a trip under way', tripped],
    ['a reading that waits for its next sample', () => stateAfter(mill(), kNm([3, 200], { every: 0.01 }))],
    ['a coupling without readings', initialState],
  ])('gives back %s', (_, stateOf) => {
    const state = stateOf();

    expect(fromCheckpoint(CHECKPOINT_FORMAT, stored(state), state.readings, RULES)).toEqual(state);
  });

  it.each([
    ['a changed value', CHECKPOINT_FORMAT, () => ({ ...stored(tripped()), zeroNm: 1 }), 'is damaged'],
    ['no body', CHECKPOINT_FORMAT, () => null, 'is damaged'],
    ['a later release’s format', 99, () => stored(tripped()), 'unknown format 99'],
    ['format 1 with parts missing', 1, () => ({ at: 1 }), 'is damaged'],
  ])('is refused with %s', (_, format, body, cause) => {
    const read = () => fromCheckpoint(format, body(), 0, RULES);

    expect(read).toThrow(UnreadableData);
    expect(read).toThrow(cause);
  });

  it('finds each rule’s memory by name, and keeps the fields that a new version still has', () => {
    const rule = (id, version, memory) => ({
      id,
      version,
      summary: '',
      signals: [],
      alerts: {},
      memory: () => ({ ...memory }),
    });
    const before = new RuleSet([rule('gone', 1, {}), rule('kept', 1, {})]);
    const after = new RuleSet([rule('kept', 2, { count: 0, added: 7 }), rule('new', 1, { count: 0 })]);
    const body = stored({ ...initialState(), memories: [{ count: 1 }, { count: 2, dropped: 3 }] }, before);

    expect(fromCheckpoint(CHECKPOINT_FORMAT, body, 0, after).memories).toEqual([{ count: 2, added: 7 }]);
  });
});

describe('a checkpoint of format 1', () => {
  const load = {
    at: 0,
    value: 0,
    previous: null,
    reachedAt: 0,
    peaks: [],
    runAt: 0,
    runCount: 0,
    earlierRunAt: 0,
    earlierRunCount: 0,
  };
  const empty = {
    at: micros(10),
    values: Array(13).fill(0),
    valueTimes: Array(13).fill(0),
    episodes: [],
    load,
    suspicion: null,
    trip: null,
    speedsAgreeSince: 0,
    torqueNm: 0,
    aboveNominalSince: 0,
    aboveNominalPeakNm: 0,
    highestWearMm: 0,
    firstGapMm: null,
  };
  const opened = (parts) => fromCheckpoint(1, { ...empty, ...parts }, 5, RULES);

  it('keeps a trip and its early release open until the switch goes off', () => {
    const disengagement = {
      at: micros(5),
      reengagedAt: null,
      evidence: 'switch',
      linear: false,
      peak: 60_000,
      setpoint: 100_000,
      openedAt: micros(5),
      closedAt: null,
    };
    const state = opened({ trip: { disengagement, earlyBelow: 80_000 } });
    const both = { raisedAt: micros(5), clearedAt: micros(60), value: 60_000 };

    expect(goOn(mill(), state, limitSwitch([1, 0], { from: 30, every: 30 }))).toMatchObject([
      { ...both, kind: 'trip', severity: 'critical', limit: 100_000, detail: { evidence: 'switch' } },
      { ...both, kind: 'early-release', severity: 'warning', limit: 80_000 },
    ]);
  });

  it('goes on counting the time above the nominal torque', () => {
    const state = opened({ torqueNm: 85_000, aboveNominalSince: micros(0), aboveNominalPeakNm: 88_000 });

    expect(goOn(mill(), state, kNm([84], { from: 60 }))).toMatchObject([
      { kind: 'sustained-overload', raisedAt: micros(60), value: 88_000 },
    ]);
  });

  it('remembers the highest wear, so that a pointer which has dropped is noticed', () => {
    const hoist = given(drumCoupling({ loadDirections: 1 }));
    const dropped = signal('wearMm', [1, 1, 1], { from: 20 });

    expect(goOn(hoist, opened({ highestWearMm: 5 }), dropped)).toMatchObject([{ kind: 'sensor-fault', value: 4 }]);
    expect(goOn(hoist, opened({}), dropped)).toEqual([]);
  });
});
