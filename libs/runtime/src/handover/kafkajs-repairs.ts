import { CompressionCodecs, CompressionTypes, type KafkaMessage } from 'kafkajs';
import { EventEmitter } from 'node:events';
import { createRequire } from 'node:module';
import { DECOMPRESS } from './decompress';

/** What kafkajs 2.2.4 lacks. This reaches into its files, so package.json pins that version. */

const internal = createRequire(__filename);
const BATCH_DECODER = 'kafkajs/src/protocol/recordBatch/v0/decoder';

/** Places in a record batch, from Kafka's documentation of the message format. */
const [LENGTH, AFTER_LENGTH, CRC, AFTER_CRC, LAST_OFFSET_DELTA, RECORD_COUNT, HEADER_END] = [8, 12, 17, 21, 23, 57, 61];

/** Stands for a whole batch that cannot be read. It has the batch's last offset, and its bytes as the value. */
export type UnreadableBatch = KafkaMessage & { value: Buffer; unreadable: { firstOffset: string; cause: string } };

export function isUnreadable(message: KafkaMessage): message is UnreadableBatch {
  return 'unreadable' in message;
}

/** Kafka's codes for a partition that it cannot read from its own disk. */
const PARTITION_FAULTS = new Map([
  [-1, 'UNKNOWN_SERVER_ERROR'],
  [2, 'CORRUPT_MESSAGE'],
  [56, 'KAFKA_STORAGE_ERROR'],
]);

/** Tells of each such answer to a fetch. Kafka gives it without waiting, so the listener should pause the partition. */
export const partitionFaults = new EventEmitter<{ fault: [topic: string, partition: number, fault: string] }>();

let repaired = false;

/** Call it before the first connection. */
export function repairKafkajs(): void {
  if (repaired) return;
  repaired = true;
  addCodecs();
  setUnreadableBatchesAside();
  passOverFaultyPartitions();
  restWhenIdle();
}

function addCodecs(): void {
  const { GZIP, Snappy, LZ4, ZSTD } = CompressionTypes;
  CompressionCodecs[GZIP] = () => ({ decompress: DECOMPRESS.gzip });
  CompressionCodecs[Snappy] = () => ({ decompress: DECOMPRESS.snappy });
  CompressionCodecs[LZ4] = () => ({ decompress: DECOMPRESS.lz4 });
  CompressionCodecs[ZSTD] = () => ({ decompress: DECOMPRESS.zstd });
}

/** kafkajs checks no CRC, and fails the whole fetch, with all its partitions, for one batch that it cannot decode. */
function setUnreadableBatchesAside(): void {
  type Decoder = { buffer: Buffer; offset: number };
  const decode = internal(BATCH_DECODER) as (decoder: Decoder) => Promise<object>;
  const crc32c = internal('kafkajs/src/protocol/recordBatch/crc32C') as (bytes: Buffer) => number;
  internal.cache[internal.resolve(BATCH_DECODER)]!.exports = async (decoder: Decoder): Promise<object> => {
    const { buffer, offset: start } = decoder;
    const end = start + AFTER_LENGTH + buffer.readInt32BE(start + LENGTH);
    // A fetch may end in the middle of a batch.
    if (end > buffer.length || end < start + HEADER_END) return decode(decoder);
    const batch = buffer.subarray(start, end);
    try {
      if (crc32c(batch.subarray(AFTER_CRC)) !== batch.readUInt32BE(CRC)) throw new Error('its checksum does not match');
      return await decode(decoder);
    } catch (error) {
      decoder.offset = end;
      return { records: [standIn(batch, (error as Error).message)] };
    }
  };
}

function standIn(batch: Buffer, cause: string): object {
  const first = batch.readBigInt64BE(0);
  // Either may be the damaged field, and a last offset that is too high would pass over sound records.
  const delta = Math.max(0, Math.min(batch.readInt32BE(LAST_OFFSET_DELTA), batch.readInt32BE(RECORD_COUNT) - 1));
  const unreadable = { firstOffset: String(first), cause };
  return { offset: String(first + BigInt(delta)), key: null, value: batch, batchContext: {}, unreadable };
}

/** kafkajs fails the whole fetch, too, for one partition that the broker cannot read. All versions share this step. */
function passOverFaultyPartitions(): void {
  type Answer = { responses: { topicName: string; partitions: { partition: number; errorCode: number }[] }[] };
  const response = internal('kafkajs/src/protocol/requests/fetch/v0/response') as {
    parse: (answer: Answer) => unknown;
  };
  const { parse } = response;
  response.parse = (answer) => {
    for (const topic of answer.responses) {
      topic.partitions = topic.partitions.filter(({ partition, errorCode }) => {
        const fault = PARTITION_FAULTS.get(errorCode);
        if (fault) partitionFaults.emit('fault', topic.topicName, partition, fault);
        return !fault;
      });
    }
    return parse(answer);
  };
}

/** With no request waiting, each connection would look for one every millisecond, on a timer with a negative delay. */
function restWhenIdle(): void {
  type Queue = { pending: unknown[]; scheduleCheckPendingRequests: (this: Queue) => void };
  const { prototype } = internal('kafkajs/src/network/requestQueue') as { prototype: Queue };
  const schedule = prototype.scheduleCheckPendingRequests;
  prototype.scheduleCheckPendingRequests = function () {
    if (this.pending.length > 0) schedule.call(this);
  };
}
