import { Tail } from '@cw/core/engine/tail';
import type { Micros } from '@cw/core/time';
import type { Sql } from '@cw/store/database/sql';
import { checkpointsBefore } from '@cw/store/checkpoints/checkpoints';
import { loadCouplingFacts } from '@cw/store/couplings/coupling-facts';
import { readInbox, type InboxRow } from '@cw/store/inbox/inbox';
import { END, readingsAfter } from '@cw/store/readings/reading-store';
import type { Loaded } from './process-coupling';
import { CouplingRuntime } from './coupling-runtime';
import type { Work } from './work';

/** The couplings that this analysis has in memory. */
export class CouplingRuntimes {
  private readonly all = new Map<string, CouplingRuntime>();

  constructor(
    private readonly sql: Sql,
    private readonly watchingSince: Micros,
  ) {}

  get(couplingId: string): CouplingRuntime | undefined {
    return this.all.get(couplingId);
  }

  forget(couplingId: string): void {
    this.all.delete(couplingId);
  }

  /** Starts the missing runtimes from their last checkpoint, and reads what nudges and replays need. */
  async load(works: Work[]): Promise<Map<string, Loaded>> {
    const ids = works.map(({ couplingId }) => couplingId);
    // In this order, the timeline has every change that the inbox speaks of.
    const inboxes = await readInbox(this.sql, ids);
    const couplings = await loadCouplingFacts(this.sql, ids);

    const coldKeys = couplings.filter(({ id }) => !this.all.has(id)).map(({ key }) => key);
    const checkpoints = coldKeys.length > 0 ? await checkpointsBefore(this.sql, coldKeys, END) : undefined;
    const starts: { key: number; after: Micros }[] = [];
    for (const facts of couplings) {
      const runtime = this.all.get(facts.id);
      if (runtime) runtime.tail.timeline = runtime.facts.timeline = facts.timeline;
      else {
        const state = checkpoints!.get(facts.key)!;
        this.all.set(facts.id, new CouplingRuntime(facts, new Tail(facts.timeline, state), this.watchingSince));
        starts.push({ key: facts.key, after: state.at });
      }
    }
    for (const { replayed } of works) {
      if (replayed && replayed.recount === undefined)
        starts.push({ key: replayed.runtime.facts.key, after: replayed.state.at });
    }
    const stored = starts.length > 0 ? await readingsAfter(this.sql, starts) : undefined;
    const none: InboxRow[] = [];
    return new Map(couplings.map(({ id, key }) => [id, { inbox: inboxes.get(id) ?? none, stored: stored?.get(key) }]));
  }
}
