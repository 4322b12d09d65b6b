import type { Limits } from '@cw/core/configuration/index';
import { NEVER } from '@cw/core/engine/state';
import type { Tail } from '@cw/core/engine/tail';
import { versionAt } from '@cw/core/engine/timeline';
import { Monitor } from '@cw/core/monitoring/monitor';
import { seconds, type Micros } from '@cw/core/time';
import type { StatusUpdate } from '@cw/store/commits/commit';
import type { CouplingFacts } from '@cw/store/couplings/coupling-facts';

/** After a start, gateways get this long to reconnect before their couplings count as silent. */
const RECONNECT_GRACE_S = 60;

/** One coupling, as its analysis keeps it in memory. All of it can be rebuilt from the database. */
export class CouplingRuntime {
  /** `tail.start` as of the last commit: readings up to it change only through the inbox. */
  committedStart: Micros = NEVER;
  statusWrittenAt: Micros = NEVER;
  monitorWrittenAt: Micros = NEVER;
  readonly monitor: Monitor;
  /** Whether a link that announces its death is up, and when the last new reading arrived. */
  linkUp = false;
  readAt: Micros = NEVER;
  /** When a pause that a rule waits for will have passed. */
  pauseDueAt: Micros = Infinity;

  constructor(
    readonly facts: CouplingFacts,
    public tail: Tail,
    private readonly watchingSince: Micros,
  ) {
    this.monitor = new Monitor(facts.monitor);
  }

  limitsAt(time: Micros): Limits {
    return versionAt(this.facts.timeline.versions, time).equipment.limits;
  }

  /** When the coupling falls silent if nothing more arrives; null if it is not reporting live, or is silent already. */
  silentAt(now: Micros): Micros | null {
    const { heardAt, silentSince } = this.facts;
    if (heardAt === null || silentSince !== null) return null;
    const { silentAfterS } = this.limitsAt(now);
    return Math.max(
      heardAt + seconds(silentAfterS),
      this.watchingSince + seconds(Math.min(silentAfterS, RECONNECT_GRACE_S)),
    );
  }

  status(journalId: number | null, now: Micros): StatusUpdate {
    const { readings, values, valueTimes } = this.tail.state;
    const latest: number[] = [];
    valueTimes.forEach((time, signal) => time !== NEVER && latest.push(signal, time, values[signal]));
    const dueAt = Math.min(
      this.silentAt(now) ?? Infinity,
      this.monitor.dueAt(versionAt(this.facts.timeline.versions, now)),
    );
    return {
      couplingId: this.facts.id,
      journalId,
      readings,
      latest,
      gaps: this.facts.timeline.rules.gaps(this.tail.state, versionAt(this.facts.timeline.versions, now).equipment),
      heardAt: this.facts.heardAt,
      silentAt: dueAt < Infinity ? dueAt : null,
    };
  }
}
