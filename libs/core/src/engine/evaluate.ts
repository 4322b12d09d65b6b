import type { Finding } from '../findings/findings';
import { BAD, lastTime, signalsOf, type Readings } from '../readings/readings';
import type { Micros } from '../time';
import { stretchOf } from './calm';
import { applyChanges, endRulesNotApplying, enter, nextChange, slotsAt } from './changes';
import type { RuleFold } from './rule';
import { BAD_BITS, type Slot } from './rule-set';
import { copyState, type State } from './state';
import { versionAt, withoutVoided, type Timeline } from './timeline';

export interface Evaluation {
  state: State;
  /** The findings that these readings made final. `standing` gives the others. */
  findings: Finding[];
}

/**
 * Folds readings, all later than `before.at`, into the state. Pure: however the readings are cut into calls, the last
 * state and the sum of the findings are the same.
 */
export function evaluate(timeline: Timeline, before: State, readings: Readings): Evaluation {
  const state = copyState(before);
  const findings: Finding[] = [];
  advance(timeline, state, readings, findings);
  return { state, findings };
}

/** As `evaluate`, but it changes the state and adds to the findings that it is given. */
export function advance(timeline: Timeline, state: State, readings: Readings, findings: Finding[]): void {
  const counting = withoutVoided(readings, timeline.voided);
  const { times, columns } = counting;
  const fold = startFold(timeline, state, findings);
  const { values, valueTimes } = state;
  const signals = signalsOf(readings);
  let change = nextChange(timeline, state.at);
  let slots = slotsAt(timeline, state.at);
  // An upgrade may leave alerts of a rule that is gone, or that applies no more.
  let strays = state.episodes.some((episode) => !slots.some(({ rule }) => rule.id === episode.rule));
  let awake = slots;

  for (let row = 0; row < times.length; row++) {
    const time = times[row];
    let good = 0;
    let bad = 0;
    for (let rest = signals; rest !== 0; rest &= rest - 1) {
      const signal = lowestSignal(rest);
      const value = columns[signal]![row];
      if (value > BAD) good |= 1 << signal;
      else if (value === BAD) bad |= 1 << signal;
    }
    if (good === 0 && bad === 0) continue;

    for (; change <= time; change = nextChange(timeline, change)) {
      applyChanges(fold, timeline, change);
      awake = slots = slotsAt(timeline, change);
    }
    fold.time = state.at = time;
    fold.fresh = good;
    fold.bad = bad;
    for (let rest = good; rest !== 0; rest &= rest - 1) {
      const signal = lowestSignal(rest);
      values[signal] = columns[signal]![row];
      valueTimes[signal] = time;
    }
    if (good !== 0) state.readings++;
    if (strays) endRulesNotApplying(fold, timeline);
    strays = false;
    if (time < fold.installedAt) continue;

    const present = good | (bad << BAD_BITS);
    for (const slot of row === times.length - 1 ? slots : awake)
      if ((slot.calledBy & present) !== 0) slot.step(fold, enter(fold, slot));

    if (row > 0 || change <= lastTime(counting)) continue;
    awake = passOverCalm(fold, slots, counting);
    if (awake.length === 0 && awake !== slots) {
      state.readings += times.length - 2;
      row = times.length - 2;
    }
  }
}

/** Passes over the inner readings for the rules that find them calm. Returns the rules that must see each one. */
function passOverCalm(fold: RuleFold<string>, slots: readonly Slot[], readings: Readings): readonly Slot[] {
  const stretch = stretchOf(readings);
  if (!stretch) return slots;
  return slots.filter((slot) => {
    const { rule } = slot;
    if ((slot.calledBy & fold.fresh) === 0) return false;
    if (!rule.isCalm || fold.state.episodes.some((episode) => episode.rule === rule.id)) return true;
    const memory = enter(fold, slot);
    if (!rule.isCalm(stretch, fold, memory)) return true;
    rule.passOver?.(stretch, fold, memory);
    return false;
  });
}

/** Takes the state on to a time up to which there is no further reading. */
export function moveTo(timeline: Timeline, state: State, time: Micros, findings: Finding[]): void {
  const fold = startFold(timeline, state, findings);
  for (let change = nextChange(timeline, state.at); change <= time; change = nextChange(timeline, change)) {
    applyChanges(fold, timeline, change);
  }
  state.at = time;
}

/** The findings that later readings may still change, with the effect of work done since the last reading. */
export function standing(timeline: Timeline, state: State): Finding[] {
  const lastWork = timeline.interventions.at(-1)?.at ?? state.at;
  if (state.episodes.length === 0 || lastWork <= state.at) return state.episodes.map(({ alert }) => ({ ...alert }));
  const later = copyState(state);
  const closed: Finding[] = [];
  moveTo(timeline, later, lastWork, closed);
  return [...closed, ...later.episodes.map(({ alert }) => alert)];
}

function lowestSignal(bits: number): number {
  return 31 - Math.clz32(bits & -bits);
}

function startFold(timeline: Timeline, state: State, closed: Finding[]): RuleFold<string> {
  const version = versionAt(timeline.versions, state.at);
  // The configuration has put every rule's own limits beside the common ones.
  const equipment = version.equipment as RuleFold<string>['equipment'];
  const { installedAt } = version;
  return {
    time: state.at,
    fresh: 0,
    bad: 0,
    equipment,
    limits: equipment.limits,
    installedAt,
    rule: '',
    state,
    closed,
  };
}
