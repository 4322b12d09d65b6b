import type { Notification } from '@cw/core/notifications/notification';
import type { Micros } from '@cw/core/time';
import { now } from '@cw/runtime/clock';
import { SETTINGS, type Settings } from '@cw/runtime/settings';
import { Database } from '@cw/store/database/database';
import type { Sql } from '@cw/store/database/sql';
import { eventsAfter } from '@cw/store/events/event-log';
import { dispatchOutlook, lockDispatch, markDispatched, placesOf } from '@cw/store/notifications/dispatch';
import { allSubscriptions } from '@cw/store/notifications/subscriptions';
import { Inject, Injectable } from '@nestjs/common';
import { release } from './held-pages';
import { schedule, type Turn } from './schedule';

/**
 * Reads the outbox and writes notifications. Its place in the outbox commits with them, under a lock, so each event
 * is dispatched once however many processes run.
 */
@Injectable()
export class Dispatcher {
  constructor(
    private readonly database: Database,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  /** Tells `deliver` of each subscription that has got something to send. Returns when a held page is due next. */
  async catchUp(deliver: (subscriptionId: string) => void, stopping: AbortSignal): Promise<Micros | null> {
    while (!stopping.aborted) {
      const { behind, nextDueAt } = await dispatchOutlook(this.database);
      if (!behind && (nextDueAt === null || nextDueAt > now())) return nextDueAt;
      const ready = await this.database.transaction((sql) => this.takeTurn(sql));
      for (const id of new Set(ready.map((notification) => notification.subscriptionId))) deliver(id);
    }
    return null;
  }

  private async takeTurn(sql: Sql): Promise<Notification[]> {
    const events = await eventsAfter(sql, await lockDispatch(sql));
    const subscriptions = await allSubscriptions(sql);
    const at = now();
    const turn: Turn = {
      sql,
      now: at,
      subscriptions,
      placesOf: (couplingIds) => placesOf(sql, couplingIds, at, this.settings.CW_PUBLIC_URL),
    };
    if (events.length > 0) await markDispatched(sql, events.at(-1)!.id);
    const forwarded = subscriptions.length > 0 ? await schedule(turn, events) : [];
    return [...forwarded, ...(await release(turn))];
  }
}
