import { above } from '../compare';
import { held, isFresh, type Fold } from '../engine/fold';
import { SIGNAL } from '../readings/signals';
import type { Micros } from '../time';
import { clear, findEpisode, grade, judgeAbove, raise } from '../engine/episodes';

/** The subject of the sensor fault that falling wear raises; a value marked bad has the signal's name. */
export const WEAR_FELL = 'wear-fell';

/** What only grows during a unit's life: the travel of the wear pointer, and the gap a1 of EAS elements. */
export function judgeWear(fold: Fold): void {
  if (isFresh(fold, SIGNAL.wearMm)) judgePointer(fold, Math.abs(held(fold, SIGNAL.wearMm)));
  if (isFresh(fold, SIGNAL.gapMm)) judgeGap(fold, held(fold, SIGNAL.gapMm));
}

function judgePointer(fold: Fold, wearMm: number): void {
  const { state } = fold;
  const { wearLimitMm, wearWarningPercent, wearDropMm } = fold.equipment.limits;
  state.highestWearMm = Math.max(state.highestWearMm, wearMm);

  const fallMm = state.highestWearMm - wearMm;
  if (above(fallMm, wearDropMm)) {
    raise(fold, 'sensor-fault', { severity: 'warning', value: fallMm, limit: wearDropMm }, WEAR_FELL);
  } else clear(fold, findEpisode(fold, 'sensor-fault', WEAR_FELL));

  // Wear does not heal, so no reading clears this alert.
  if (wearLimitMm === undefined) return;
  const severity = grade(wearMm, wearLimitMm, wearWarningPercent);
  if (severity) raise(fold, 'wear', { severity, value: wearMm, limit: wearLimitMm });
}

function judgeGap(fold: Fold, gapMm: number): void {
  const { gapBaselineMm, limits } = fold.equipment;
  fold.state.firstGapMm ??= gapMm;
  if (limits.maxGapGrowthMm === undefined) return;
  judgeAbove(fold, 'gap-growth', 'warning', gapMm - (gapBaselineMm ?? fold.state.firstGapMm), limits.maxGapGrowthMm);
}

/** What was measured before the unit went in belongs to another unit. */
export function forgetOlderUnit(fold: Fold, installedAt: Micros): void {
  const { state } = fold;
  if (state.valueTimes[SIGNAL.wearMm] < installedAt) {
    state.highestWearMm = 0;
    clear(fold, findEpisode(fold, 'wear'));
    clear(fold, findEpisode(fold, 'sensor-fault', WEAR_FELL));
  }
  if (state.valueTimes[SIGNAL.gapMm] < installedAt) {
    state.firstGapMm = null;
    clear(fold, findEpisode(fold, 'gap-growth'));
  }
}
