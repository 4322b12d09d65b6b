import type { Consumer } from 'kafkajs';
import type { Log } from '../log';
import { partitionFaults } from './kafkajs-repairs';

const RETRY_AFTER_MS = 3000;
const LOG_EVERY_MS = 60_000;

/** The partitions that Kafka cannot serve. Each rests between tries, while the others go on. */
export class StalledPartitions {
  private readonly seen = new Map<number, { at: number; loggedAt: number }>();

  constructor(
    private readonly topic: string,
    private readonly log: Log,
  ) {}

  /** Those that have failed at their last try. */
  current(): number[] {
    return [...this.seen].flatMap(([partition, { at }]) =>
      performance.now() - at < 2 * RETRY_AFTER_MS ? partition : [],
    );
  }

  /** Watches until the function that it returns is called. */
  watch(consumer: Consumer): () => void {
    const timers = new Map<number, NodeJS.Timeout>();
    const onFault = (topic: string, partition: number, fault: string): void => {
      if (topic !== this.topic) return;
      this.note(partition, fault);
      const which = [{ topic, partitions: [partition] }];
      consumer.pause(which);
      clearTimeout(timers.get(partition));
      timers.set(
        partition,
        setTimeout(() => consumer.resume(which), RETRY_AFTER_MS),
      );
    };
    partitionFaults.on('fault', onFault);
    return () => {
      partitionFaults.off('fault', onFault);
      timers.forEach(clearTimeout);
    };
  }

  private note(partition: number, fault: string): void {
    const at = performance.now();
    const loggedAt = this.seen.get(partition)?.loggedAt ?? -Infinity;
    const due = at - loggedAt >= LOG_EVERY_MS;
    this.seen.set(partition, { at, loggedAt: due ? at : loggedAt });
    if (!due) return;
    const message = `Kafka cannot read partition ${partition} of ${this.topic}, so its couplings are not judged. See the broker's log.`;
    this.log.error(new Error(fault), message);
  }
}
