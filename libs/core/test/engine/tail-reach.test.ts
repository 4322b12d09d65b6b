import { initialState } from '@cw/core/engine/state';
import { Tail } from '@cw/core/engine/tail';
import { pieces } from '@cw/core/readings/readings';
import { given, micros, readingsOf, signal } from '../support/history';

const { timeline } = given({ type: 'custom', limits: { maxTemperatureC: 60, clearAfterS: 1 } });
/** Never twice the same, like a live sensor. */
const cool = (count, timing) =>
  signal(
    'temperatureC',
    Array.from({ length: count }, (_, row) => 50 + (row % 7) / 10),
    timing,
  );
const add = (tail, rows) => tail.add(readingsOf(rows));

function fedLive(rows, rowsAtOnce) {
  const tail = new Tail(timeline, initialState());
  for (const piece of pieces(readingsOf(rows), rowsAtOnce)) tail.add(piece);
  return tail;
}

it('revises a late reading from the mark before it, which is at most five seconds earlier', () => {
  const tail = fedLive(cool(600, { every: 0.1 }), 1);
  const { revision } = add(tail, [{ t: 57.05, temperatureC: 61 }]);

  expect(revision.findings).toMatchObject([{ raisedAt: micros(57.05), clearedAt: micros(57.1) }]);
  expect(revision.after).toBeGreaterThanOrEqual(micros(52.05));
  expect(revision.after).toBeLessThan(micros(57.05));
});

it('takes a larger value for the time of its last reading, which is also its last mark', () => {
  const tail = fedLive(cool(51, { every: 0.1 }), 1);

  expect(add(tail, [{ t: 5, temperatureC: 61 }]).revision.findings).toMatchObject([{ raisedAt: micros(5) }]);
  expect(tail.state.readings).toBe(51);
});

it('reports no revision while an alert stays as it is, whether open or closed', () => {
  const tail = fedLive(signal('temperatureC', [59, 62]), 1);
  expect(add(tail, [{ t: 2, temperatureC: 61 }]).revision).toBeUndefined();

  expect(add(tail, cool(3, { from: 3 })).revision.findings).toMatchObject([{ clearedAt: micros(3) }]);
  expect(add(tail, cool(1, { from: 4.5 })).revision).toBeUndefined();
  expect(add(tail, cool(1, { from: 5.5 })).revision).toBeUndefined();
});

it('keeps ten seconds within reach, but no more than some 8000 readings', () => {
  const reachS = (count, every) => {
    const tail = fedLive(cool(count, { every }), 64);
    return (tail.state.at - tail.start) / 1e6;
  };

  expect(reachS(6000, 0.01)).toBeGreaterThanOrEqual(10);
  expect(reachS(6000, 0.01)).toBeLessThan(16);
  expect(reachS(20_000, 0.0001)).toBeGreaterThanOrEqual(0.8192);
  expect(reachS(20_000, 0.0001)).toBeLessThan(0.9);
});

it('keeps a slow coupling’s last four readings within reach', () => {
  for (const count of [33, 34, 35, 36, 37])
    expect(fedLive(cool(count, { every: 60 }), 1).start).toBeLessThan(micros(60 * (count - 4)));
});

it('keeps a count that a replay has corrected, also through a late reading', () => {
  const tail = fedLive(cool(5), 1);
  tail.recount(100);
  add(tail, cool(1, { from: 2.5 }));

  expect(tail.state.readings).toBe(106);
});
