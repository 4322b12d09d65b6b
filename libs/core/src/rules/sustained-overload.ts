import { above } from '../compare';
import { findEpisode, isQuiet, raise, watchQuiet } from '../engine/episodes';
import { defineRule } from '../engine/rule';
import { NEVER } from '../engine/state';
import { windowS } from '../equipment/limits';
import { SIGNAL } from '../readings/signals';
import { seconds } from '../time';
import { freshTorqueNm, highestTorqueNm, TORQUE_SIGNALS } from './load';

const KIND = 'sustained-overload';

export const sustainedOverload = defineRule({
  id: KIND,
  version: 2,
  summary: 'Torque stays above TKN.',
  signals: TORQUE_SIGNALS,
  ratings: ['nominalTorqueNm'],
  limits: { sustainedOverloadS: windowS('Time allowed above TKN', 60) },
  alerts: {
    [KIND]: {
      label: 'Sustained overload',
      unit: 'Nm',
      message: ({ value, limit }) => `Torque stayed above the nominal torque of ${limit}, reaching ${value}.`,
      action: 'Reduce the load, or have the size of the coupling reviewed.',
    },
  },
  applies: ({ limits }) => limits.nominalTorqueNm !== undefined,
  // Any reading of the coupling can show that the time is full, since the torque keeps its value.
  calledFor: 'any-value-or-mark',
  memory: () => ({ torqueNm: 0, known: true, aboveSince: NEVER, peakNm: 0 }),

  step(fold, memory) {
    const limit = fold.limits.nominalTorqueNm!;
    const torqueNm = freshTorqueNm(fold);
    if (!Number.isNaN(torqueNm)) {
      memory.torqueNm = torqueNm;
      memory.known = true;
      watchQuiet(fold, KIND, isQuiet(fold, torqueNm, limit));
    }
    // Time in which the torque is not known proves nothing, and does not start the count anew.
    if ((fold.bad | fold.doubted) & (1 << SIGNAL.torqueNm)) memory.known = false;
    if (!memory.known) return;
    if (!above(memory.torqueNm, limit)) {
      memory.aboveSince = NEVER;
      memory.peakNm = 0;
      return;
    }
    if (memory.aboveSince === NEVER) memory.aboveSince = fold.time;
    memory.peakNm = Math.max(memory.peakNm, memory.torqueNm);
    const raisedAt = memory.aboveSince + seconds(fold.limits.sustainedOverloadS);
    if (fold.time >= raisedAt || findEpisode(fold, KIND))
      raise(fold, KIND, { severity: 'warning', value: memory.peakNm, limit, raisedAt });
  },
  isCalm: (stretch, fold, { aboveSince }) =>
    aboveSince === NEVER && !above(highestTorqueNm(stretch, fold), fold.limits.nominalTorqueNm!),
});
