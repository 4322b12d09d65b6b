import { DAY } from '@cw/core/time';
import { now } from '@cw/runtime/clock';
import { Lifetime } from '@cw/runtime/lifetime';
import { Queues } from '@cw/runtime/queues';
import { SETTINGS, type Settings } from '@cw/runtime/settings';
import { Database } from '@cw/store/database/database';
import { DeadLetterStore } from '@cw/store/dead-letters/dead-letters';
import { CompactionThread } from '@cw/store/readings/compaction-thread';
import { freezeHistory, thinFrozenChunks } from '@cw/store/readings/retention';
import { Inject, Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import { DueWorkScheduler } from './due-work-scheduler';

/** A run of a task that has more to do than this goes on at its next turn. */
const TURN_MS = 2000;

/** The tasks that BullMQ runs at intervals. Each finds its work in the database, so a missed run loses nothing. */
@Injectable()
export class Housekeeping implements OnApplicationBootstrap {
  private readonly tasks: Record<string, { everyMs: number; run: () => Promise<unknown> }> = {
    'due-dates': { everyMs: 1000, run: () => this.scheduler.sweep() },
    'empty-journal': { everyMs: 1000, run: () => forOneTurn(() => this.compaction.run('empty-journal', now())) },
    'merge-chunks': { everyMs: 10_000, run: () => forOneTurn(() => this.compaction.run('merge-chunks', now())) },
    retention: { everyMs: 60_000, run: () => this.applyRetention() },
    'trim-dead-letters': { everyMs: 5000, run: () => this.trimDeadLetters() },
  };
  private readonly running = new Set<string>();
  private readonly compaction: CompactionThread;

  constructor(
    private readonly database: Database,
    private readonly deadLetters: DeadLetterStore,
    private readonly scheduler: DueWorkScheduler,
    private readonly queues: Queues,
    private readonly lifetime: Lifetime,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {
    this.compaction = new CompactionThread(database.url);
    lifetime.onStop(() => this.compaction.stop());
  }

  async onApplicationBootstrap(): Promise<void> {
    this.scheduler.follow();
    // This finds the statuses that a crash left behind, and the dates that passed while no process ran.
    await forOneTurn(() => this.compaction.run('empty-whole-journal', now()));
    await this.scheduler.sweep(true);

    const entries = Object.entries(this.tasks);
    const queue = await this.queues.serve('housekeeping', entries.length, (task) => this.run(task));
    for (const [task, { everyMs }] of entries) await queue.repeat(task, everyMs);
    // A retention that was just set shows its effect now.
    await queue.add('retention', undefined);
  }

  /** A slow task does not start again beside itself, where it would take the places of the others. */
  private async run(task: string): Promise<void> {
    if (this.running.has(task)) return;
    this.running.add(task);
    try {
      await this.tasks[task]?.run();
    } finally {
      this.running.delete(task);
    }
  }

  private async applyRetention(): Promise<void> {
    const days = this.settings.CW_RETENTION_DAYS;
    if (days === undefined) return;
    await forOneTurn(() => freezeHistory(this.database, now() - days * DAY));
    await forOneTurn(() => thinFrozenChunks(this.database), 10 * TURN_MS);
  }

  private async trimDeadLetters(): Promise<void> {
    const dropped = await this.deadLetters.trim(this.settings.CW_DEAD_LETTER_CAP);
    if (dropped > 0) this.lifetime.log.warn('Dead letters are over their cap; the oldest were deleted', { dropped });
  }
}

async function forOneTurn(step: () => Promise<boolean>, turnMs = TURN_MS): Promise<void> {
  const end = performance.now() + turnMs;
  while ((await step()) && performance.now() < end);
}
