import type { Shutdown } from '@cw/core/maintenance/shutdowns';
import { Injectable } from '@nestjs/common';
import { Database } from '../database/database';
import { readCursor, writeCursor, type ListFilter, type Page } from '../database/pages';
import type { PrismaTransaction } from '../database/sql';

export interface Site {
  id: string;
  name: string | null;
  /** An IANA name. */
  timezone: string;
  /** In order of time. */
  shutdowns: Shutdown[];
}

export type SiteRow = Site & { couplings: number };

@Injectable()
export class SiteStore {
  constructor(private readonly database: Database) {}

  /** An IANA name; UTC for a site that has none. */
  async timezoneOf(id: string): Promise<string> {
    return (await this.database.prisma.site.findUnique({ where: { id } }))?.timezone ?? 'UTC';
  }

  /** By id: the sites that were described, and those that only a coupling names. */
  async list({ sites, limit, cursor }: Pick<ListFilter, 'sites' | 'limit' | 'cursor'>): Promise<Page<SiteRow>> {
    const rows = await this.database.query<SiteRow>(
      `SELECT id, name, coalesce(timezone, 'UTC') AS timezone, coalesce(shutdowns, '[]') AS shutdowns,
         coalesce(couplings, 0) AS couplings
       FROM sites FULL JOIN (SELECT site AS id, count(*)::int AS couplings FROM couplings GROUP BY 1) named USING (id)
       WHERE ($1::text[] IS NULL OR id = ANY ($1)) AND id > $2 ORDER BY id LIMIT $3`,
      [sites, cursor ? readCursor(cursor).id : '', limit + 1],
    );
    return { items: rows.slice(0, limit), nextCursor: rows.length > limit ? writeCursor(0, rows[limit - 1].id) : null };
  }

  async find(ids: string[]): Promise<Map<string, SiteRow>> {
    const { items } = await this.list({ sites: ids, limit: ids.length });
    return new Map(items.map((site) => [site.id, site]));
  }

  async save(transaction: PrismaTransaction, { shutdowns, ...site }: Site): Promise<void> {
    const data = { ...site, shutdowns: shutdowns.map((shutdown) => ({ ...shutdown })) };
    await transaction.site.upsert({ where: { id: site.id }, create: data, update: data });
  }
}
