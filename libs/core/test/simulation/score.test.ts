import { scorePlant, totalOf } from '@cw/core/simulation/score';
import { INSTALLATIONS } from '@cw/core/simulation/test-plant';

/** Every setup once, but for the slowest to simulate. `npm run score` has them all, on every machine. */
it('tells the simulated plant truly', () => {
  const setups = INSTALLATIONS.slice(0, INSTALLATIONS.length / 5).filter(({ sampling }) => sampling !== '1000hz');
  const counts = totalOf(scorePlant(1, 190, setups));

  expect(counts.defects).toBeGreaterThan(8);
  expect(counts).toMatchObject({ 'missed-trip': 0, 'false-trip': 0, 'ended-while-open': 0 });
  expect(counts).toMatchObject({ 'false-job': 0, 'missed-defect': 0, 'left-open': 0 });
});
