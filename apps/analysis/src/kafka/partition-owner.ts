import { now } from '@cw/runtime/clock';
import { decodeMessage, type Message } from '@cw/runtime/handover/handover';
import { KafkaConnection, type PartitionBatch } from '@cw/runtime/handover/kafka';
import { Health } from '@cw/runtime/health';
import { Lifetime } from '@cw/runtime/lifetime';
import { couplingsExposedToLoss } from '@cw/store/alerts/lost-readings';
import { Database } from '@cw/store/database/database';
import { deadLetter, storable, type DeadLetter } from '@cw/store/dead-letters/dead-letters';
import { claimPartitions } from '@cw/store/commits/commit';
import { Injectable } from '@nestjs/common';
import { BatchProcessor } from '../judging/batch-processor';
import { KafkaTransport } from './kafka-transport';
import { describeGap, raiseLostReadings } from './lost-readings';

/** Analyses the couplings on the partitions that Kafka has given this process. */
@Injectable()
export class PartitionOwner {
  private processor?: BatchProcessor;
  private partitions: number[] = [];

  constructor(
    private readonly database: Database,
    private readonly kafka: KafkaConnection,
    private readonly transport: KafkaTransport,
    private readonly lifetime: Lifetime,
    health: Health,
  ) {
    health.add('analysis', () => transport.consuming && this.processor?.working === true);
    lifetime.onStop(() => this.processor?.stop());
  }

  /** Another process may have had any of them meanwhile, so nothing in memory is kept. */
  async takeOver(partitions: number[]): Promise<Map<number, string | null>> {
    await (this.processor?.working ? this.processor.stop() : this.processor?.abandon());
    const { claim, offsets } = await claimPartitions(this.database, this.kafka.topic, partitions);
    this.partitions = partitions;
    this.processor = new BatchProcessor(this.database, claim, this.lifetime, () => this.transport.rejoin());
    this.lifetime.log.info('Analysing Kafka partitions', { partitions });
    return offsets;
  }

  async store({ partition, records, nextOffset, gaps }: PartitionBatch): Promise<void> {
    const { processor } = this;
    if (!processor || !this.partitions.includes(partition)) throw new Error(`Partition ${partition} has moved.`);
    const messages: Message[] = [];
    const deadLetters: DeadLetter[] = [];
    const setAside = (payload: Buffer, what: string, fault: string): void => {
      const detail = `${what} cannot be read: ${fault}.`;
      const origin = { topic: this.kafka.topic, payload, receivedAt: now(), retained: false };
      deadLetters.push(deadLetter({ ...origin, reason: 'malformed', detail }));
    };
    for (const { key, value } of records) {
      try {
        messages.push(decodeMessage(storable(key), value));
      } catch (error) {
        setAside(value, `A record on partition ${partition} with the key "${key}"`, (error as Error).message);
      }
    }
    for (const { damaged, firstOffset } of gaps)
      if (damaged)
        setAside(damaged.bytes, `The batch at offset ${firstOffset} of partition ${partition}`, damaged.fault);
    // Before the offset moves on, so that a crash in between cannot hide the loss.
    if (gaps.length > 0) await this.reportLoss(partition, gaps);
    await processor.submit({ messages, deadLetters, position: { partition, nextOffset } });
  }

  private async reportLoss(partition: number, gaps: PartitionBatch['gaps']): Promise<void> {
    const all = await couplingsExposedToLoss(this.database);
    const ids = new Set(
      await this.kafka.keysOn(
        partition,
        all.map(({ couplingId }) => couplingId),
      ),
    );
    for (const gap of gaps) {
      const told = describeGap(partition, gap);
      this.lifetime.log.error(new Error(told), `Readings are lost: ${told}`, {
        topic: this.kafka.topic,
        couplings: ids.size,
      });
    }
    const gap = describeGap(partition, gaps[0]) + (gaps.length > 1 ? ', and more were lost behind them' : '');
    await raiseLostReadings(
      this.database,
      all.filter(({ couplingId }) => ids.has(couplingId)),
      gap,
      now(),
    );
  }
}
