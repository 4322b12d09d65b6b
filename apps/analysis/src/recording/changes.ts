import type { Finding } from '@cw/core/findings/findings';
import type { MonitorState } from '@cw/core/monitoring/monitor';
import type { Readings } from '@cw/core/readings/readings';
import type { Micros } from '@cw/core/time';
import type { Checkpoint } from '@cw/store/checkpoints/checkpoints';
import type { InboxRow } from '@cw/store/inbox/inbox';
import type { CouplingRuntime } from '../judging/coupling-runtime';
import type { MonitoringChange } from './monitoring-alerts';

/** The true findings among those that one coupling's fold closed in (after, until]; without `until`, also the open. */
export interface Revised {
  couplingId: string;
  after: Micros;
  until: Micros | null;
  findings: Finding[];
}

/** All that one commit writes, and what is to follow it. */
export class Changes {
  readonly judged: CouplingRuntime[] = [];
  readonly parts: { key: number; readings: Readings }[] = [];
  readonly journalled = new Set<CouplingRuntime>();
  readonly statusDue = new Set<CouplingRuntime>();
  readonly offsets = new Map<number, string>();

  readonly revisions: Revised[] = [];
  readonly revised = new Set<CouplingRuntime>();
  readonly outdated: { key: number; after: Micros; until: Micros; recount: number }[] = [];
  readonly checkpoints: Checkpoint[] = [];
  readonly inboxDone: string[] = [];
  readonly inboxLeft: InboxRow[] = [];
  readonly monitoring: MonitoringChange[] = [];
  readonly monitors = new Map<string, { id: string; usedAt: Micros; state: MonitorState }>();
  readonly toPlan = new Set<CouplingRuntime>();
  readonly toReplay = new Set<CouplingRuntime>();

  constructor(readonly at: Micros) {}

  revise(runtime: CouplingRuntime, revision: Omit<Revised, 'couplingId'>): void {
    this.revisions.push({ couplingId: runtime.facts.id, ...revision });
    this.revised.add(runtime);
  }

  /** The couplings whose alerts, disengagements or jobs may change. */
  touchedCouplings(): string[] {
    const ofRuntimes = [...this.revised, ...this.toPlan].map(({ facts }) => facts.id);
    const ofMonitoring = this.monitoring.map(({ couplingId }) => couplingId);
    return [...new Set([...ofRuntimes, ...ofMonitoring])];
  }
}
