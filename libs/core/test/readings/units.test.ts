import { InvalidInput } from '../../src/invalid-input';
import { converter } from '../../src/readings/units';

describe('converter', () => {
  it.each([
    ['torqueNm', ['Nm', 'N.m', 'N·m', 'N m', 'NM', 'N*m'], 0.1 + 0.2, 0.1 + 0.2],
    ['torqueNm', ['kNm', 'kN-m', 'KNM'], 61.2, 61200],
    ['torqueNm', ['daNm', 'daN.m'], 1.1, 11],
    ['torqueNm', ['lbf·ft', 'ft-lbs', 'lb ft'], 1, 1.35581794833],
    ['torqueNm', ['klbf·ft', 'kft.lbf', 'kip-ft'], -1, -1355.81794833],
    ['speedRpm', ['rpm', '1/min', 'U/min', 'min⁻¹', 'min^-1'], 48.5, 48.5],
    ['outputSpeedRpm', ['1/s', 'c/s', 'rps', 's-1'], 1.1, 66],
    ['speedRpm', ['rad/s'], Math.PI, 30],
    ['powerKw', ['W'], 4010, 4.01],
    ['powerKw', ['MW', 'mw'], 1.005, 1005],
    ['powerKw', ['hp'], 1, 0.745699871582],
    ['forceN', ['kN'], 1.005, 1005],
    ['radialLoadN', ['t', 'tonnes'], 2, 19613.3],
    ['wearMm', ['µm', 'μm', 'um'], 4010, 4.01],
    ['gapMm', ['in', 'inch', '"'], 0.3, 7.62],
    ['angularDeg', ['degrees', 'deg', '°'], 0.5, 0.5],
    ['angularDeg', ['mrad'], 10 * Math.PI, 1.8],
    ['temperatureC', ['°C', 'degC', '℃', 'ºC'], -5, -5],
    ['temperatureC', ['°F', 'deg F'], 176, 80],
    ['temperatureC', ['K'], 273.151, 0.001],
  ])('gives %s from %j: %d is %d', (signal, spellings, value, expected) => {
    expect(spellings.map((unit) => converter(signal, unit)(value))).toEqual(spellings.map(() => expected));
  });

  it.each([
    ['torqueNm', 'kN', 'Nm, kNm, daNm, lbf·ft, klbf·ft'],
    ['speedRpm', 'Hz', 'rpm, 1/s, rad/s'],
    ['powerKw', 'mW', 'kW, W, MW, hp'],
    ['wearMm', '', 'mm, µm, in'],
    ['disengaged', 'Nm', 'has no unit'],
  ])('refuses %s in "%s" and says what is allowed', (signal, unit, allowed) => {
    expect(() => converter(signal, unit)).toThrow(InvalidInput);
    expect(() => converter(signal, unit)).toThrow(allowed);
  });
});
