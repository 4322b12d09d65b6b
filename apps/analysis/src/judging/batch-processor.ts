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
import { isPassing } from '@cw/store/database/failures';
import { deadLetter, DeadLetterStore, type DeadLetter } from '@cw/store/dead-letters/dead-letters';
import { ClaimLost, type Claim } from '@cw/store/commits/commit';
import { Changes } from '../recording/changes';
import { findUnwritable, record } from '../recording/record';
import type { CouplingRuntime } from './coupling-runtime';
import { Couplings, type Failures } from './couplings';
import { Replayer } from './replayer';
import { noWork, workByCoupling, type Item, type Work } from './work';

/** Together these keep `latest` and the counters less than a second behind. */
const STATUS_EVERY = 0.6 * SECOND;
const TICK_MS = 200;

/** Judges and stores the readings of the couplings that one claim covers, one commit at a time. */
export class BatchProcessor {
  private readonly ended = new AbortController();
  private readonly context: { log: Log; signal: AbortSignal };
  private readonly batcher = new Batcher<Item>((items) =>
    keepTrying('store readings', this.context, () => this.commit(items)),
  );
  private readonly couplings: Couplings;
  private readonly replayer: Replayer;
  private readonly statusBehind = new Set<CouplingRuntime>();
  private readonly awaitingPause = new Set<CouplingRuntime>();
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
    this.replayer = new Replayer(database, this.context, {
      add: (item) => this.submit(item),
      idle: () => this.batcher.idle(),
    });
    this.couplings = new Couplings(database, log, this.replayer);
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
    this.catchUp();
    for (const of of this.couplings.overdue(now()))
      this.submit({ replayFailed: { of, error: of.error } }).catch(() => {});
    const paused = [...this.awaitingPause].filter(({ pauseDueAt }) => pauseDueAt === Infinity || pauseDueAt <= now());
    for (const runtime of paused) this.awaitingPause.delete(runtime);
    const ids = paused.filter(({ pauseDueAt }) => pauseDueAt < Infinity).map(({ facts }) => facts.id);
    if (ids.length > 0 && !this.stopping) this.submit({ paused: ids }).catch(() => {});
    if (this.ticked || (this.statusBehind.size === 0 && !this.stopping)) return;
    this.ticked = true;
    this.submit({}).catch(() => {});
  }

  private async commit(items: Item[]): Promise<void> {
    this.context.signal.throwIfAborted();
    let changes = new Changes(now(), new Map());
    const works = workByCoupling(items);
    try {
      for (const { position } of items) if (position) changes.offsets.set(position.partition, position.nextOffset);
      const { failed, unknown } = await this.couplings.process(works, changes);
      await this.writeDeadLetters([
        ...items.flatMap((item) => item.deadLetters ?? []),
        ...unknown.flatMap(unknownCoupling),
      ]);
      this.chooseStatuses(changes);
      changes = await this.write(works, changes, failed);
      this.working = true;
      measure(items, changes);
    } catch (error) {
      // Memory has run ahead of the database, which may or may not have committed. Start these couplings afresh.
      for (const { couplingId } of works) this.couplings.forget(couplingId);
      this.working = false;
      if (error instanceof ClaimLost) {
        this.ended.abort();
        this.onClaimLost(error);
      }
      throw error;
    }
  }

  /**
   * Sets aside the couplings that have failed, and those whose changes the database refuses, and commits the rest. If it
   * refuses even the alert that says so, their readings go in without it. Returns what was written.
   */
  private async write(works: Work[], all: Changes, failed: Failures): Promise<Changes> {
    for (let changes = all, refusals = 0; ; refusals++) {
      if (failed.size > 0) {
        const ids = new Set([...failed.keys()].map(({ couplingId }) => couplingId));
        changes = changes.only((id) => !ids.has(id));
        const alerts = changes.monitoring.length;
        await this.couplings.putAside(failed, changes);
        if (refusals > 1) changes.monitoring.length = alerts;
      }
      try {
        this.settle(changes, await record(this.database, this.claim, changes));
        return changes;
      } catch (error) {
        if (isPassing(error) || error instanceof ClaimLost || refusals > 1) throw error;
        const refused = await findUnwritable(this.database, this.claim, changes);
        const workOf = new Map(works.map((work) => [work.couplingId, work]));
        failed = new Map([...refused].map(([id, cause]) => [workOf.get(id) ?? noWork(id), cause]));
      }
    }
  }

  /** A letter that the database refuses must not hold up the readings, so the log gets it. */
  private async writeDeadLetters(letters: DeadLetter[]): Promise<void> {
    try {
      if (letters.length > 0) await new DeadLetterStore(this.database).add(letters);
    } catch (error) {
      if (isPassing(error)) throw error;
      if (letters.length > 1) for (const letter of letters) await this.writeDeadLetters([letter]);
      else {
        const letter = { ...letters[0], payload: Buffer.from(letters[0].payload).toString('base64') };
        this.context.log.error(error, 'A dead letter could not be stored', { letter });
      }
    }
  }

  private chooseStatuses(changes: Changes): void {
    const writtenBefore = this.stopping ? Infinity : changes.at - STATUS_EVERY;
    for (const runtime of changes.journalled) this.statusBehind.add(runtime);
    for (const runtime of this.ticked || this.stopping ? this.statusBehind : changes.journalled) {
      if (!this.couplings.holds(runtime)) this.statusBehind.delete(runtime);
      else if (runtime.statusWrittenAt < writtenBefore) changes.statusDue.add(runtime);
    }
    this.ticked = false;
  }

  private settle(changes: Changes, journalId: number | null): void {
    for (const runtime of changes.judged) {
      runtime.committedStart = runtime.tail.start;
      if (runtime.pauseDueAt < Infinity) this.awaitingPause.add(runtime);
    }
    for (const runtime of changes.journalled) runtime.facts.journalId = journalId!;
    for (const runtime of changes.statusDue) {
      runtime.statusWrittenAt = changes.at;
      this.statusBehind.delete(runtime);
    }
    this.couplings.settle();
    if (!this.stopping) for (const runtime of changes.toReplay) this.replayer.want(runtime);
    this.catchUp();
  }

  private catchUp(): void {
    if (!this.stopping) for (const setAside of this.couplings.setAside.values()) this.replayer.want(setAside);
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
