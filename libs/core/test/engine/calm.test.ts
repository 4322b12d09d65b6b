import { evaluate } from '@cw/core/engine/evaluate';
import { initialState } from '@cw/core/engine/state';
import { pieces } from '@cw/core/readings/readings';
import fc from 'fast-check';
import { clutch, gearCoupling, given, readingsOf, safetyCoupling } from '../support/history';

const quick = { clearAfterS: 0, sustainedOverloadS: 0.5 };
const CONFIGURATIONS = [
  safetyCoupling(),
  safetyCoupling({ limits: quick }),
  safetyCoupling({ limits: { ...quick, nominalTorqueNm: null, releaseWithinS: 5 } }),
  gearCoupling({ limits: quick }),
];
/** Simulated: mostly calm, and now and then one thing that a rule must not miss. */
const reading = fc
  .tuple(
    fc.record({ torqueNm: fc.constantFrom(0, 500, 9000, 60_000, -70_000), speedRpm: fc.constantFrom(0, 48, -1500) }),
    fc.oneof(
      { weight: 25, arbitrary: fc.constant({}) },
      fc.constantFrom(
        ...[85_000, -90_000, 100_000, -170_000, 'bad'].map((torqueNm) => ({ torqueNm })),
        ...[-2101, 'bad'].map((speedRpm) => ({ speedRpm })),
        ...[{ outputSpeedRpm: 48 }, { angularDeg: 0.7 }, { angularDeg: 0.55 }, { disengaged: false }, { powerKw: 900 }],
      ),
    ),
  )
  .map(([usual, rare]) => ({ ...usual, ...rare }));

function fold(timeline, parts) {
  const findings = [];
  const states = [];
  let state = initialState();
  for (const part of parts) {
    for (const piece of part) {
      const step = evaluate(timeline, state, piece);
      findings.push(...step.findings);
      state = step.state;
    }
    states.push(state);
  }
  return { states, findings };
}

it('passes over a calm stretch with the very result of judging each reading', () => {
  fc.assert(
    fc.property(
      fc.constantFrom(...CONFIGURATIONS),
      fc.array(fc.array(reading, { minLength: 14, maxLength: 22 }), { minLength: 4, maxLength: 8 }),
      fc.constantFrom(0.005, 0.1, 0.3, 1),
      fc.option(fc.nat(100), { freq: 2 }),
      (configuration, stretches, period, changeAt) => {
        const plant = given(configuration);
        if (changeAt !== null) plant.changedAt(changeAt * period, safetyCoupling({ setpointNm: 65_000 }));
        let count = 0;
        const parts = stretches.map((rows) => readingsOf(rows.map((row) => ({ ...row, t: count++ * period }))));
        const [whole, oneByOne] = [1000, 1].map((size) =>
          fold(
            plant.timeline,
            parts.map((part) => pieces(part, size)),
          ),
        );
        expect(whole).toEqual(oneByOne);
      },
    ),
    { seed: 712, numRuns: 800 },
  );
});

const around = (usual, middle) => Array.from({ length: 20 }, (_, row) => (row >= 8 && row < 12 ? middle : usual));

it.each([
  [
    'a slip',
    safetyCoupling(),
    [{ speedRpm: 48, outputSpeedRpm: 48 }],
    [{ speedRpm: 48 }, ...Array(19).fill({ speedRpm: 0 })],
  ],
  ['a gap in the torque', safetyCoupling(), [], around({ torqueNm: 1, speedRpm: 48 }, { speedRpm: 48 })],
  ['a bad value', { type: 'custom' }, [], around({ torqueNm: 1 }, { torqueNm: 'bad' })],
  ['frost', clutch(), [], around({ temperatureC: 50 }, { temperatureC: -35 })],
  ['a spell above TKN', gearCoupling({ limits: quick }), [], around({ torqueNm: 1 }, { torqueNm: 85_000 })],
])('does not pass over %s', (_, configuration, before, stretch) => {
  const { timeline } = given(configuration);
  const parts = [before, stretch].map((rows, part) => readingsOf(rows.map((row, t) => ({ ...row, t: 10 * part + t }))));
  const [whole, oneByOne] = [1000, 1].map((size) =>
    fold(
      timeline,
      parts.map((part) => pieces(part, size)),
    ),
  );
  expect(whole).toEqual(oneByOne);
});
