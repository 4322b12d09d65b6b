import type { Notification, NotificationState } from '@cw/core/notifications/notification';
import type { Micros } from '@cw/core/time';
import { Injectable } from '@nestjs/common';
import { Database } from '../database/database';
import { inSites, newestFirst, pageOf, type ListFilter, type Page } from '../database/pages';
import type { PrismaTransaction } from '../database/sql';

export interface NotificationFilter extends ListFilter {
  /** The caller's sites; null for all. */
  within: string[] | null;
  subscription?: string;
  kinds?: string[];
  states?: NotificationState[];
}

@Injectable()
export class NotificationStore {
  constructor(private readonly database: Database) {}

  async list(filter: NotificationFilter): Promise<Page<Notification>> {
    const query = newestFirst('createdAt', filter, {
      subscriptionId: { equals: filter.subscription, in: await this.subscriptionsWithin(filter.within) },
      couplingId: filter.coupling,
      kind: filter.kinds && { in: filter.kinds },
      state: filter.states && { in: filter.states },
    });
    const rows = await this.database.prisma.notification.findMany(query);
    return pageOf('createdAt', filter, rows as unknown as Notification[]);
  }

  async find(id: string, sites: string[] | null): Promise<Notification | null> {
    const where = { id, subscriptionId: { in: await this.subscriptionsWithin(sites) }, ...inSites(sites) };
    const row = await this.database.prisma.notification.findFirst({ where });
    return row as unknown as Notification | null;
  }

  /** Starts the attempts afresh. Of a mail that reached only some, the others get it. Returns how many there are. */
  async requeue(
    transaction: PrismaTransaction,
    where: { id: string; state: NotificationState } | { subscriptionId: string; state: 'failed' },
    now: Micros,
  ): Promise<number> {
    const afresh = { state: 'pending', attempts: 0, queuedAt: now, dueAt: now, sentAt: null };
    const data = where.state === 'sent' ? { ...afresh, acceptedBy: [] } : afresh;
    return (await transaction.notification.updateMany({ where, data })).count;
  }

  /** A message names its subscription and its receiver's faults, so it shows only to those who have all its sites. */
  private async subscriptionsWithin(sites: string[] | null): Promise<string[] | undefined> {
    if (sites === null) return undefined;
    const within = `SELECT id FROM subscriptions WHERE sites <> '{}' AND sites <@ $1::text[]`;
    return (await this.database.query<{ id: string }>(within, [sites])).map(({ id }) => id);
  }
}
