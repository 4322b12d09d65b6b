import { above } from '../compare';
import { clear, findEpisode, raise } from '../engine/episodes';
import { magnitude } from '../engine/fold';
import { defineRule } from '../engine/rule';
import { SIGNAL } from '../readings/signals';

const SUBJECT = 'wear-fell';

export const wearFell = defineRule({
  id: SUBJECT,
  version: 1,
  summary: 'Wear falls without a replacement.',
  signals: ['wearMm'],
  limits: { wearDropMm: { label: 'Wear may seem to fall by', unit: 'mm', default: 1, min: 0.001, max: 1000 } },
  alerts: {
    [`sensor-fault/${SUBJECT}`]: {
      label: 'Sensor fault',
      unit: 'mm',
      message: ({ value }) => `Wear fell by ${value} without a replacement.`,
      action: 'Read the pointer by hand, then void the wrong readings or record the replacement.',
    },
  },
  belongsToUnit: true,
  memory: () => ({ highestMm: 0 }),

  step(fold, memory) {
    const wearMm = magnitude(fold, SIGNAL.wearMm);
    memory.highestMm = Math.max(memory.highestMm, wearMm);
    const [value, limit] = [memory.highestMm - wearMm, fold.limits.wearDropMm];
    if (above(value, limit)) raise(fold, 'sensor-fault', { severity: 'warning', value, limit }, SUBJECT);
    else clear(fold, findEpisode(fold, 'sensor-fault', SUBJECT));
  },
});
