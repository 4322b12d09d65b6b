import { Handover, type Message } from '@cw/runtime/handover/handover';
import type { Health } from '@cw/runtime/health';
import type { Lifetime } from '@cw/runtime/lifetime';
import { StartupError } from '@cw/runtime/startup-error';
import type { Database } from '@cw/store/database/database';
import { claimPartitions } from '@cw/store/commits/commit';
import { setTimeout as sleep } from 'node:timers/promises';
import { BatchProcessor } from './judging/batch-processor';

const SOLE_ANALYSIS_LOCK = 72707373;
/** The lock of a process that was killed a moment ago takes a moment to go. */
const LOCK_TRIES = 30;

/** Without Kafka, one analysis has all couplings, and the hand-over is a call. */
export class DirectHandover extends Handover {
  private constructor(private readonly processor: BatchProcessor) {
    super();
  }

  static async start(database: Database, lifetime: Lifetime, health: Health): Promise<DirectHandover> {
    for (let tries = 1; !(await database.listener.hold(SOLE_ANALYSIS_LOCK)); tries++) {
      if (tries < LOCK_TRIES) await sleep(100);
      else
        throw new StartupError(
          'Another process is analysing this database. Stop it, or set CW_KAFKA_BROKERS to run several.',
        );
    }
    const { claim } = await claimPartitions(database, '', [0]);
    const processor = new BatchProcessor(database, claim, lifetime, (error) => lifetime.fail(error));
    health.add('analysis', () => processor.working);
    lifetime.onStop(() => processor.stop());
    return new DirectHandover(processor);
  }

  send(messages: Message[]): Promise<void> {
    return this.processor.submit({ messages });
  }
}
