import { MAX_SUBSCRIPTIONS } from '@cw/core/notifications/subscription';
import { DAY } from '@cw/core/time';
import { Batcher } from '@cw/runtime/batcher';
import { now } from '@cw/runtime/clock';
import { Lifetime } from '@cw/runtime/lifetime';
import { Queues, type TaskQueue } from '@cw/runtime/queues';
import { Database } from '@cw/store/database/database';
import { returnWhatIsDue } from '@cw/store/alerts/returns';
import { pruneEvents } from '@cw/store/events/event-log';
import { MAX_AT_ONCE, pruneNotifications, subscriptionsWithDue } from '@cw/store/notifications/delivery';
import { Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import { NotificationSender } from './notification-sender';
import { Dispatcher } from './dispatcher';

const KEEP_FOR = 30 * DAY;
const SWEEP_MS = 1000;
const PRUNE_MS = 3_600_000;
/** If the queue has not taken a delivery by then, its server is away, and this process delivers by itself. */
const QUEUE_PATIENCE_MS = 1000;
/** A task lasts only while it has an attempt under way, so hanging receivers cannot take every place. */
const CONCURRENCY = MAX_SUBSCRIPTIONS * MAX_AT_ONCE + 10;

type Data = { subscriptionId: string };

/** New events are dispatched at once. A sweep finds all other work in the database, so a lost task loses nothing. */
@Injectable()
export class NotificationTasks implements OnApplicationBootstrap {
  private readonly stopping = new AbortController();
  private readonly dispatches = new Batcher<void>(() => this.dispatch());
  private queue?: TaskQueue<Data>;
  private alarm?: NodeJS.Timeout;

  constructor(
    private readonly database: Database,
    private readonly dispatcher: Dispatcher,
    private readonly sender: NotificationSender,
    private readonly queues: Queues,
    private readonly lifetime: Lifetime,
  ) {}

  async onApplicationBootstrap(): Promise<void> {
    this.queue = await this.queues.serve<Data>('notifications', CONCURRENCY, (task, data) => {
      if (task === 'deliver') return this.sender.deliver(data.subscriptionId);
      return task === 'prune' ? this.prune() : this.sweep();
    });
    this.lifetime.onStop(async () => {
      this.stopping.abort();
      await Promise.all([this.dispatches.idle(), this.sender.stop()]);
      clearTimeout(this.alarm);
    });
    this.database.listener.on('events', () => this.wake());
    await this.queue.repeat('sweep', SWEEP_MS);
    await this.queue.repeat('prune', PRUNE_MS);
  }

  /** If this fails, the next sweep does the work, or reports why it cannot. */
  private wake(): void {
    this.dispatches.add().catch(() => {});
  }

  private async dispatch(): Promise<void> {
    const nextDueAt = await this.dispatcher.catchUp((id) => this.deliver(id), this.stopping.signal);
    clearTimeout(this.alarm);
    // A critical overload is held for less than the time between two sweeps.
    if (nextDueAt !== null)
      this.alarm = setTimeout(() => this.wake(), Math.min((nextDueAt - now()) / 1000 + 1, 60_000));
  }

  private deliver(subscriptionId: string): void {
    const fallback = setTimeout(() => this.sender.deliver(subscriptionId).catch(() => {}), QUEUE_PATIENCE_MS).unref();
    this.queue?.add('deliver', { subscriptionId }).then(
      () => clearTimeout(fallback),
      () => {},
    );
  }

  private async sweep(): Promise<void> {
    if (this.stopping.signal.aborted) return;
    for (const id of await subscriptionsWithDue(this.database, now())) this.deliver(id);
    await Promise.all([this.dispatches.add(), returnWhatIsDue(this.database, now())]);
  }

  private async prune(): Promise<void> {
    for (const pruneSome of [pruneEvents, pruneNotifications])
      while (!this.stopping.signal.aborted && (await pruneSome(this.database, now() - KEEP_FOR)));
  }
}
