import type { Log } from '@cw/runtime/log';
import type { Sql } from '@cw/store/database/sql';
import { couplingIdsByKey } from '@cw/store/couplings/coupling-keys';
import type { Failure, Skipped } from '@cw/store/readings/chunks';

const RETRY_AFTER_MS = 60_000;
const LOG_EVERY_MS = 600_000;

/** What one background task has failed at. It leaves that alone for a minute, and names each coupling now and then. */
export class TaskFailures {
  private recent: (Failure & { at: number })[] = [];
  private readonly loggedAt = new Map<number, number>();

  constructor(
    private readonly task: string,
    private readonly sql: Sql,
    private readonly log: Log,
  ) {}

  skipped(): Skipped {
    this.recent = this.recent.filter(({ at }) => performance.now() - at < RETRY_AFTER_MS);
    return {
      couplings: this.recent.flatMap(({ coupling, chunkId }) => (chunkId === undefined ? coupling : [])),
      chunkIds: this.recent.flatMap(({ chunkId }) => chunkId ?? []),
    };
  }

  async note(failures: Failure[]): Promise<void> {
    const at = performance.now();
    const toLog = new Map<number, Error>();
    for (const failure of failures) {
      this.recent.push({ ...failure, at });
      if (at - (this.loggedAt.get(failure.coupling) ?? -Infinity) < LOG_EVERY_MS) continue;
      this.loggedAt.set(failure.coupling, at);
      toLog.set(failure.coupling, failure.error);
    }
    if (toLog.size === 0) return;
    const ids = await couplingIdsByKey(this.sql, [...toLog.keys()]);
    for (const [key, error] of toLog) {
      const couplingId = ids.get(key) ?? `number ${key}`;
      this.log.error(
        error,
        `The task ${this.task} failed for the coupling ${couplingId}, and goes on with the others`,
        { couplingId },
      );
    }
  }
}
