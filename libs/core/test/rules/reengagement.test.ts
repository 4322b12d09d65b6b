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
/** The output jams in second 1, and the motor stands from second 4. */
const JAM = [...input([60, 60, 60, 30, 0, 0]), ...output([60, 0, 0, 0, 0, 0])];
const OPEN = [[1, null]];

describe('speeds that agree', () => {
  it.each([1, -1])('end a trip when both have been read again, in direction %d', (sign) => {
    const after = (...rpm) =>
      spans(
        mill().when(
          JAM,
          bothSides(
            rpm.map((value) => sign * value),
            { from: 20 },
          ),
        ),
      );

    expect([after(20), after(20, 40)]).toEqual([OPEN, [[1, 20]]]);
  });

  it('must do so for half a second', () => {
    const after = (count) => spans(mill().when(JAM, bothSides(live(count, 20), { from: 6, every: 0.1 })));

    expect([after(4), after(8)]).toEqual([OPEN, [[1, expect.closeTo(6, 0)]]]);
  });

  it('do not end it from a moment in which the output was dragged along', () => {
    const history = mill().when(JAM, input(live(7, 20), { from: 6 }), output([20, 0, 0, 0, 0, 20, 20.1], { from: 6 }));

    expect(spans(history)).toEqual([[1, 11]]);
  });

  it('do not end it on an output that is not read again', () => {
    expect(spans(mill().when(JAM, input(live(9, 20), { from: 6 }), output([20], { from: 6 })))).toEqual(OPEN);
  });

  it('end it without speeding up only after ten seconds, which no free rotor keeps up', () => {
    const after = (count) =>
      spans(mill().when(input([60, 60, 60]), output([60, 45, 41]), bothSides(live(count, 40), { from: 3 })));

    expect([after(10), after(11)]).toEqual([OPEN, [[1, 3]]]);
  });

  it('do not end it while motor and rotor run down side by side', () => {
    const runDown = Array.from({ length: 25 }, (_, second) => 40 - second);

    expect(spans(mill().when(input([60, 60, 60]), output([60, 45, 41]), bothSides(runDown, { from: 3 })))).toEqual(
      OPEN,
    );
  });

  it('end a real trip under a switch that sticks, and blame the switch', () => {
    const history = mill().when(JAM, bothSides([20, 40, 60], { from: 6 }), limitSwitch([0, ...times(8, 1)]));

    expect([spans(history), faults(history)]).toEqual([[[1, 6]], [['false-switch:disengaged', 6, null]]]);
  });

  it('give a switch that is seldom read ten seconds to follow', () => {
    const after = (count) => mill().when(JAM, limitSwitch([0, 1]), bothSides(live(count, 40), { from: 6 }));

    expect([spans(after(10)), faults(after(10))]).toEqual([OPEN, []]);
    expect(spans(after(11))).toEqual([[1, 6]]);
  });
});

describe('torque that is carried', () => {
  const TRIP = kNm([104, 0, 0, 0]);

  it('ends no trip with one reading while the drive stands', () => {
    const after = (...values) => spans(mill().when(TRIP, kNm(values, { from: 4 }), input([60, 60, 30, 0, 0])));

    expect([after(30), after(30, 31)]).toEqual([OPEN, [[1, 4]]]);
  });

  it('ends no trip with one of many readings a second', () => {
    const after = (...values) => spans(mill().when(TRIP, kNm([0, 0, ...values], { from: 4, every: 0.1 })));

    expect([after(25, 0, 0), after(25, 26, 27)]).toEqual([OPEN, [[1, 4.2]]]);
  });

  it('outvotes a switch that sticks if it is read fast for a second, and the trip stays on record', () => {
    const after = (count) => {
      const values = [60, 80, 97, ...times(97, 0), 10, ...live(count, 25)];
      return mill().when(
        kNm(values, AT_100_HZ),
        limitSwitch(
          values.map((_, row) => row >= 3),
          AT_100_HZ,
        ),
      );
    };

    expect(spans(after(100))).toEqual([[0.03, null]]);
    expect([spans(after(101)), faults(after(101))]).toEqual([
      [[0.03, 1.01]],
      [['false-switch:disengaged', 1.01, null]],
    ]);
  });

  it('ends a trip after two seconds beside an output that stays at 0, and blames its encoder', () => {
    const after = (count) =>
      mill().when(
        TRIP,
        kNm(live(count, 50), { from: 4 }),
        input(live(4 + count, 60)),
        output([60, ...times(3 + count, 0)]),
      );

    expect([spans(after(2)), faults(after(2))]).toEqual([OPEN, []]);
    expect([spans(after(3)), faults(after(3))]).toEqual([[[1, 4]], [['false-slip:outputSpeedRpm', 4, null]]]);
  });
});

describe('a switch that goes off', () => {
  const STOP = input([60, 60, 30, ...times(7, 0)]);
  const LATCHED = limitSwitch([0, ...times(8, 1), 0]);

  it('ends the trip at once where it reports changes only', () => {
    expect(spans(mill().when(STOP, limitSwitch([0, 1]), { t: 9, disengaged: 0 }))).toEqual([[1, 9]]);
  });

  it('needs a second reading where it is polled with the speed', () => {
    expect(spans(mill().when(STOP, LATCHED))).toEqual(OPEN);
    expect(spans(mill().when(STOP, LATCHED, { t: 10, disengaged: 0 }))).toEqual([[1, 9]]);
  });

  it('ends nothing if it is next believed while the halves slip', () => {
    const later = [limitSwitch(['bad', 0, 0], { from: 10 }), input([30, 60, 60], { from: 10 })];

    expect(spans(mill().when(STOP, output([60, ...times(12, 0)]), LATCHED, ...later))).toEqual(OPEN);
  });

  it('gives pulses if it was on for under five seconds of turning, and is latched if longer', () => {
    const onFor = (count) => spans(mill().when(input(live(12, 15)), limitSwitch([0, ...times(count, 1), 0, 0, 0])));

    expect([onFor(4), onFor(5)]).toEqual([OPEN, [[1, 6]]]);
  });

  it('has given a pulse if it rested on its cam at standstill, and goes off as the motor starts', () => {
    const motor = [15, 15, ...times(20, 0), 15, 15.1, 15, 15.1];

    expect(spans(mill().when(input(motor), limitSwitch([0, ...times(22, 1), 0, 0, 0])))).toEqual(OPEN);
  });

  it('is known to give pulses, so that one which rested on its cam ends nothing', () => {
    const positions = [0, 1, 0, 0, ...times(20, 1), 0, 0, 0];

    expect(spans(mill().when(input([15, 15, 15, 15, ...times(23, 0)]), limitSwitch(positions)))).toEqual(OPEN);
  });
});

describe('on a live link that falls silent', () => {
  it('a second trip is confirmed like the first', () => {
    const first = [
      { t: 1, disengaged: 1 },
      { t: 10, disengaged: 0 },
    ];

    expect(spans(fallSilent(mill(), first, kNm([104, 0], { from: 11, every: 2 })))).toEqual([
      [1, 10],
      [13, null],
    ]);
  });

  it('a load that left beside equal speeds is asked about once', () => {
    expect(fallSilent(mill(), kNm([60, 104, 0]), bothSides([60]))).toMatchObject({ pauses: 1, disengagements: [] });
  });

  it('a slip that the switch denies is a trip after its six seconds', () => {
    expect(spans(fallSilent(mill(), limitSwitch([0]), input([60]), output([60, 0])))).toEqual(OPEN);
  });
});
