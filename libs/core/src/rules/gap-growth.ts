import { clear, findEpisode, judgeAbove } from '../engine/episodes';
import { held } from '../engine/fold';
import { defineRule } from '../engine/rule';
import { SIGNAL } from '../readings/signals';

/** It applies without a limit too: a baseline that was taken anew when the limit came would hide the growth so far. */
export const gapGrowth = defineRule({
  id: 'gap-growth',
  version: 1,
  summary: 'The distance a1 of EAS elements has grown by more than the maker allows.',
  signals: ['gapMm'],
  ratings: ['maxGapGrowthMm'],
  settings: ['gapBaselineMm'],
  alerts: {
    'gap-growth': {
      label: 'Gap growth',
      unit: 'mm',
      message: ({ value, limit }) => `The gap a1 has grown by ${value}; ${limit} is allowed.`,
      action: 'Have the axial bearing of both flanges checked.',
      jobs: { warning: 'bearing-check' },
    },
  },
  belongsToUnit: true,
  memory: () => ({ firstMm: null as number | null }),

  step(fold, memory) {
    const gapMm = held(fold, SIGNAL.gapMm);
    const limit = fold.limits.maxGapGrowthMm;
    memory.firstMm ??= gapMm;
    if (limit !== undefined)
      judgeAbove(fold, 'gap-growth', 'warning', gapMm - (fold.equipment.gapBaselineMm ?? memory.firstMm), limit);
  },
  configured(fold) {
    if (fold.limits.maxGapGrowthMm === undefined) clear(fold, findEpisode(fold, 'gap-growth'));
  },
});
