import type { Log } from '@cw/runtime/log';
import { keepTrying } from '@cw/runtime/retry';
import type { Sql } from '@cw/store/database/sql';
import { setImmediate as yieldToOthers } from 'node:timers/promises';
import { replay, type Replayed } from './replay';
import type { CouplingRuntime } from './coupling-runtime';

/** More than one, so that a long replay does not hold up the short ones. */
const AT_ONCE = 4;

/** Runs the replays that commits ask for: a few at a time, and never two of one coupling. */
export class Replayer {
  private readonly waiting = new Map<string, CouplingRuntime>();
  private readonly running = new Set<string>();

  constructor(
    private readonly sql: Sql,
    private readonly context: { log: Log; signal: AbortSignal },
    private readonly commits: { add(replayed: Replayed): Promise<void>; idle(): Promise<void> },
  ) {}

  want(runtime: CouplingRuntime): void {
    this.waiting.set(runtime.facts.id, runtime);
    this.startNext();
  }

  private startNext(): void {
    for (const [id, runtime] of this.waiting) {
      if (this.running.size >= AT_ONCE || this.context.signal.aborted) return;
      if (this.running.has(id)) continue;
      this.waiting.delete(id);
      this.running.add(id);
      // A replay that is given up stays in the inbox, for whoever analyses the coupling next.
      void this.run(runtime)
        .catch(() => {})
        .finally(() => {
          this.running.delete(id);
          this.startNext();
        });
    }
  }

  private async run(runtime: CouplingRuntime): Promise<void> {
    const replayed = await keepTrying('replay readings', this.context, () =>
      replay(this.sql, runtime, () => this.giveWay()),
    );
    if (replayed) await this.commits.add(replayed);
  }

  /** A commit with an alert takes a dozen statements, and a replay must not come between each two. */
  private async giveWay(): Promise<void> {
    await yieldToOthers();
    await this.commits.idle();
    this.context.signal.throwIfAborted();
  }
}
