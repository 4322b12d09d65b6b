import { SIGNAL } from '../readings/signals';
import type { Micros } from '../time';
import { stillHolds } from './confirmations';
import { clear } from './episodes';
import type { Fold } from './fold';
import type { RuleFold } from './rule';
import type { Slot } from './rule-set';
import { versionAt, type Intervention, type Timeline, type Version } from './timeline';

/** What happens between readings: a new configuration, work on the coupling, or the start of a new rule. */

/** The time of the first change later than `after`; Infinity if there is none. */
export function nextChange({ versions, interventions, ruleStarts }: Timeline, after: Micros): Micros {
  let next = Infinity;
  for (let index = versions.length - 1; index > 0 && versions[index].from > after; index--) next = versions[index].from;
  for (let index = interventions.length - 1; index >= 0 && interventions[index].at > after; index--) {
    next = Math.min(next, interventions[index].at);
  }
  for (const id in ruleStarts) if (ruleStarts[id] > after) next = Math.min(next, ruleStarts[id]);
  return next;
}

/** The rules that judge a reading of this time. */
export function slotsAt({ rules, versions, ruleStarts }: Timeline, time: Micros): readonly Slot[] {
  const version = versionAt(versions, time);
  if (version.applying?.rules !== rules || version.applying.equipment !== version.equipment)
    version.applying = { rules, equipment: version.equipment, slots: rules.applyingTo(version.equipment) };
  const { slots } = version.applying;
  for (const id in ruleStarts)
    if (ruleStarts[id] > time) return slots.filter(({ rule }) => (ruleStarts[rule.id] ?? 0) <= time);
  return slots;
}

/** Makes the rule the one that runs, and returns its memory. */
export function enter(fold: Fold, { rule, index, newMemory }: Slot): unknown {
  fold.rule = rule.id;
  if (!newMemory) return null;
  const { memories } = fold.state;
  while (memories.length <= index) memories.push(null);
  return (memories[index] ??= newMemory());
}

/** `before` is called first, unless nothing changes at this time after all. */
export function applyChanges(fold: RuleFold<string>, timeline: Timeline, time: Micros, before: () => void): void {
  const version = versionAt(timeline.versions, time);
  const works = timeline.interventions.filter((work) => work.at === time && stillHolds(work, fold.state));
  if (version.from !== time && works.length === 0) return;
  before();
  fold.time = time;
  fold.fresh = fold.bad = fold.doubted = 0;
  if (version.from === time) applyVersion(fold, timeline, version);
  for (const work of works) applyWork(fold, slotsAt(timeline, time), work);
}

function applyVersion(fold: RuleFold<string>, timeline: Timeline, { equipment, installedAt }: Version): void {
  Object.assign(fold, { equipment, limits: equipment.limits, installedAt });
  endRulesNotApplying(fold, timeline);
  for (const slot of slotsAt(timeline, fold.time)) {
    const { belongsToUnit, signals, configured } = slot.rule;
    if (belongsToUnit && signals.every((signal) => fold.state.valueTimes[SIGNAL[signal]] < installedAt))
      forget(fold, slot);
    configured?.(fold, enter(fold, slot));
  }
}

/** No reading could clear the alerts of a rule that is not called, and its memory would grow stale. */
export function endRulesNotApplying(fold: Fold, timeline: Timeline): void {
  const slots = slotsAt(timeline, fold.time);
  for (const slot of timeline.rules.slots) if (!slots.includes(slot)) forget(fold, slot);
  for (const episode of [...fold.state.episodes])
    if (!slots.some(({ rule }) => rule.id === episode.rule)) clear(fold, episode);
}

function applyWork(fold: RuleFold<string>, slots: readonly Slot[], work: Intervention): void {
  for (const slot of slots) {
    if (work.kind === 'replacement' && slot.rule.belongsToUnit) forget(fold, slot);
    slot.rule.workDone?.(fold, enter(fold, slot), work);
  }
}

function forget(fold: Fold, { rule, index }: Slot): void {
  const { episodes, memories } = fold.state;
  for (const episode of episodes.filter((open) => open.rule === rule.id)) clear(fold, episode);
  if (index < memories.length) memories[index] = null;
}
