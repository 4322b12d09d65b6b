import { UnreadableData } from '@cw/core/readings/bytes';
import { now } from '@cw/runtime/clock';
import { decodeMessage, type Message } from '@cw/runtime/handover/handover';
import { KafkaConnection, type PartitionBatch } from '@cw/runtime/handover/kafka';
import { Health } from '@cw/runtime/health';
import { Lifetime } from '@cw/runtime/lifetime';
import { Database } from '@cw/store/database/database';
import { deadLetter, storable, type DeadLetter } from '@cw/store/dead-letters/dead-letters';
import { claimPartitions } from '@cw/store/commits/commit';
import { Injectable } from '@nestjs/common';
import { BatchProcessor } from '../judging/batch-processor';
import { KafkaTransport } from './kafka-transport';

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

  async store({ partition, records, nextOffset }: PartitionBatch): Promise<void> {
    if (!this.processor || !this.partitions.includes(partition)) throw new Error(`Partition ${partition} has moved.`);
    const messages: Message[] = [];
    const deadLetters: DeadLetter[] = [];
    for (const { key, value } of records) {
      try {
        messages.push(decodeMessage(storable(key), value));
      } catch (error) {
        if (!(error instanceof UnreadableData)) throw error;
        const detail = `A record on partition ${partition} with the key "${key}" cannot be read: ${error.message}.`;
        const origin = { topic: this.kafka.topic, payload: value, receivedAt: now(), retained: false };
        deadLetters.push(deadLetter({ ...origin, reason: 'malformed', detail }));
      }
    }
    await this.processor.submit({ messages, deadLetters, position: { partition, nextOffset } });
  }
}
