import { clear, findEpisode, raise } from '../engine/episodes';
import { isBad, isFresh } from '../engine/fold';
import { defineRule } from '../engine/rule';
import { SIGNALS } from '../readings/signals';

const ID = 'bad-quality';

export const badQuality = defineRule({
  id: ID,
  version: 1,
  summary: "The gateway marks a value as bad. The alert lasts until that signal's next good value.",
  signals: SIGNALS,
  alerts: {
    'sensor-fault': {
      label: 'Sensor fault',
      unit: null,
      message: (_, { subject }) => `The gateway marks ${subject} as bad, so it is not being checked.`,
      action: 'Check the sensor and its wiring.',
    },
  },
  calledFor: 'any-value-or-mark',

  step(fold) {
    if (fold.bad === 0 && !fold.state.episodes.some(({ rule }) => rule === ID)) return;
    SIGNALS.forEach((name, signal) => {
      if (isBad(fold, signal)) raise(fold, 'sensor-fault', { severity: 'warning', value: null, limit: null }, name);
      else if (isFresh(fold, signal)) clear(fold, findEpisode(fold, 'sensor-fault', name));
    });
  },
  isCalm: () => true,
});
