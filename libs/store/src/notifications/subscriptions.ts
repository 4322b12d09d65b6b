import type { Channel, Interests } from '@cw/core/notifications/subscription';
import type { Micros } from '@cw/core/time';
import { Injectable } from '@nestjs/common';
import { Database } from '../database/database';
import type { PrismaTransaction, Sql } from '../database/sql';
import type * as Model from '../generated/client';
import type { Narrowed } from '../findings/views';

export type SubscriptionRow = Narrowed<Model.Subscription, Interests & { channel: Channel }>;

export interface DeliveryHealth {
  pending: number;
  failed: number;
  lastSentAt: Micros | null;
  lastError: string | null;
}

export function allSubscriptions(sql: Sql): Promise<SubscriptionRow[]> {
  return sql.query('SELECT * FROM subscriptions ORDER BY "createdAt" DESC, id DESC');
}

@Injectable()
export class SubscriptionStore {
  constructor(private readonly database: Database) {}

  all(): Promise<SubscriptionRow[]> {
    return allSubscriptions(this.database);
  }

  async find(id: string, within: PrismaTransaction = this.database.prisma): Promise<SubscriptionRow | null> {
    return (await within.subscription.findUnique({ where: { id } })) as SubscriptionRow | null;
  }

  count(transaction: PrismaTransaction): Promise<number> {
    return transaction.subscription.count();
  }

  /** The messages about sites that it no longer covers go, so that whoever manages it now cannot have them sent. */
  async save(transaction: PrismaTransaction, row: SubscriptionRow): Promise<void> {
    await transaction.subscription.upsert({ where: { id: row.id }, create: row, update: row });
    if (row.sites.length > 0)
      await transaction.notification.deleteMany({ where: { subscriptionId: row.id, site: { notIn: row.sites } } });
  }

  async remove(transaction: PrismaTransaction, id: string): Promise<void> {
    await transaction.subscription.delete({ where: { id } });
    await transaction.notification.deleteMany({ where: { subscriptionId: id } });
  }

  async health(ids: string[]): Promise<Map<string, DeliveryHealth>> {
    const rows = await this.database.query<DeliveryHealth & { id: string }>(
      `SELECT s.id, n.* FROM unnest($1::text[]) s (id), LATERAL (
         SELECT count(*) FILTER (WHERE state = 'pending')::int AS pending,
           count(*) FILTER (WHERE state = 'failed')::int AS failed, max("sentAt") AS "lastSentAt",
           (array_agg("lastError" ORDER BY "dueAt" DESC) FILTER (WHERE "lastError" IS NOT NULL))[1] AS "lastError"
         FROM notifications WHERE "subscriptionId" = s.id) n`,
      [ids],
    );
    return new Map(rows.map(({ id, ...health }) => [id, health]));
  }
}
