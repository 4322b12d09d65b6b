import { pieces } from '@cw/core/readings/readings';
import { Batcher } from '../batcher';
import type { Log } from '../log';
import { keepTrying } from '../retry';
import { encodeMessage, Handover, type Message } from './handover';
import type { KafkaConnection, KafkaRecord } from './kafka';

/** A record of this many readings, and a request of this size with one more record, fit Kafka's default of 1 MB. */
const RECORD_READINGS = 2048;
const REQUEST_BYTES = 600_000;
const RECORD_OVERHEAD_BYTES = 32;

export class KafkaHandover extends Handover {
  private readonly batcher = new Batcher<Message[]>((batches) => this.produce(batches.flat()));

  constructor(
    private readonly kafka: KafkaConnection,
    private readonly context: { log: Log; signal: AbortSignal },
  ) {
    super();
  }

  send(messages: Message[]): Promise<void> {
    return this.batcher.add(messages);
  }

  private async produce(messages: Message[]): Promise<void> {
    const requests: KafkaRecord[][] = [[]];
    let bytes = 0;
    for (const { couplingId, at, readings, link, notice } of messages) {
      const parts = readings?.times.length ? pieces(readings, RECORD_READINGS) : [readings];
      for (const piece of parts) {
        if (bytes > REQUEST_BYTES) {
          requests.push([]);
          bytes = 0;
        }
        const value = encodeMessage({
          couplingId,
          at,
          readings: piece,
          link,
          notice: notice?.retained || piece === parts[0] ? notice : undefined,
        });
        requests[requests.length - 1].push({ key: couplingId, value });
        bytes += Buffer.byteLength(couplingId) + value.length + RECORD_OVERHEAD_BYTES;
      }
    }
    for (const records of requests) await keepTrying('write to Kafka', this.context, () => this.kafka.produce(records));
  }
}
