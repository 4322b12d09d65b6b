import { Kafka, logLevel, Partitioners } from 'kafkajs';
import type { Admin, Batch, Consumer, PartitionMetadata, Producer, SASLOptions } from 'kafkajs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Log } from '../log';
import { METRICS } from '../metrics';
import type { Settings } from '../settings';
import { GroupOffsets } from './group-offsets';
import { GapFinder, type Gap } from './kafka-gaps';
import { checkTopic, ensureTopic } from './kafka-topic';
import { isUnreadable, repairKafkajs } from './kafkajs-repairs';
import { StalledPartitions } from './stalled-partitions';

/** Only this folder knows kafkajs, which has had no release for years. */

/** Each fetch costs a request and a commit, however little it brings. So the next waits this long, less the work. */
const FETCH_EVERY_MS = 20;
const LOOK_FOR_GAPS_MS = 10_000;

export interface KafkaRecord {
  key: string;
  value: Buffer;
}

export interface PartitionBatch {
  partition: number;
  records: KafkaRecord[];
  nextOffset: string;
  /** What should have come before `nextOffset` and did not. A damaged batch comes with its bytes and its fault. */
  gaps: (Gap & { damaged?: { bytes: Buffer; fault: string } })[];
}

export interface GroupMember {
  /** Returns, by partition, the offset up to which the member has stored the records. */
  assigned(partitions: number[]): Promise<Map<number, string | null>>;
  /** Resolves once the batch is stored. Rejecting ends the membership. */
  handle(batch: PartitionBatch): Promise<void>;
}

export class KafkaConnection {
  readonly topic: string;
  private readonly kafka: Kafka;
  private readonly admin: Admin;
  private readonly producer: Producer;
  private readonly stalled: StalledPartitions;
  private checked?: { compacted: boolean };

  constructor(
    private readonly settings: Settings,
    private readonly log: Log,
  ) {
    repairKafkajs();
    const { CW_KAFKA_CA_FILE: ca, CW_KAFKA_CERT_FILE: cert, CW_KAFKA_KEY_FILE: key } = settings;
    const { CW_KAFKA_SASL_MECHANISM: mechanism, CW_KAFKA_USERNAME: username, CW_KAFKA_PASSWORD: password } = settings;
    this.topic = settings.CW_KAFKA_TOPIC;
    this.stalled = new StalledPartitions(this.topic, log);
    this.kafka = new Kafka({
      clientId: 'coupling-watch',
      brokers: settings.CW_KAFKA_BROKERS!,
      ssl: settings.CW_KAFKA_TLS || ca || cert ? { ca, cert, key } : false,
      sasl: username ? ({ mechanism, username, password } as SASLOptions) : undefined,
      connectionTimeout: 5000,
      retry: { retries: 3, initialRetryTime: 100 },
      logLevel: logLevel.WARN,
      logCreator: () => (entry) => log.debug(entry.log.message, { kafka: entry.namespace, error: entry.log.error }),
    });
    this.admin = this.kafka.admin();
    this.producer = this.kafka.producer({
      createPartitioner: Partitioners.DefaultPartitioner,
      allowAutoTopicCreation: false,
    });
  }

  /** Creates the topic if it is missing, and checks one that exists. */
  async connect(): Promise<void> {
    await this.admin.connect();
    const created = await ensureTopic(this.admin, this.topic, this.settings.CW_KAFKA_PARTITIONS);
    this.checked = created
      ? { compacted: false }
      : (this.checked ?? (await checkTopic(this.admin, this.topic, this.log)));
    await this.producer.connect();
  }

  /** Those of the keys whose records go to this partition. */
  async keysOn(partition: number, keys: string[]): Promise<string[]> {
    const { topic } = this;
    const { topics } = await this.admin.fetchTopicMetadata({ topics: [topic] });
    const partitionMetadata: PartitionMetadata[] = topics[0].partitions;
    const partitionOf = Partitioners.DefaultPartitioner();
    return keys.filter((key) => partitionOf({ topic, partitionMetadata, message: { key, value: null } }) === partition);
  }

  async ping(): Promise<void> {
    await this.admin.describeCluster();
    const stalled = this.stalled.current();
    if (stalled.length > 0) throw new Error(`Kafka cannot read these partitions: ${stalled.join(', ')}.`);
  }

  async produce(records: KafkaRecord[]): Promise<void> {
    try {
      await this.producer.send({ topic: this.topic, acks: -1, messages: records });
    } catch (error) {
      await this.connect().catch(() => {});
      throw error;
    }
  }

  /** Takes part in the analysis group until `signal` aborts. Rejects if the consumer or the member fails. */
  async consume(member: GroupMember, signal: AbortSignal, onLeaving: () => void): Promise<void> {
    const groupId = `${this.topic}.analysis`;
    const sessionTimeout = this.settings.CW_KAFKA_SESSION_TIMEOUT_S * 1000;
    const consumer = this.kafka.consumer({
      groupId,
      sessionTimeout,
      heartbeatInterval: Math.min(1000, sessionTimeout / 4),
      maxWaitTimeInMs: 500,
      maxBytesPerPartition: 256 * 1024,
      allowAutoTopicCreation: false,
      retry: { retries: 3, initialRetryTime: 100, restartOnFailure: () => Promise.resolve(false) },
    });
    const offsets = new GroupOffsets();
    const gaps = new GapFinder(() => this.earliestOffsets(), this.checked?.compacted ?? false);
    const stopWatching = this.stalled.watch(consumer);
    let looking: NodeJS.Timeout | undefined;
    let onAbort = (): void => {};
    try {
      await new Promise<void>((resolve, reject) => {
        onAbort = resolve;
        if (signal.aborted) return resolve();
        signal.addEventListener('abort', onAbort);
        consumer.on(consumer.events.CRASH, ({ payload }) => reject(payload.error));
        looking = setInterval(() => void reportDeleted(gaps, member).catch(reject), LOOK_FOR_GAPS_MS);
        this.run(consumer, groupId, member, { offsets, gaps }, reject).catch(reject);
      });
    } finally {
      onLeaving();
      clearInterval(looking);
      stopWatching();
      signal.removeEventListener('abort', onAbort);
      await offsets.leave();
      await consumer.disconnect().catch(() => {});
    }
  }

  async disconnect(): Promise<void> {
    await Promise.allSettled([this.producer.disconnect(), this.admin.disconnect()]);
  }

  private async run(
    consumer: Consumer,
    groupId: string,
    member: GroupMember,
    { offsets, gaps }: { offsets: GroupOffsets; gaps: GapFinder },
    fail: (error: unknown) => void,
  ): Promise<void> {
    const { topic } = this;
    let assignment = Promise.resolve();
    consumer.on(consumer.events.GROUP_JOIN, ({ payload }) => {
      const partitions = payload.memberAssignment[topic] ?? [];
      METRICS.kafkaLag.reset();
      assignment = assignment.then(async () => {
        gaps.follow(new Map());
        gaps.follow(await this.rewind(consumer, groupId, await member.assigned(partitions)));
        await reportDeleted(gaps, member);
      });
      assignment.catch(fail);
    });
    consumer.on(consumer.events.END_BATCH_PROCESS, ({ payload: { partition, batchSize, lastOffset } }) => {
      if (batchSize === 0) gaps.passed(partition, lastOffset);
    });
    await consumer.connect();
    await consumer.subscribe({ topic, fromBeginning: true });
    await consumer.run({
      // Batches of all partitions wait for the same commit.
      partitionsConsumedConcurrently: 64,
      eachBatchAutoResolve: false,
      // kafkajs would commit once for each partition of each fetch, and the next fetch would wait for all of those.
      autoCommit: false,
      eachBatch: async (payload) => {
        const { batch, resolveOffset, heartbeat, isRunning, isStale } = payload;
        const paced = sleep(FETCH_EVERY_MS);
        const beating = setInterval(() => void heartbeat().catch(() => {}), 500);
        try {
          await assignment;
          if (!isRunning() || isStale()) return;
          await member.handle(await partitionBatch(batch, gaps));
          resolveOffset(batch.lastOffset());
          METRICS.kafkaLag.set({ partition: batch.partition }, Number(batch.offsetLag()));
        } catch (error) {
          fail(error);
        } finally {
          clearInterval(beating);
        }
        await offsets.moved(() => payload.commitOffsetsIfNecessary(payload.uncommittedOffsets()));
        await paced;
      },
    });
  }

  /**
   * Goes on from the earlier of the group's offset and the database's. The database is behind after a restore, and the
   * group after a crash or when the topic was made anew. Reading a record twice changes nothing. Returns, by partition,
   * the first offset whose record the database lacks.
   */
  private async rewind(
    consumer: Consumer,
    groupId: string,
    stored: Map<number, string | null>,
  ): Promise<Map<number, bigint>> {
    const [{ topic, partitions }] = await this.admin.fetchOffsets({ groupId, topics: [this.topic] });
    const lacking = new Map<number, bigint>();
    for (const { partition, offset } of partitions.filter(({ partition }) => stored.has(partition))) {
      const next = stored.get(partition);
      if (next && BigInt(next) < BigInt(offset)) consumer.seek({ topic, partition, offset: next });
      lacking.set(partition, BigInt(next ?? (BigInt(offset) < 0n ? 0 : offset)));
    }
    return lacking;
  }

  private async earliestOffsets(): Promise<Map<number, bigint>> {
    const offsets = await this.admin.fetchTopicOffsets(this.topic);
    return new Map(offsets.map(({ partition, low }) => [partition, BigInt(low)]));
  }
}

/** If Kafka does not answer, the next look or the next record finds the gap. */
async function reportDeleted(gaps: GapFinder, member: GroupMember): Promise<void> {
  const deleted = [...(await gaps.deleted().catch(() => []))];
  await Promise.all(
    deleted.map(([partition, gap]) =>
      member.handle({ partition, records: [], nextOffset: String(BigInt(gap.lastOffset) + 1n), gaps: [gap] }),
    ),
  );
}

async function partitionBatch(batch: Batch, finder: GapFinder): Promise<PartitionBatch> {
  const { partition, messages } = batch;
  const records: KafkaRecord[] = [];
  const damaged: PartitionBatch['gaps'] = [];
  for (const message of messages) {
    if (isUnreadable(message)) {
      const {
        offset: lastOffset,
        value: bytes,
        unreadable: { firstOffset, cause: fault },
      } = message;
      const count = Number(BigInt(lastOffset) - BigInt(firstOffset)) + 1;
      damaged.push({ firstOffset, lastOffset, records: count, cause: 'damage', damaged: { bytes, fault } });
    } else records.push({ key: String(message.key ?? ''), value: message.value ?? Buffer.alloc(0) });
  }
  const [first, last] = [
    isUnreadable(messages[0]) ? damaged[0].firstOffset : batch.firstOffset()!,
    batch.lastOffset(),
  ].map(BigInt);
  const count = damaged.reduce((sum, gap) => sum + gap.records, records.length);
  const gaps = [...(await finder.before(partition, { first, last, count })), ...damaged];
  return { partition, records, nextOffset: String(last + 1n), gaps };
}
