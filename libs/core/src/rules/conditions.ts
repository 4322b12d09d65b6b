import { above, atLeast, atMost, below } from '../compare';
import { held, isFresh, type Fold } from '../engine/fold';
import { SIGNAL } from '../readings/signals';
import { judgeAbove, raise, watchQuiet } from '../engine/episodes';

/** The conditions that the coupling works under: radial load and ambient temperature. */
export function judgeConditions(fold: Fold): void {
  const { maxRadialLoadN } = fold.equipment.limits;
  if (maxRadialLoadN !== undefined && isFresh(fold, SIGNAL.radialLoadN)) {
    judgeAbove(fold, 'radial-overload', 'critical', Math.abs(held(fold, SIGNAL.radialLoadN)), maxRadialLoadN);
  }
  if (isFresh(fold, SIGNAL.temperatureC)) judgeTemperature(fold, held(fold, SIGNAL.temperatureC));
}

/** The one alert whose value keeps its sign: -35 °C is not 35 °C. */
function judgeTemperature(fold: Fold, value: number): void {
  const { minTemperatureC: min, maxTemperatureC: max, temperatureClearK } = fold.equipment.limits;
  const quiet =
    (min === undefined || atLeast(value, min + temperatureClearK)) &&
    (max === undefined || atMost(value, max - temperatureClearK));
  watchQuiet(fold, 'temperature', quiet);
  const limit = min !== undefined && below(value, min) ? min : max !== undefined && above(value, max) ? max : undefined;
  if (limit !== undefined)
    raise(fold, 'temperature', { severity: 'critical', value, limit, rank: Math.abs(value - limit) });
}
