import {
  bothSides,
  fallSilent,
  faults,
  input,
  kNm,
  limitSwitch,
  live,
  mill,
  output,
  spans,
  times,
} from '../support/mill';

const AT_100_HZ = { every: 0.01 };
const AT_10_HZ = { every: 0.1 };
const DIRECTIONS = [
  ['forwards', 1],
  ['backwards', -1],
];
const turned = (sign, values) => values.map((rpm) => sign * rpm + 0);

describe('a switch that comes on', () => {
  const onFrom = (row, count, timing?) => limitSwitch([...times(row, 0), ...times(count - row, 1)], timing);

  it('is outvoted by fast torque that is carried for half a second, and no sooner', () => {
    const after = (count) => mill().when(kNm(live(count, 60), AT_100_HZ), onFrom(100, count, AT_100_HZ));

    expect(after(150).alerts).toEqual([]);
    expect([spans(after(151)), faults(after(151))]).toEqual([[], [['false-switch:disengaged', 1, null]]]);
  });

  it('is a trip after 50 ms beside fast torque that idles', () => {
    const after = (count) => spans(mill().when(kNm(live(count, 3), AT_100_HZ), onFrom(100, count, AT_100_HZ)));

    expect([after(105), after(106)]).toEqual([[], [[1, null]]]);
  });

  it('is a trip beside fast torque that never moves', () => {
    expect(spans(mill().when(kNm(times(110, 60), AT_100_HZ), onFrom(100, 110, AT_100_HZ)))).toEqual([[1, null]]);
  });

  it('is a trip at once when fast torque has just collapsed, though the rotor keeps its speed', () => {
    const history = mill().when(
      kNm([60, 80, 97, 0, 0], AT_100_HZ),
      bothSides(live(5, 60), AT_100_HZ),
      onFrom(4, 5, AT_100_HZ),
    );

    expect(history.disengagements).toMatchObject([{ at: 0.04, peak: 97_000, evidence: 'switch' }]);
  });

  it('is outvoted by equal speeds after six seconds, in which a heavy rotor would have slowed', () => {
    const after = (count) => mill().when(bothSides(live(count, 60)), onFrom(2, count));

    expect(after(8).alerts).toEqual([]);
    expect([spans(after(9)), faults(after(9))]).toEqual([[], [['false-switch:disengaged', 2, null]]]);
  });

  it('is a trip from that moment, when a heavy rotor slows within them', () => {
    const history = mill().when(input(live(6, 60)), output([60, 60, 59, 58, 57, 55]), onFrom(2, 6));

    expect([spans(history), faults(history)]).toEqual([[[2, null]], []]);
  });

  it('is a trip when it is read again and the load has gone, though the speeds still agree', () => {
    expect(spans(mill().when(bothSides(live(4, 60)), kNm([60, 61, 0, 0]), onFrom(2, 4)))).toEqual([[2, null]]);
  });

  it('is a trip when the readings stop before the speeds could outvote it', () => {
    expect(
      spans(
        mill()
          .thenPause(false)
          .when(bothSides(live(3, 60)), onFrom(2, 3)),
      ),
    ).toEqual([[2, null]]);
  });

  it('is held against speeds that were read a moment ago, but not against older ones', () => {
    const onAt = (t, timing) => spans(mill().when(bothSides(live(11, 60), timing), { t, disengaged: 1 }));

    expect(onAt(1.05, AT_10_HZ)).toEqual([]);
    expect(onAt(1.5, AT_10_HZ)).toEqual([[1.5, null]]);
    expect(onAt(10.5, { every: 1 })).toEqual([[10.5, null]]);
  });

  it('is not believed at standstill if it is inverted', () => {
    const history = mill().when(
      kNm([60, 61, 60, ...times(9, 0)]),
      bothSides([60, 61, 60, 30, ...times(8, 0)]),
      onFrom(0, 12),
    );

    expect([spans(history), faults(history)]).toEqual([[], [['false-switch:disengaged', 0, null]]]);
  });

  it('is cleared of a glitch once it has been off for six seconds beside equal speeds', () => {
    const history = mill().when(bothSides(live(12, 60)), limitSwitch(times(12, 0).with(2, 1)));

    expect([spans(history), faults(history)]).toEqual([[], [['false-switch:disengaged', 2, 9]]]);
  });

  it('is not cleared of a glitch while the drive stands', () => {
    const history = mill().when(
      bothSides([...live(4, 60), 30, ...times(9, 0)]),
      kNm(times(14, 0)),
      limitSwitch(times(14, 0).with(2, 1)),
    );

    expect(faults(history)).toEqual([['false-switch:disengaged', 2, null]]);
  });
});

describe('a switch that stays off', () => {
  const jam = (count, rpm = 60) => [
    kNm([60, 104, ...times(count - 2, 0)]),
    input(times(count, rpm)),
    output([rpm, rpm, ...times(count - 2, 0)]),
  ];

  it('makes a slip wait for six seconds, and leaves it probable', () => {
    const after = (count) => mill().when(jam(count).slice(1).flat(), limitSwitch(times(count, 0)));

    expect(after(8).alerts).toEqual([]);
    expect(after(9).disengagements).toMatchObject([
      { at: 2, certainty: 'probable', explanation: expect.stringContaining('The limit switch has not reported it.') },
    ]);
    expect(faults(after(9))).toEqual([]);
  });

  it('is not called dead on the word of torque alone', () => {
    const history = mill().when(jam(9)[0], limitSwitch(times(9, 0)));

    expect([spans(history), faults(history)]).toEqual([[[2, null]], []]);
  });

  it.each([6, -6])('is called dead only after a whole turn of slip, at %d rpm', (rpm) => {
    const after = (count) => faults(mill().when(...jam(count, rpm), limitSwitch(times(count, 0))));

    expect([after(11), after(14)]).toEqual([[], [['dead-switch:disengaged', 2, null]]]);
  });

  it('was never dead if it reports the same trip late', () => {
    const history = mill().when(...jam(8), limitSwitch([...times(7, 0), 1]));

    expect([spans(history), faults(history)]).toEqual([[[2, null]], []]);
  });

  it('is dead until it reports a later trip', () => {
    const history = mill()
      .reengagedAt(10, 2)
      .when(...jam(6), bothSides([0], { from: 8 }), limitSwitch(times(6, 0)), { t: 100, disengaged: 1 });

    expect(faults(history)).toEqual([['dead-switch:disengaged', 2, 100]]);
  });

  it('is not called dead once it has reported the trip with a pulse', () => {
    expect(faults(mill().when(...jam(9), limitSwitch(times(9, 0).with(2, 1))))).toEqual([]);
  });

  it('is not called dead where there is none', () => {
    expect(faults(mill().when(...jam(9)))).toEqual([]);
  });
});

describe.each(DIRECTIONS)('an encoder of a drive that runs %s', (_, sign) => {
  const speeds = (motor, rotor) => [...input(turned(sign, motor)), ...output(turned(sign, rotor))];

  it('is blamed when the input reads 0 under load', () => {
    const history = mill().when(kNm(live(6, 60)), speeds([60, 60, 0, 0, 0, 0], live(6, 60)));

    expect([spans(history), faults(history)]).toEqual([[], [['false-slip:speedRpm', expect.any(Number), null]]]);
  });

  it('is blamed for keeping its speed only after three seconds', () => {
    const after = (count) => faults(mill().when(speeds([60, 60, ...live(count, 30)], times(2 + count, 60))));

    expect([after(4), after(7)]).toEqual([[], [['false-slip:outputSpeedRpm', expect.any(Number), null]]]);
  });

  it('is not trusted again because both sides stand', () => {
    const history = mill().when(
      kNm([...live(4, 60), ...times(5, 0)]),
      speeds([...live(4, 60), 30, 0, 0, 0, 0], [60, ...times(8, 0)]),
    );

    expect(faults(history)).toEqual([['false-slip:outputSpeedRpm', 1, null]]);
  });

  it('shows no trip while it stays broken, though the load leaves', () => {
    const history = mill().when(kNm([...live(5, 60), ...times(10, 3)]), speeds(live(15, 60), [60, ...times(14, 0)]));

    expect([spans(history), faults(history)]).toEqual([[], [['false-slip:outputSpeedRpm', 1, null]]]);
  });

  it('shows a real trip after it has recovered', () => {
    const history = mill().when(kNm([...live(6, 60), 0, 0, 0]), speeds(live(9, 60), [60, 0, 0, 60, 60.1, 60, 0, 0, 0]));

    expect([spans(history), faults(history)]).toEqual([[[6, null]], [['false-slip:outputSpeedRpm', 1, 3]]]);
  });

  it('is blamed once when it fades to 0 and comes back, since no free rotor speeds up', () => {
    const end = [44, 44.1, 44, 30, 15, ...times(8, 0)];
    const history = mill().when(limitSwitch(times(17, 0)), speeds([60, 60, 60, 60, ...end], [60, 45, 44, 0, ...end]));

    expect([spans(history), faults(history)]).toEqual([[], [['false-slip:outputSpeedRpm', 1, 4]]]);
  });

  it('is not blamed when the braking motor meets a rotor that runs out', () => {
    const history = mill().when(
      limitSwitch(times(9, 0)),
      speeds([60, 60, 60, 46, 44, 42, 40, 38, 36], [60, 50, 48, 46, 44, 42, 40, 38, 36]),
    );

    expect([spans(history), faults(history)]).toEqual([[[1, null]], []]);
  });

  it('shows a trip when the motor stops and the rotor runs on', () => {
    expect(spans(mill().when(speeds([60, 60, 0, 0, 0, 0, 0], [60, 60, 58, 56, 53, 50, 47])))).toEqual([
      [expect.any(Number), null],
    ]);
  });

  it('may end a dead band short of standstill, but such a difference is a trip after minutes at a crawl', () => {
    const stop = [1000, 1000, 700, 400, 100];
    const crawl = speeds([...stop, ...live(78, 40)], [...stop, ...live(70, 40), ...times(8, 0)]);

    expect(spans(fallSilent(mill(), speeds([...stop, 40], [...stop, 0])))).toEqual([]);
    expect(spans(mill().when(crawl))).toEqual([[75, null]]);
  });

  it('shows no trip when its filter lags behind a quick start and stop', () => {
    const ramp = Array.from({ length: 20 }, (_, row) => 5 * row);
    const motor = [...times(10, 0), ...ramp, ...live(20, 100), ...ramp.toReversed(), ...times(20, 0)];
    const lagging = [...times(8, 0), ...motor.slice(0, -8)];

    expect(mill().when(input(turned(sign, motor), AT_10_HZ), output(turned(sign, lagging), AT_10_HZ)).alerts).toEqual(
      [],
    );
  });
});

describe('a speed that is not read again', () => {
  const runOut = output([60, 48, 30, 20, 10], { from: 129 });

  it('holds where the gateway has been seen to report changes only', () => {
    const reported = [...bothSides([58, 59, 60]), ...bothSides([60], { from: 62 })];

    expect(spans(mill().when(reported, runOut))).toEqual([[130, null]]);
  });

  it('proves nothing where it is polled once a minute', () => {
    expect(spans(mill().when(bothSides([60, 60, 60], { every: 60 }), runOut))).toEqual([]);
  });

  it('proves nothing once the gateway has polled it evenly for a long time since its last gap', () => {
    const polled = [...bothSides([58, 59, 60], { from: -150 }), ...bothSides(live(220, 60), { from: -91 })];

    expect(spans(mill().when(polled, runOut))).toEqual([]);
  });

  it('is no trip in one 0 of an output that is polled every ten seconds', () => {
    expect(mill().when(input(live(50, 60)), output([60, 60.1, 60, 0, 60], { every: 10 })).alerts).toEqual([]);
  });

  it('is a trip when that output misses its next turn', () => {
    expect(spans(mill().when(input(live(50, 60)), output([60, 60.1, 60, 0], { every: 10 })))).toEqual([[30, null]]);
  });

  it('does not hold once it is marked bad', () => {
    expect(spans(mill().when(input(live(9, 60)), output([60, 0, ...times(7, 'bad')])))).toEqual([]);
    expect(spans(fallSilent(mill(), input([60, 'bad']), output([60, 60, 40, 20, 0])))).toEqual([]);
  });
});

describe('torque that goes', () => {
  it('is a load that left if the sides turn alike for six seconds, and the later stop is no trip', () => {
    const history = mill().when(kNm([60, 104, ...times(14, 0)]), bothSides([...live(9, 60), 30, ...times(6, 0)]));

    expect(spans(history)).toEqual([]);
  });

  it('is a trip if the speeds that agreed are never read again', () => {
    const after = (count) => spans(mill().when(kNm([60, 104, ...times(count, 0)]), bothSides([60, 60, 60])));

    expect([after(6), after(7)]).toEqual([[], [[2, null]]]);
  });

  it('dates the trip that a heavy rotor shows seconds later, and gives it its peak', () => {
    const history = mill().when(kNm([60, 104, ...times(6, 0)]), bothSides(live(6, 60)), { t: 6, disengaged: 1 });

    expect(history.disengagements).toMatchObject([{ at: 2, peak: 104_000 }]);
  });

  it('gives no peak to a trip a minute later', () => {
    const history = mill().when(kNm([60, 70, ...times(60, 2)]), { t: 61, disengaged: 1 });

    expect(history.disengagements).toMatchObject([{ at: 61, peak: 2000 }]);
  });

  it('is no trip if its sensor is marked bad straight after', () => {
    expect(spans(mill().when(kNm([60, 104, 0, 'bad', 'bad', 'bad'])))).toEqual([]);
  });

  it('from the motor is a trip after work, but not after the moment in which it speeds up', () => {
    const after = (values) => spans(mill({ torqueSensor: 'motor' }).when(kNm(values)));

    expect([after([60, 61, 104, 3, 3, 3]), after([3, 3, 120, 3, 3, 3])]).toEqual([[[3, null]], []]);
  });

  it('is no second trip when it is first read after the switch has reported the first', () => {
    const history = mill().when(
      kNm([60, 104, 0, 0], { every: 60 }),
      { t: 60, disengaged: 1 },
      { t: 100, disengaged: 0 },
    );

    expect(spans(history)).toEqual([[60, 100]]);
  });
});

it('leaves a trip probable when the output stops beside fast torque that idles, and waits six seconds', () => {
  const after = (count) =>
    mill().when(kNm(live(100 * count, 3), AT_100_HZ), input(live(count, 60)), output([60, ...times(count - 1, 0)]));

  expect(spans(after(7))).toEqual([]);
  expect(after(8).disengagements).toMatchObject([
    { at: 1, certainty: 'probable', explanation: expect.stringContaining('an encoder may have failed') },
  ]);
});

describe('an early release', () => {
  const rise = Array.from({ length: 201 }, (_, row) => 20 + row / 5);
  const AT_200_HZ = { every: 0.005 };
  const early = (...rows) =>
    mill()
      .when(...rows)
      .of('early-release').length;

  it('is not known if the torque was bad just before it', () => {
    const opens = { t: 1.005, disengaged: 1 };

    expect([early(kNm(rise, AT_200_HZ), opens), early(kNm(rise.with(197, 'bad'), AT_200_HZ), opens)]).toEqual([1, 0]);
  });

  it('is not known from a few samples after a gap', () => {
    expect(
      early(kNm(rise, AT_200_HZ), kNm([60.2, 60.4, 60.6], { from: 3, ...AT_200_HZ }), { t: 3.015, disengaged: 1 }),
    ).toBe(0);
  });
});
