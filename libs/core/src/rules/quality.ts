import { isFresh, type Fold } from '../engine/fold';
import { SIGNALS } from '../readings/signals';
import { clear, findEpisode, raise } from '../engine/episodes';

/** A value that the gateway marks as bad raises a sensor fault, until that signal's next good value. */
export function judgeQuality(fold: Fold, badSignals: number): void {
  if (badSignals === 0 && !fold.state.episodes.some(({ alert }) => alert.kind === 'sensor-fault')) return;
  SIGNALS.forEach((name, signal) => {
    if (badSignals & (1 << signal))
      raise(fold, 'sensor-fault', { severity: 'warning', value: null, limit: null }, name);
    else if (isFresh(fold, signal)) clear(fold, findEpisode(fold, 'sensor-fault', name));
  });
}
