import { SECOND, type Micros } from '../time';
import type { State } from './state';
import type { Intervention, Timeline } from './timeline';

/** How long readings wait for their next sample, when none comes at all. */
const LONGEST_WAIT = 2 * SECOND;

/** A rule's wish to be told if nothing has been read by a time. */
export interface Wake {
  at: Micros;
  /** Only where a live link shows that the values hold. */
  needsLink: boolean;
}

/**
 * The fold has no clock, so it cannot notice that readings have stopped. Analysis can, and records it in the timeline,
 * so that a replay agrees. This is what to record if nothing more arrives until its time; undefined if no rule waits.
 */
export function nextConfirmation(timeline: Timeline, state: State, linkUp: boolean): Intervention | undefined {
  let at = state.waiting.length > 0 ? state.at + LONGEST_WAIT : Infinity;
  for (const { index, wake } of timeline.rules.waking) {
    const wish = state.memories[index] ? wake!(state.memories[index]) : undefined;
    if (wish && (linkUp || !wish.needsLink)) at = Math.min(at, wish.at);
  }
  if (at === Infinity) return undefined;
  const recorded = timeline.interventions.some(
    (work) => work.at > state.at && isPause(work) && stillHolds(work, state),
  );
  return recorded
    ? undefined
    : { kind: linkUp ? 'values-held' : 'stream-paused', at: Math.max(at, state.at + 1), after: state.at };
}

export function isPause({ kind }: Intervention): boolean {
  return kind === 'values-held' || kind === 'stream-paused';
}

/** False for a pause into which a late reading has fallen. */
export function stillHolds(work: Intervention, { valueTimes, waiting }: State): boolean {
  if (work.kind !== 'values-held' && work.kind !== 'stream-paused') return true;
  return Math.max(...valueTimes, waiting.at(-1)?.time ?? 0) <= work.after;
}
