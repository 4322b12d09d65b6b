import { evaluate } from '@cw/core/engine/evaluate';
import { initialState, sameFuture } from '@cw/core/engine/state';
import { given, readingsOf, safetyCoupling } from '../support/history';

/** Simulated: seeded noise at a resolution that repeats a value now and then. */
function noise(seed) {
  return () => Math.round(20 * ((seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647));
}

describe.each([
  ['steady', () => 0],
  ['noisy', undefined],
])('on %s signals', (_, steady) => {
  it.each([
    { torqueNm: 1 },
    { torqueNm: 32_767 },
    { torqueNm: 'bad' },
    { speedRpm: 49.5 },
    { outputSpeedRpm: 0 },
    { disengaged: true },
    { radialMm: 2 },
  ])('the rules have forgotten a late %j by the next checkpoint', (late) => {
    const next = steady ?? noise(7);
    const rows = Array.from({ length: 2100 }, (_, t) => ({
      ...{ t, torqueNm: 50_000 + next(), speedRpm: 48 + next() / 100, outputSpeedRpm: 48 + next() / 100 },
      ...{ disengaged: false, radialMm: 0.2 },
    }));
    const { timeline } = given(safetyCoupling());
    const [without, withIt] = [rows, [...rows, { t: 50.5, ...late }]].map(
      (some) => evaluate(timeline, initialState(), readingsOf(some)).state,
    );
    expect({ ...withIt, readings: 0 }).toEqual({ ...without, readings: 0 });
    expect(sameFuture(without, withIt)).toBe(true);
  });
});
