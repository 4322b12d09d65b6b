import { nextConfirmation } from '@cw/core/engine/confirmations';
import type { Intervention } from '@cw/core/engine/timeline';
import { noReadings } from '@cw/core/readings/readings';
import { DAY, seconds, type Micros } from '@cw/core/time';
import type { Changes } from '../recording/changes';
import type { CouplingRuntime } from './coupling-runtime';
import type { Delivery } from './work';

/** What analysis itself adds to a coupling's timeline, because only it can see how the readings arrive. */

/** A message that is on its way gets this much longer. */
const IN_TRANSIT = seconds(0.3);
/** More entries than this in a day come from a program, and would only make the timeline long. */
const MOST_BY_HAND = 20;

/** Call before the readings of these times are folded in. */
export function noteHandReadings(runtime: CouplingRuntime, times: Micros[], changes: Changes): void {
  for (const at of times) {
    const { interventions } = runtime.facts.timeline;
    const near = interventions.filter((work) => work.kind === 'hand-reading' && Math.abs(work.at - at) < DAY);
    if (near.length < MOST_BY_HAND && !near.some((work) => work.at === at))
      add(runtime, { kind: 'hand-reading', at }, changes);
  }
}

/** Call after the fold. Records the pause that a rule waits for once it has passed, or notes when it will have. */
export function watchPause(runtime: CouplingRuntime, deliveries: Delivery[], read: boolean, changes: Changes): void {
  const { facts, tail } = runtime;
  for (const { link } of deliveries) runtime.linkUp = link === 'up';
  if (read || runtime.readAt === 0) runtime.readAt = changes.at;
  // What earlier rules have judged stays as it is until there is a new reading.
  const work = tail.state.at > facts.rules!.upgradedAt && nextConfirmation(facts.timeline, tail.state, runtime.linkUp);
  const wait = work ? work.at - tail.state.at : Infinity;
  runtime.pauseDueAt = runtime.readAt + (wait > 1 ? wait + IN_TRANSIT : 0);
  if (!work || changes.at < runtime.pauseDueAt) return;
  runtime.pauseDueAt = Infinity;
  add(runtime, work, changes);
  // It takes the place of the open findings in a revision that the readings of this commit have made.
  const { after, findings } = tail.add(noReadings(), true).revision!;
  const earlier = changes.revisions.findLast(({ couplingId, until }) => couplingId === facts.id && until === null);
  if (!earlier) return changes.revise(runtime, { after, findings, until: null });
  earlier.findings = [...earlier.findings.filter(({ closedAt }) => (closedAt ?? Infinity) <= after), ...findings];
}

function add({ facts }: CouplingRuntime, work: Intervention, changes: Changes): void {
  const { interventions } = facts.timeline;
  interventions.splice(interventions.findLastIndex(({ at }) => at <= work.at) + 1, 0, work);
  changes.interventions.push({ couplingId: facts.id, ...work });
}
