import type { Findings } from '@cw/core/findings/findings';
import type { Readings } from '@cw/core/readings/readings';
import type { Micros } from '@cw/core/time';
import type { Checkpoint } from '@cw/store/checkpoints/checkpoints';
import type { InboxRow } from '@cw/store/inbox/inbox';
import type { Session } from '../judging/session';

/** The true findings among those that one coupling's fold closed in (after, until]; without `until`, also the open. */
export interface Revised {
  couplingId: string;
  after: Micros;
  until: Micros | null;
  findings: Findings;
}

/** A silence beginning, after `silentAfterS` (null: the sender's death was announced), or ending at `heardAt`. */
export type Silence = { couplingId: string; since: Micros } & ({ silentAfterS: number | null } | { heardAt: Micros });

/** All that one commit writes, and what is to follow it. */
export class Changes {
  readonly judged: Session[] = [];
  readonly parts: { key: number; readings: Readings }[] = [];
  readonly journalled = new Set<Session>();
  readonly statusDue = new Set<Session>();
  readonly offsets = new Map<number, string>();

  readonly revisions: Revised[] = [];
  readonly revised = new Set<Session>();
  readonly outdated: { key: number; after: Micros; until: Micros; recount: number }[] = [];
  readonly checkpoints: Checkpoint[] = [];
  readonly inboxDone: string[] = [];
  readonly inboxLeft: InboxRow[] = [];
  readonly silences: Silence[] = [];
  readonly toPlan = new Set<Session>();
  readonly toReplay = new Set<Session>();

  constructor(readonly at: Micros) {}

  revise(session: Session, revision: Omit<Revised, 'couplingId'>): void {
    this.revisions.push({ couplingId: session.facts.id, ...revision });
    this.revised.add(session);
  }

  /** The couplings whose alerts, disengagements or jobs may change. */
  touchedCouplings(): string[] {
    const ofSessions = [...this.revised, ...this.toPlan].map(({ facts }) => facts.id);
    const ofSilences = this.silences.map(({ couplingId }) => couplingId);
    return [...new Set([...ofSessions, ...ofSilences])];
  }
}
