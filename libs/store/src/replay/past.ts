import { advance, moveTo } from '@cw/core/engine/evaluate';
import { copyState, sameFuture, type State } from '@cw/core/engine/state';
import type { Timeline } from '@cw/core/engine/timeline';
import { findingOf, type Finding } from '@cw/core/findings/findings';
import type { Readings } from '@cw/core/readings/readings';
import type { Micros } from '@cw/core/time';
import { applyDifference, type Difference } from '@cw/core/upgrade/difference';
import { afterNewWork, losesGrounds } from '@cw/core/upgrade/grounds';
import { resume } from '@cw/core/upgrade/resume';
import type { CouplingFacts } from '../couplings/coupling-facts';
import type { Sql } from '../database/sql';
import { alertsIn, alertsOpenAt } from '../findings/findings';
import type { ReplayRequest } from '../inbox/inbox';

export interface Folded {
  state: State;
  findings: Finding[];
}

/**
 * The alerts from before an upgrade were found by other rules, so a replay must not simply put its own in their place.
 * This folds the same stretch a second time, without the changes, and takes over only the difference.
 */
export class Past {
  private readonly after: Micros;
  private readonly without: Folded;
  /** Set once it is known that the difference reaches an alert that is still open. */
  private goesOn = false;

  constructor(
    private readonly sql: Sql,
    private readonly facts: CouplingFacts,
    private readonly timelineWithout: Timeline,
    private readonly requests: ReplayRequest[],
    start: State,
  ) {
    this.after = start.at;
    this.without = { state: copyState(start), findings: [] };
  }

  /** Takes the readings as they were stored before the changes. */
  advance(readings: Readings): void {
    advance(this.timelineWithout, this.without.state, readings, this.without.findings);
  }

  /** The alerts of the stretch so far, if the changes make no difference beyond it. */
  async settle(changed: Folded): Promise<Finding[] | undefined> {
    if (this.goesOn || !sameFuture(changed.state, this.without.state)) return undefined;
    const { findings, goesOn } = await this.compare(changed, await this.storedOpenAt(changed.state.at));
    this.goesOn = goesOn;
    return goesOn ? undefined : findings.filter(({ closedAt }) => closedAt !== null);
  }

  /** The alerts up to the upgrade, and the state that goes on from there. `old` is the one that did so until now. */
  async endAt(upgradedAt: Micros, changed: Folded, old: State | undefined): Promise<Folded> {
    const { timeline } = this.facts;
    moveTo(timeline, changed.state, upgradedAt, changed.findings);
    moveTo(this.timelineWithout, this.without.state, upgradedAt, this.without.findings);
    const open = old ? old.episodes.map(({ alert }) => alert) : await this.storedOpenAt(upgradedAt);
    const { findings } = await this.compare(changed, open);

    const { state } = changed;
    const memories = state.memories.map((memory, index) => {
      const unaffected = JSON.stringify(memory) === JSON.stringify(this.without.state.memories[index]);
      return old && unaffected ? (old.memories[index] ?? null) : memory;
    });
    const stillOpen = findings.filter(({ closedAt }) => closedAt === null).sort((a, b) => a.openedAt - b.openedAt);
    const known = [...state.episodes, ...(old?.episodes ?? [])];
    return {
      state: resume(timeline.rules, { ...state, memories }, stillOpen, known),
      findings: findings.filter(({ closedAt }) => closedAt !== null),
    };
  }

  private async storedOpenAt(at: Micros): Promise<Finding[]> {
    const { id: couplingId, timeline } = this.facts;
    const rows = (await alertsOpenAt(this.sql, [{ couplingId, at }])).get(couplingId) ?? [];
    return resume(timeline.rules, { ...this.without.state, at }, rows).episodes.map(({ alert }) => alert);
  }

  private async compare(changed: Folded, storedOpen: Finding[]): Promise<Difference> {
    const { id: couplingId, timeline } = this.facts;
    const until = changed.state.at;
    const rows = (await alertsIn(this.sql, [{ couplingId, after: this.after, until }])).get(couplingId) ?? [];
    const stored = [...rows.filter(({ withdrawn }) => !withdrawn).map(findingOf), ...storedOpen];
    const afterWork = stored.map((alert) => afterNewWork(alert, this.timelineWithout, timeline, until));
    const all = ({ state, findings }: Folded): Finding[] => [...findings, ...state.episodes.map(({ alert }) => alert)];
    const ranges = this.requests.filter(({ change }) => change === null);
    const difference = applyDifference(
      { stored: afterWork, without: all(this.without), with: all(changed) },
      {
        stored: (alert) => losesGrounds(alert, this.timelineWithout, timeline),
        rejudged: ({ raisedAt, clearedAt }) =>
          ranges.some(({ from, to }) => raisedAt <= (to ?? Infinity) && (clearedAt ?? Infinity) >= from),
      },
    );
    difference.goesOn ||= stored.some((alert, index) => alert.closedAt === null && alert !== afterWork[index]);
    return difference;
  }
}
