import { above, atLeast, atMost, below } from '../compare';
import { raise, watchQuiet } from '../engine/episodes';
import { held } from '../engine/fold';
import { defineRule } from '../engine/rule';
import { SIGNAL } from '../readings/signals';

/** The one alert whose value keeps its sign: -35 °C is not 35 °C. */
export const temperature = defineRule({
  id: 'temperature',
  version: 1,
  summary: 'The ambient temperature is outside the range.',
  signals: ['temperatureC'],
  ratings: ['minTemperatureC', 'maxTemperatureC'],
  limits: { temperatureClearK: { label: 'Clears inside the range by', unit: 'K', default: 2, min: 0, max: 100 } },
  alerts: {
    temperature: {
      label: 'Temperature',
      unit: '°C',
      message: ({ value, limit }) => `Temperature of ${value} is beyond the allowed ${limit}.`,
      action: 'Bring the ambient temperature back into range, and check the flexible part.',
      rank: ({ value, limit }) => Math.abs(value! - limit!),
    },
  },
  applies: ({ limits }) => (limits.minTemperatureC ?? limits.maxTemperatureC) !== undefined,

  step(fold) {
    const { minTemperatureC: min, maxTemperatureC: max, temperatureClearK } = fold.limits;
    const value = held(fold, SIGNAL.temperatureC);
    const quiet =
      (min === undefined || atLeast(value, min + temperatureClearK)) &&
      (max === undefined || atMost(value, max - temperatureClearK));
    watchQuiet(fold, 'temperature', quiet);
    const limit =
      min !== undefined && below(value, min) ? min : max !== undefined && above(value, max) ? max : undefined;
    if (limit !== undefined)
      raise(fold, 'temperature', { severity: 'critical', value, limit, rank: Math.abs(value - limit) });
  },
});
