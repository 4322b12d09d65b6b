import { stretchOf } from '@cw/core/engine/calm';
import { nextConfirmation } from '@cw/core/engine/confirmations';
import { RecentReadings } from '@cw/core/engine/recent-readings';
import { RuleSet } from '@cw/core/engine/rule-set';
import { initialState } from '@cw/core/engine/state';
import { Tail } from '@cw/core/engine/tail';
import { withoutVoided } from '@cw/core/engine/timeline';
import { toItems } from '@cw/core/readings/items';
import { pieces } from '@cw/core/readings/readings';
import { SIGNAL } from '@cw/core/readings/signals';
import { RULES } from '@cw/core/rules/index';
import { signalChecks } from '@cw/core/rules/signal-checks';
import { trip } from '@cw/core/rules/trip';
import { drumCoupling, gearCoupling, given, micros, readingsOf, signal } from '../support/history';
import { fallSilent, input, kNm, live, mill, spans, stateAfter, times } from '../support/mill';

const AT_100_HZ = { every: 0.01 };

it('closes a worn unit’s alert at its replacement, and not at the next reading', () => {
  const { alerts } = given(drumCoupling())
    .replacedAt(5)
    .when(signal('wearMm', [5, 0], { every: 10 }));

  expect(alerts).toMatchObject([{ clearedAt: 5, closedAt: micros(5) }]);
});

it('does not add a deflection from before the installation to one after it', () => {
  const kindsWith = (more) =>
    given(gearCoupling(more))
      .when({ t: 0, radialMm: 0.7 }, { t: 10, angularDeg: 0.4 })
      .alerts.map(({ kind }) => kind);

  expect([kindsWith({}), kindsWith({ installedAt: 5 })]).toEqual([['misalignment'], []]);
});

describe('a value that cannot be real', () => {
  it('is doubted from the moment at which an upgrade brought the checks, within one batch', () => {
    const plant = mill();
    plant.timeline.ruleStarts = { [signalChecks.id]: micros(1.5) };

    expect(plant.when(kNm([50, 51, 9e6, 50])).alerts).toMatchObject([{ kind: 'sensor-fault', raisedAt: 2 }]);
  });

  it('does not let the torque before it last into a sustained overload', () => {
    expect(
      mill({ limits: { sustainedOverloadS: 3 } })
        .when(kNm([83, ...times(5, 9e6)]))
        .of('sustained-overload'),
    ).toEqual([]);
  });

  it('stays a sentinel while it is repeated, though a load could have climbed there by then', () => {
    const kindsAfter = (...first) =>
      given({ type: 'custom', setpointNm: 30_000 })
        .when(signal('torqueNm', first, AT_100_HZ), signal('torqueNm', times(3, 32_767), { from: 60, every: 60 }))
        .alerts.map(({ kind }) => kind);

    expect([kindsAfter(19_900, 20_000), kindsAfter(19_900, 20_000, 32_767)]).toEqual([['overload'], ['sensor-fault']]);
  });

  it('takes back only the alerts of its own signal', () => {
    const plant = mill({ limits: { maxTemperatureC: 60 } });
    const { alerts } = plant.when(signal('temperatureC', [20, 20.1, 20, 300, 20]), kNm([50, 60, 70, 95, 70]));

    expect(alerts.map(({ kind }) => kind).sort()).toEqual(['overload', 'sensor-fault']);
  });
});

describe('a pause', () => {
  it('is asked for two seconds after a reading that waits for its next sample', () => {
    expect(
      mill()
        .thenPause(false)
        .when(kNm([3, 200], AT_100_HZ)).confirmedAt,
    ).toBe(2.01);
  });

  it('is not asked for twice, and other work does not stand in for it', () => {
    const asksAfter = (kind, second) => {
      const plant = mill();
      const state = stateAfter(plant, kNm([50, 104, 0]));
      plant.timeline.interventions.push({ kind, at: micros(second), after: micros(Math.min(2, second - 1)) });
      return nextConfirmation(plant.timeline, state, true) !== undefined;
    };

    expect([asksAfter('values-held', 4), asksAfter('values-held', 2), asksAfter('hand-reading', 4)]).toEqual([
      false,
      true,
      true,
    ]);
  });

  it('comes after the last reading, also where that is another sensor’s', () => {
    const plant = mill();
    const state = stateAfter(plant, kNm([50, 104, 0]), input([60]), signal('outputSpeedRpm', [60]), {
      t: 5,
      temperatureC: 20,
    });

    expect(nextConfirmation(plant.timeline, state, true).at).toBe(micros(5) + 1);
  });

  it('is asked for once by a deflection that holds', () => {
    expect(fallSilent(given(gearCoupling()), signal('radialMm', [0.4, 1.6]))).toMatchObject({
      pauses: 1,
      jobs: ['realign'],
    });
  });

  it('confirms a trip in any set of rules that has the trip’s', () => {
    const plant = mill();
    plant.timeline.rules = new RuleSet([trip]);

    expect(spans(fallSilent(plant, kNm([50, 104, 0])))).toEqual([[2, null]]);
    expect(plant.timeline.rules.find({ kind: 'trip', subject: '' }).rule).toBe(trip);
  });
});

describe('a calm stretch', () => {
  it('knows each signal’s lowest and highest magnitude', () => {
    const { lowest, highest } = stretchOf(readingsOf(input([50, -70, -30, ...times(13, 60)])));

    expect([lowest[SIGNAL.speedRpm], highest[SIGNAL.speedRpm], lowest[SIGNAL.torqueNm]]).toEqual([30, 70, undefined]);
  });

  it('leaves the trip’s rule with the load that it would have seen one reading at a time', () => {
    const rows = kNm(
      Array.from({ length: 40 }, (_, row) => 40 + row / 10),
      AT_100_HZ,
    );
    const tail = new Tail(mill().timeline, initialState());
    for (const piece of pieces(readingsOf(rows), 1)) tail.add(piece);
    const index = RULES.all.indexOf(trip);

    expect(stateAfter(mill(), rows).memories[index]).toEqual(tail.state.memories[index]);
  });
});

it('voids two ranges of one signal, also where one begins at the last reading', () => {
  const voided = [0, 2].map((second) => ({ signal: 'torqueNm', from: micros(second), to: micros(second) }));

  expect(withoutVoided(readingsOf(kNm([1, 2, 3])), voided).columns[SIGNAL.torqueNm].filter(Number.isFinite)).toEqual([
    2000,
  ]);
});

it('does not give a reading the value of a dropped one, for a sensor that it lacks', () => {
  const recent = new RecentReadings();
  recent.append(readingsOf([...kNm([1, 2, 3]), ...input([60, 61, 62])]));
  recent.dropLast(1);
  recent.append(readingsOf(kNm([4], { from: 5 })));

  expect(toItems(recent.after(micros(1)))).toEqual(toItems(readingsOf(kNm([4], { from: 5 }))));
});

it('keeps each sensor’s values apart when a new sensor begins to report', () => {
  const [before, after] = [input([60, 61]), kNm([4], { from: 5 })];
  const recent = new RecentReadings();
  for (const rows of [before, after]) recent.append(readingsOf(rows));

  expect(toItems(recent.after(0))).toEqual(toItems(readingsOf([...before, ...after])));
});

describe('the tail', () => {
  const { timeline } = given({ type: 'custom', limits: { maxTemperatureC: 60, clearAfterS: 1 } });
  const temperatures = (values) => signal('temperatureC', values, { every: 0.1 });
  function fed(rows, atOnce = 1) {
    const tail = new Tail(timeline, initialState());
    const checkpoints = pieces(readingsOf(rows), atOnce).flatMap((piece) => tail.add(piece).checkpoints);
    return { tail, checkpoints };
  }

  it.each([3.05, 5, 9.95])('judges a reading of second %d that comes after later marks', (t) => {
    const { tail } = fed(temperatures(live(120, 50)));

    expect(tail.add(readingsOf([{ t, temperatureC: 61 }])).revision.findings).toMatchObject([{ raisedAt: micros(t) }]);
  });

  it('offers a checkpoint about every 2048 readings', () => {
    const { checkpoints } = fed(temperatures(live(5000, 50)), 64);

    expect(checkpoints.map(({ readings }) => readings)).toEqual([2048, 4096]);
  });

  it('lets go of alerts that have left its reach', () => {
    const { tail } = fed(temperatures([59, 61, 61, 59, 57, 55, ...live(400, 53)]));

    expect(tail['closed']).toEqual([]);
  });
});
