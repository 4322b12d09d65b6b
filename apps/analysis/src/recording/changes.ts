import type { State } from '@cw/core/engine/state';
import type { Intervention } from '@cw/core/engine/timeline';
import type { Finding } from '@cw/core/findings/findings';
import type { Readings } from '@cw/core/readings/readings';
import type { Micros } from '@cw/core/time';
import type { Checkpoint } from '@cw/store/checkpoints/checkpoints';
import type { InboxRow } from '@cw/store/inbox/inbox';
import type { JudgingUpdate } from '@cw/store/judging/judging';
import type { CouplingRuntime } from '../judging/coupling-runtime';
import type { MonitoringChange } from './monitoring-alerts';

type Of<Change> = Change & { couplingId: string };

/** The true findings among those that one coupling's fold closed in (after, until]; without `until`, also the open. */
export type Revised = Of<{ after: Micros; until: Micros | null; findings: Finding[] }>;

/** All that one commit writes, and what is to follow it. Each list holds runtimes, or entries with a `couplingId`. */
export class Changes {
  readonly judged: CouplingRuntime[] = [];
  readonly parts: Of<{ key: number; readings: Readings }>[] = [];
  readonly journalled = new Set<CouplingRuntime>();
  readonly statusDue = new Set<CouplingRuntime>();

  readonly revisions: Revised[] = [];
  readonly revised = new Set<CouplingRuntime>();
  readonly outdated: Of<{ key: number; after: Micros; until: Micros; recount: number }>[] = [];
  readonly checkpoints: Of<Checkpoint>[] = [];
  readonly inboxDone: Of<{ id: string }>[] = [];
  readonly inboxLeft: InboxRow[] = [];
  readonly interventions: Of<Intervention>[] = [];
  readonly judging: JudgingUpdate[] = [];
  readonly monitoring: MonitoringChange[] = [];
  readonly monitors = new Set<CouplingRuntime>();
  readonly toPlan = new Set<CouplingRuntime>();
  readonly toReplay = new Set<CouplingRuntime>();

  constructor(
    readonly at: Micros,
    readonly offsets: Map<number, string>,
  ) {}

  store(runtime: CouplingRuntime, readings: Readings): void {
    if (readings.times.length === 0) return;
    this.parts.push({ couplingId: runtime.facts.id, key: runtime.facts.key, readings });
    this.journalled.add(runtime);
  }

  checkpoint({ facts }: CouplingRuntime, state: State): void {
    this.checkpoints.push({ couplingId: facts.id, key: facts.key, state });
  }

  revise(runtime: CouplingRuntime, revision: Omit<Revised, 'couplingId'>): void {
    this.revisions.push({ couplingId: runtime.facts.id, ...revision });
    this.revised.add(runtime);
  }

  /** The couplings whose alerts, disengagements or jobs may change. */
  touchedCouplings(): string[] {
    return [...new Set([...this.revised, ...this.toPlan, ...this.monitoring].map(couplingOf))];
  }

  allCouplings(): string[] {
    return [...new Set(this.lists().flatMap(([, list]) => [...list].map(couplingOf)))];
  }

  /** A copy with the changes of some couplings only. */
  only(wanted: (couplingId: string) => boolean): Changes {
    const lists = this.lists().map(([name, list]) => {
      const kept = [...list].filter((entry) => wanted(couplingOf(entry)));
      return [name, list instanceof Set ? new Set(kept) : kept];
    });
    return Object.assign(new Changes(this.at, this.offsets), Object.fromEntries(lists));
  }

  private lists(): [string, Iterable<Entry>][] {
    return Object.entries(this).filter(([, value]) => Array.isArray(value) || value instanceof Set);
  }
}

type Entry = CouplingRuntime | { couplingId: string };

function couplingOf(entry: Entry): string {
  return 'couplingId' in entry ? entry.couplingId : entry.facts.id;
}
