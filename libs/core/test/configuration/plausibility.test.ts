import { parseConfiguration, resolveConfiguration } from '@cw/core/configuration';
import { referenceLimit, scaleWarning } from '@cw/core/configuration/plausibility';

const equipment = (body: object) =>
  resolveConfiguration(parseConfiguration('a', { site: 'north', ...body }).configuration).equipment;
const mill = equipment({ type: 'LX-SE', size: '3.5-30', setpointNm: 100_000 });
const hoist = equipment({ type: 'TTXs', size: '6', loadDirections: 2 });

it('warns of kNm that were taken for Nm, and of Nm that were taken for kNm', () => {
  expect(scaleWarning('torqueNm', [0, 61.2, -118], mill)).toBe(
    'The values reach 118 Nm, and the setpoint is 100000 Nm. ' +
      'Unless the machine was idle, they are a thousand times too small: are they in kNm?',
  );
  expect(scaleWarning('torqueNm', [61_200_000], mill)).toContain('a thousand times too large');
  expect(scaleWarning('wearMm', [1500], hoist)).toContain('a thousand times too large');
});

it('says nothing of a light load, an overload, a standstill, a new coupling or a bad value', () => {
  for (const values of [[2000], [180_000], [0, 0], [], [NaN, -Infinity, 60_000]]) {
    expect(scaleWarning('torqueNm', values, mill)).toBeUndefined();
  }
  expect(scaleWarning('wearMm', [0.001], hoist)).toBeUndefined();
});

it('has no reference where the coupling has no limit', () => {
  expect(referenceLimit('torqueNm', mill)).toEqual({ name: 'setpoint', value: 100_000, unit: 'Nm' });
  expect(referenceLimit('wearMm', mill)).toBeUndefined();
  expect(scaleWarning('wearMm', [1500], mill)).toBeUndefined();
});
