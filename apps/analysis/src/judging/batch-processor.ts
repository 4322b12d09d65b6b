import { toItems } from '@cw/core/readings/items';
import { pieces } from '@cw/core/readings/readings';
import { nativeTopic } from '@cw/core/payload/topic';
import { SECOND } from '@cw/core/time';
import { Batcher } from '@cw/runtime/batcher';
import { now } from '@cw/runtime/clock';
import type { Log } from '@cw/runtime/log';
import { METRICS } from '@cw/runtime/metrics';
import { keepTrying } from '@cw/runtime/retry';
import type { Database } from '@cw/store/database/database';
import { deadLetter, DeadLetterStore, type DeadLetter } from '@cw/store/dead-letters/dead-letters';
import { ClaimLost, type Claim } from '@cw/store/commits/commit';
import { Changes } from '../recording/changes';
import { record } from '../recording/record';
import { processCoupling, type Loaded } from './process-coupling';
import { Replayer } from './replayer';
import type { CouplingRuntime } from './coupling-runtime';
import { CouplingRuntimes } from './coupling-runtimes';
import { workByCoupling, type Item, type Work } from './work';

/** Together these keep `latest` and the counters less than a second behind. */
const STATUS_EVERY = 0.6 * SECOND;
const TICK_MS = 200;
/** Starting a runtime reads up to a few thousand readings, so not too many start at once. */
const LOAD_AT_ONCE = 200;
const NOTHING_LOADED: Loaded = { inbox: [] };

/** Judges and stores the readings of the couplings that one claim covers, one commit at a time. */
export class BatchProcessor {
  private readonly ended = new AbortController();
  private readonly context: { log: Log; signal: AbortSignal };
  private readonly batcher = new Batcher<Item>((items) =>
    keepTrying('store readings', this.context, () => this.commit(items)),
  );
  private readonly runtimes: CouplingRuntimes;
  private readonly replayer: Replayer;
  private readonly statusBehind = new Set<CouplingRuntime>();
  private readonly ticker = setInterval(() => this.tick(), TICK_MS);
  private ticked = false;
  private stopping = false;
  /** False while commits fail. */
  working = true;

  constructor(
    private readonly database: Database,
    private readonly claim: Claim,
    { log, signal }: { log: Log; signal: AbortSignal },
    private readonly onClaimLost: (error: Error) => void,
  ) {
    this.context = { log, signal: AbortSignal.any([signal, this.ended.signal]) };
    this.runtimes = new CouplingRuntimes(database, now());
    this.replayer = new Replayer(database, this.context, {
      add: (replayed) => this.submit({ replayed }),
      idle: () => this.batcher.idle(),
    });
  }

  /** Resolves once the item is committed. Rejects only if the processor has ended. */
  submit(item: Item): Promise<void> {
    return this.batcher.add(item);
  }

  /** Finishes what has been submitted, and writes the statuses that are behind. */
  async stop(): Promise<void> {
    this.stopping = true;
    this.tick();
    await this.batcher.idle();
    await this.abandon();
  }

  /** Gives up whatever is not committed. Its senders have had no acknowledgement. */
  async abandon(): Promise<void> {
    clearInterval(this.ticker);
    this.ended.abort();
    await this.batcher.idle();
  }

  private tick(): void {
    if (this.ticked || (this.statusBehind.size === 0 && !this.stopping)) return;
    this.ticked = true;
    this.submit({}).catch(() => {});
  }

  private async commit(items: Item[]): Promise<void> {
    this.context.signal.throwIfAborted();
    const changes = new Changes(now());
    const works = workByCoupling(items);
    try {
      await this.judgeAll(
        works,
        items.flatMap((item) => item.deadLetters ?? []),
        changes,
      );
      for (const { position } of items) if (position) changes.offsets.set(position.partition, position.nextOffset);
      this.chooseStatuses(changes);
      this.settle(changes, await record(this.database, this.claim, changes));
      this.working = true;
      measure(items, changes);
    } catch (error) {
      // Memory has run ahead of the database, which may or may not have committed. Start these couplings afresh.
      for (const { couplingId } of works) this.forget(couplingId);
      this.working = false;
      if (error instanceof ClaimLost) {
        this.ended.abort();
        this.onClaimLost(error);
      }
      throw error;
    }
  }

  private async judgeAll(works: Work[], deadLetters: DeadLetter[], changes: Changes): Promise<void> {
    const needLoading: Work[] = [];
    for (const work of works) {
      const runtime = this.runtimes.get(work.couplingId);
      if (work.replayed && work.replayed.runtime !== runtime) work.replayed = undefined;
      if (runtime && work.nudgedAt === undefined) processCoupling(runtime, work, NOTHING_LOADED, changes);
      else needLoading.push(work);
    }
    for (let start = 0; start < needLoading.length; start += LOAD_AT_ONCE) {
      const group = needLoading.slice(start, start + LOAD_AT_ONCE);
      const loaded = await this.runtimes.load(group);
      for (const work of group) {
        const runtime = this.runtimes.get(work.couplingId);
        if (runtime) processCoupling(runtime, work, loaded.get(work.couplingId)!, changes);
        else deadLetters.push(...unknownCoupling(work));
      }
    }
    if (deadLetters.length > 0) await new DeadLetterStore(this.database).add(deadLetters);
  }

  private chooseStatuses(changes: Changes): void {
    const writtenBefore = this.stopping ? Infinity : changes.at - STATUS_EVERY;
    for (const runtime of changes.journalled) this.statusBehind.add(runtime);
    for (const runtime of this.ticked || this.stopping ? this.statusBehind : changes.journalled) {
      if (runtime.statusWrittenAt < writtenBefore) changes.statusDue.add(runtime);
    }
    this.ticked = false;
  }

  private settle(changes: Changes, journalId: number | null): void {
    for (const runtime of changes.judged) runtime.committedStart = runtime.tail.start;
    for (const runtime of changes.journalled) runtime.facts.journalId = journalId!;
    for (const runtime of changes.statusDue) {
      runtime.statusWrittenAt = changes.at;
      this.statusBehind.delete(runtime);
    }
    if (!this.stopping) for (const runtime of changes.toReplay) this.replayer.want(runtime);
  }

  private forget(couplingId: string): void {
    const runtime = this.runtimes.get(couplingId);
    if (runtime) this.statusBehind.delete(runtime);
    this.runtimes.forget(couplingId);
  }
}

function measure(items: Item[], { at, parts }: Changes): void {
  const done = now();
  METRICS.readings.inc(parts.reduce((sum, { readings }) => sum + readings.times.length, 0));
  METRICS.commitSeconds.observe((done - at) / SECOND);
  METRICS.lagSeconds.set(
    (done - items.reduce((oldest, { messages }) => Math.min(oldest, messages?.[0]?.at ?? oldest), at)) / SECOND,
  );
}

/** Ingest knew the coupling and this database does not: it was restored from before the coupling was made. */
function unknownCoupling({ couplingId, deliveries }: Work): DeadLetter[] {
  return deliveries.flatMap(({ at, readings }) =>
    pieces(readings, 2048).map((piece) =>
      deadLetter({
        topic: nativeTopic('+', couplingId),
        couplingId,
        payload: Buffer.from(JSON.stringify(toItems(piece))),
        receivedAt: at,
        retained: false,
        reason: 'unknown-coupling',
        detail: `Kafka has readings of ${couplingId}, which the database does not know. Configure it, then replay.`,
      }),
    ),
  );
}
