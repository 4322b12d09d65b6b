import { parseConfiguration, resolveConfiguration } from '@cw/core/configuration/index';
import { Monitor } from '@cw/core/monitoring/monitor';
import { decodeNative } from '@cw/core/payload/native';
import { noticeOf, refusalOf } from '@cw/core/payload/notice';
import { noReadings } from '@cw/core/readings/readings';
import { RULES } from '@cw/core/rules/index';
import fc from 'fast-check';

const START = Date.UTC(2026, 2, 2) * 1000;
const [MINUTE, HOUR, DAY] = [60, 3600, 86_400];
const micros = (second) => START + Math.round(second * 1e6);

/** A mill's monitor on a clock in seconds. It is looked at whenever it asks to be, as analysis does. */
function mill(limits = {}) {
  const body = { site: 'north', type: 'LX-SE', size: '3.5-30', setpointNm: 100_000, limits };
  const { equipment } = resolveConfiguration(parseConfiguration('mill', body).configuration);
  const version = { from: 0, installedAt: 0, equipment };
  const timeline = { rules: RULES, versions: [version], interventions: [], voided: [] };
  let monitor = new Monitor();
  let stored = 'null';
  function commit() {
    for (const { kind, subject, severity, at } of monitor.alerts.splice(0)) {
      plant.told.push(`${kind}/${subject} ${severity ?? 'cleared'}`);
      plant.toldAt.push((at - START) / 1e6);
    }
    if (monitor.changed)
      [stored, monitor.changed, plant.writes] = [JSON.stringify(monitor.state), false, plant.writes + 1];
  }
  const plant = {
    told: [],
    toldAt: [],
    writes: 0,
    live: false,
    waitUntil(second) {
      for (let looks = 0; monitor.dueAt(version) <= micros(second); looks++) {
        if (looks > 20) throw new Error('It stays due.');
        monitor.check(monitor.dueAt(version), timeline);
        commit();
      }
    },
    /** `ts` is in seconds too, and that of the arrival unless given. */
    send(second, message, link?) {
      plant.waitUntil(second);
      const at = micros(second);
      let arrival = {
        at,
        link,
        readings: noReadings(),
        notice: { refusal: refusalOf({ reason: 'malformed', message: 'Not JSON.' }) },
      };
      if (typeof message !== 'string') {
        const decoded = decodeNative(Buffer.from(JSON.stringify({ ...message, ts: micros(message.ts ?? second) })), {
          at,
        });
        arrival = { at, link, readings: decoded.readings, notice: noticeOf(decoded) };
      }
      plant.live = monitor.hear(arrival, version);
      commit();
    },
    every(period, from, to, message) {
      for (let second = from; second < to; second += period) plant.send(second, message(second));
    },
    restart: () => void (monitor = new Monitor(JSON.parse(stored))),
  };
  return plant;
}

const sound = (second) => ({ torqueNm: 50_000 + (second % 97), disengaged: false, temperatureC: 40 });
const behind = (by) => (second) => ({ ...sound(second), ts: second - by });
const ahead = behind(-HOUR);

describe('a clock that is behind', () => {
  it.each([0.01, 1, 10, MINUTE, 10 * MINUTE])('is found at one message in %d s, and cleared once', (period) => {
    const plant = mill();
    const length = Math.max(20, 5 * period);
    plant.every(period, 0, length, behind(HOUR));
    expect(plant.live).toBe(true);
    plant.every(period, length, 2 * length, sound);
    expect(plant.told).toEqual(['clock-fault/behind warning', 'clock-fault/behind cleared']);
  });

  it('is found through any delay of up to a second, and with times in whole seconds', () => {
    const delays = fc.array(fc.double({ min: 0, max: 0.99, noNaN: true }), { minLength: 60, maxLength: 60 });
    const found = fc.property(delays, (delays) => {
      const plant = mill();
      delays.forEach((delay, second) => plant.send(second + delay, behind(HOUR)(second)));
      expect(plant.told).toEqual(['clock-fault/behind warning']);
    });
    fc.assert(found, { seed: 1, numRuns: 50 });
  });

  it('is found where the gateway sends half a minute of messages at a time', () => {
    const plant = mill();
    for (let second = 0; second < 150; second++)
      plant.send(30 * Math.floor(second / 30) + 30 + (second % 30) / 1000, behind(HOUR)(second));
    expect(plant.told).toEqual(['clock-fault/behind warning']);
  });

  it("is found beside another gateway's sound one", () => {
    const plant = mill();
    for (let second = 0; second < 30; second++) {
      plant.send(second, { ts: second - HOUR, torqueNm: second });
      plant.send(second + 0.5, { temperatureC: 40 });
    }
    expect(plant.told).toEqual(['clock-fault/behind warning']);
  });

  it('is found across restarts where messages are rare', () => {
    const plant = mill();
    for (const second of [0, 600, 1200]) {
      plant.send(second, behind(DAY)(second));
      if (second > 0) plant.restart();
    }
    expect(plant.told).toEqual(['clock-fault/behind warning']);
  });

  it.each([
    ['the switch', [{ disengaged: true }]],
    ['the fall of the torque', [{ torqueNm: 101_000 }, { torqueNm: 500 }]],
    [
      'slip',
      [
        { speedRpm: 60, outputSpeedRpm: 10 },
        { speedRpm: 60, outputSpeedRpm: 0 },
      ],
    ],
  ])('is critical for a trip by %s', (_, messages) => {
    const plant = mill();
    plant.every(1, 0, 20, behind(HOUR));
    messages.forEach((message, index) => plant.send(20 + index, { ts: 20 + index - HOUR, ...message }));
    expect(plant.told).toEqual(['clock-fault/behind warning', 'clock-fault/behind critical']);
  });

  it('is no fault within five minutes, though the gateway counts as live', () => {
    const plant = mill({ silentAfterS: 10 });
    plant.every(1, 0, 60, behind(4 * MINUTE));
    expect([plant.told, plant.live]).toEqual([[], true]);
  });

  it('is not seen in a logger that brings the reading of midnight every morning', () => {
    const plant = mill();
    plant.every(DAY, 0, 10 * DAY, behind(6 * HOUR));
    expect(plant.told).toEqual([]);
  });
});

describe('a backlog', () => {
  it.each([1.3, 2, 10, 1000])('at %d times the pace is no fault, with a trip in it or not', (rate) => {
    const plant = mill();
    plant.every(1, 0, 600, (second) => ({ ts: Math.min(second, rate * second - DAY), disengaged: second === 9 }));
    expect(plant.told).toEqual([]);
  });

  it('is no fault where it comes slowly between live readings', () => {
    const plant = mill();
    plant.every(0.5, 0, 600, (second) => (second % 1 ? behind(HOUR)(second) : sound(second)));
    expect(plant.told).toEqual([]);
  });
});

it('finds a clock that stands still while the values change, and not a steady value that is repeated', () => {
  const [frozen, steady] = [mill(), mill()];
  frozen.every(1, 0, 30, (second) => ({ ts: 0, torqueNm: second }));
  frozen.every(1, 30, 60, sound);
  steady.every(10, HOUR, 2 * HOUR, () => ({ ts: 0, torqueNm: 5 }));
  expect(frozen.told).toEqual(['clock-fault/frozen warning', 'clock-fault/frozen cleared']);
  expect([steady.told, steady.live]).toEqual([[], true]);
});

describe('refused messages', () => {
  it('raise nothing while there are only two, however long ago', () => {
    const plant = mill();
    for (const second of [0, 1, 2 * DAY, 2 * DAY + 1]) plant.send(second, 'junk');
    plant.waitUntil(9 * DAY);
    expect(plant.told).toEqual([]);
  });

  it('raise the alert after 5 s though no more come, and clear it after a day without any', () => {
    const plant = mill();
    plant.every(0.1, 0, 0.25, ahead);
    plant.waitUntil(2 * DAY);
    expect(plant.told).toEqual(['clock-fault/refused warning', 'clock-fault/refused cleared']);
    expect(plant.toldAt).toEqual([5, 0.2 + DAY + 300]);
  });

  it('are critical at the first that has a trip, also in the middle of a long list', () => {
    const plant = mill();
    const torqueNm = Array.from({ length: 500 }, (_, index) => (index < 200 ? 520 * index : index < 300 ? 0 : 30_000));
    plant.send(0, { ts: HOUR, periodMs: 10, torqueNm });
    expect(plant.told).toEqual(['clock-fault/refused critical']);
  });

  it('do not flap for the odd good message among them', () => {
    const plant = mill();
    plant.every(1, 0, 600, (second) => (second % 20 === 19 ? sound(second) : ahead(second)));
    expect(plant.told).toEqual(['clock-fault/refused warning']);
  });

  it('count only until the readings are back, where a heartbeat goes on beside them', () => {
    const plant = mill();
    plant.every(1, 0, HOUR, (second) => (second >= 600 && second % 60 === 0 ? sound(second) : 'alive'));
    expect(plant.told).toEqual(['refused/ warning', 'refused/ cleared']);
  });

  it('are not counted again when Kafka brings them again after a restart', () => {
    const plant = mill();
    for (let round = 0; round < 3; round++) {
      plant.every(1, 0, 2, () => 'junk');
      plant.restart();
    }
    plant.waitUntil(HOUR);
    expect(plant.told).toEqual([]);
  });
});

describe('a signal', () => {
  const LOST = 'sensor-fault/lost:torqueNm';

  it.each([
    ['stops', undefined, 301],
    ['turns null', null, 6],
  ])('that %s is missed, and found again', (_, torqueNm, after) => {
    const plant = mill();
    plant.every(1, 0, 1000, (second) => ({ ...sound(second), ...(second > 99 && second < 900 && { torqueNm }) }));
    expect(plant.told).toEqual([`${LOST} warning`, `${LOST} cleared`]);
    expect(plant.toldAt).toEqual([99 + after, 900]);
  });

  it('that was null three times is missed without a further message, but not after once', () => {
    const [once, thrice] = [mill(), mill()];
    for (const [plant, nulls] of [
      [once, 1],
      [thrice, 3],
    ] as const) {
      plant.every(1, 0, 1 + nulls, (second) => ({ torqueNm: second > 0 ? null : 1, temperatureC: 40 }));
      plant.waitUntil(MINUTE);
    }
    expect([once.told, thrice.told]).toEqual([[], [`${LOST} warning`]]);
  });

  it('that comes in messages of its own is missed once it has been seen to repeat', () => {
    const plant = mill();
    plant.every(1, 0, 600, (second) =>
      second % 2 ? { temperatureC: 40 } : second < 20 ? { torqueNm: 0 } : { gapMm: 3 },
    );
    expect(plant.told).toEqual([`${LOST} warning`]);
  });

  it('is not missed where the gateway reports by exception, and repeats all at each reconnection', () => {
    const plant = mill();
    const connectedAt = [0, 500, 20_000, 20_040, 50_000];
    plant.every(20, 0, DAY, (second) => (connectedAt.includes(second) ? sound(0) : { temperatureC: second % 7 }));
    expect(plant.told).toEqual([]);
  });

  it('is not missed between the repeats of a gateway with a dead band', () => {
    const plant = mill();
    const running = (second) => Math.floor(second / HOUR) % 2 === 0;
    plant.every(2, 0, 6 * HOUR, (second) => ({
      temperatureC: second % 7,
      torqueNm: running(second) ? second : second % 60 === 0 ? 0 : undefined,
      disengaged: second % 60 === 0 ? false : undefined,
    }));
    expect(plant.told).toEqual([]);
  });

  it.each([undefined, null])('that comes daily, and is %s in between, is missed only after three days', (between) => {
    const plant = mill();
    plant.every(2 * MINUTE, 0, 10 * DAY, (second) => ({
      torqueNm: second,
      wearMm: second % DAY === 0 && second <= 5 * DAY ? 2 : between,
    }));
    expect(plant.told).toEqual(['sensor-fault/lost:wearMm warning']);
    expect(Math.floor(plant.toldAt[0] / DAY)).toBe(8);
  });

  it("is not blamed for its gateway's outage", () => {
    const plant = mill();
    const inTurn = (second) => (second % 2 ? { torqueNm: 0 } : { temperatureC: 40 });
    plant.every(1, 0, 60, inTurn);
    plant.every(1, DAY, DAY + 60, inTurn);
    expect(plant.told).toEqual([]);
  });

  it('may be quiet for ever on Sparkplug, but not null', () => {
    const plant = mill();
    for (let second = 0; second < 10; second++) plant.send(second, sound(0), 'up');
    for (let second = 10; second < HOUR; second += 10) plant.send(second, { temperatureC: second }, 'up');
    expect(plant.told).toEqual([]);
    plant.send(HOUR, { torqueNm: null }, 'up');
    plant.restart();
    plant.waitUntil(2 * HOUR);
    expect([plant.told, plant.toldAt]).toEqual([[`${LOST} warning`], [HOUR + 5]]);
  });

  it('that drops out again and again is told of a few times, not each time', () => {
    const plant = mill();
    plant.every(1, 0, HOUR, (second) => ({ ...sound(second), ...(second % 60 >= 40 && { torqueNm: null }) }));
    expect(plant.told).toEqual([`${LOST} warning`, `${LOST} cleared`]);
  });
});

it.each([
  ['the switch', [{ disengaged: true }]],
  ['the torque', [{ torqueNm: 101_000 }, { torqueNm: 0 }]],
])('misses no change in a fast stream, of which it looks at few messages: a brief trip by %s', (_, trip) => {
  const plant = mill();
  plant.every(0.01, 0, 5, sound);
  plant.every(0.01, 5, 20, behind(HOUR));
  trip.forEach((values, index) => plant.send(20 + index / 1000, { ...behind(HOUR)(20 + index / 1000), ...values }));
  expect(plant.told).toEqual(['clock-fault/behind warning', 'clock-fault/behind critical']);
  expect(plant.toldAt[0]).toBeCloseTo(15, 1);
});

it('has nothing to store while a sound gateway goes on', () => {
  const plant = mill();
  plant.every(1, 0, HOUR, sound);
  expect(plant.told).toEqual([]);
  expect(plant.writes).toBeLessThanOrEqual(2);
});
