import { DAY } from '@cw/core/time';
import { now } from '@cw/runtime/clock';
import { Lifetime } from '@cw/runtime/lifetime';
import { Queues } from '@cw/runtime/queues';
import { SETTINGS, type Settings } from '@cw/runtime/settings';
import { Database } from '@cw/store/database/database';
import { DeadLetterStore } from '@cw/store/dead-letters/dead-letters';
import { checksumsAreMissing } from '@cw/store/readings/add-checksums';
import type { Outcome, Skipped } from '@cw/store/readings/chunks';
import { CompactionThread, type Step } from '@cw/store/readings/compaction-thread';
import { freezeHistory, thinFrozenChunks } from '@cw/store/readings/retention';
import { Inject, Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import { clearAcknowledgedLosses } from '../kafka/lost-readings';
import { DueWorkScheduler } from './due-work-scheduler';
import { TaskFailures } from './task-failures';

/** A run of a task that has more to do than this goes on at its next turn. */
const TURN_MS = 2000;
/** A start has enough to do. */
const CHECKSUMS_AFTER_MS = 10_000;

/** The tasks that BullMQ runs at intervals. Each finds its work in the database, so a missed run loses nothing. */
@Injectable()
export class Housekeeping implements OnApplicationBootstrap {
  private readonly tasks: Record<string, { everyMs: number; run: () => Promise<unknown> }> = {
    'due-dates': { everyMs: 1000, run: () => this.scheduler.sweep() },
    'empty-journal': { everyMs: 1000, run: () => forOneTurn(() => this.compact('empty-journal')) },
    'merge-chunks': { everyMs: 10_000, run: () => forOneTurn(() => this.compact('merge-chunks')) },
    'add-checksums': { everyMs: 2000, run: () => this.addChecksums() },
    retention: { everyMs: 60_000, run: () => this.applyRetention() },
    'acknowledged-losses': { everyMs: 5000, run: () => clearAcknowledgedLosses(this.database, now()) },
    'trim-dead-letters': { everyMs: 5000, run: () => this.trimDeadLetters() },
  };
  private readonly running = new Set<string>();
  private readonly failures = new Map<string, TaskFailures>();
  private readonly compaction: CompactionThread;
  private checksumsFrom = Infinity;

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
    await forOneTurn(() => this.compact('empty-whole-journal'));
    await this.scheduler.sweep(true);
    this.checksumsFrom = performance.now() + CHECKSUMS_AFTER_MS;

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

  /** One step of a task that goes on past a coupling that fails. True if there may be more to do. */
  private async step(task: string, work: (skipped: Skipped) => Promise<Outcome>): Promise<boolean> {
    const known = this.failures.get(task) ?? new TaskFailures(task, this.database, this.lifetime.log);
    this.failures.set(task, known);
    const { worked, failures } = await work(known.skipped());
    await known.note(failures);
    return worked;
  }

  private compact(step: Step): Promise<boolean> {
    return this.step(step, (skipped) => this.compaction.run(step, now(), skipped));
  }

  /** One step a turn, however much is left. */
  private async addChecksums(): Promise<void> {
    if (performance.now() < this.checksumsFrom) return;
    if (await checksumsAreMissing(this.database)) await this.compact('add-checksums');
    else this.checksumsFrom = Infinity;
  }

  private async applyRetention(): Promise<void> {
    const days = this.settings.CW_RETENTION_DAYS;
    if (days === undefined) return;
    await forOneTurn(() => freezeHistory(this.database, now() - days * DAY));
    await forOneTurn(() => this.step('retention', (skipped) => thinFrozenChunks(this.database, skipped)), 10 * TURN_MS);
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
