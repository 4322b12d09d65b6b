import type { Micros } from '@cw/core/time';
import { once } from 'node:events';
import { getPriority, setPriority } from 'node:os';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { Connections } from '../database/connections';
import { addChecksums } from './add-checksums';
import { NOTHING_DONE, type Outcome, type Skipped } from './chunks';
import { emptyJournal } from './empty-journal';
import { mergeChunks } from './merge-chunks';

const STEPS = {
  'empty-journal': (database: Connections, now: Micros) => emptyJournal(database, now),
  'empty-whole-journal': (database: Connections, now: Micros) => emptyJournal(database, now, true),
  'merge-chunks': mergeChunks,
  'add-checksums': addChecksums,
};
export type Step = keyof typeof STEPS;

if (!isMainThread) {
  // Elsewhere this would slow the whole process, not one thread.
  if (process.platform === 'linux') setPriority(Math.min(19, getPriority() + 5));
  // The main thread's connections report an outage.
  const database = new Connections(workerData as string, () => {});
  parentPort!.on('message', ({ step, now, skipped }: { step: Step; now: Micros; skipped: Skipped }) => {
    const answer = (outcome: unknown): void => parentPort!.postMessage(outcome);
    STEPS[step](database, now, skipped).then(answer, ({ message, code }: Error & { code?: string }) =>
      answer({ message, code }),
    );
  });
}

/** Runs compaction in a thread with its own connection, so that live readings do not wait for its megabytes. */
export class CompactionThread {
  private worker?: Worker;
  private last: Promise<unknown> = Promise.resolve();
  private stopped = false;

  constructor(private readonly databaseUrl: string) {}

  /** One step at a time, in the order of asking. */
  run(step: Step, now: Micros, skipped: Skipped): Promise<Outcome> {
    const result = this.last.then(() => (this.stopped ? NOTHING_DONE : this.ask(step, now, skipped)));
    this.last = result.catch(() => {});
    return result;
  }

  /** A step that is under way is rolled back. */
  async stop(): Promise<void> {
    this.stopped = true;
    await this.worker?.terminate();
  }

  private async ask(step: Step, now: Micros, skipped: Skipped): Promise<Outcome> {
    const worker = (this.worker ??= this.start());
    worker.postMessage({ step, now, skipped });
    const [outcome] = (await once(worker, 'message')) as [Outcome | { message: string; code?: string }];
    if ('worked' in outcome) return outcome;
    throw Object.assign(new Error(outcome.message), { code: outcome.code });
  }

  /** A thread that fails is not used again. */
  private start(): Worker {
    const options = { workerData: this.databaseUrl, resourceLimits: { maxYoungGenerationSizeMb: 6 } };
    const worker = new Worker(__filename, options);
    return worker.on('error', () => (this.worker = undefined)).on('exit', () => worker.emit('message', NOTHING_DONE));
  }
}
