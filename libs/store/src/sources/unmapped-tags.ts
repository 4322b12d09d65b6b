import type { Micros } from '@cw/core/time';
import { Injectable } from '@nestjs/common';
import { Database } from '../database/database';
import { newestFirst, pageOf, type ListFilter, type Page } from '../database/pages';
import type { UnmappedTag } from '../generated/client';

export type { UnmappedTag };

/** For each source. Beyond it, those that have not been seen for longest go. */
export const MAX_UNMAPPED_TAGS = 10_000;

export interface UnmappedFilter extends ListFilter {
  sourceId?: string;
  /** A part of the tag's name. */
  search?: string;
}

/** What a source has heard lately. */
export interface Traffic {
  site: string;
  lastMessageAt: Micros;
  sharedSender: boolean;
}

@Injectable()
export class UnmappedTagStore {
  constructor(private readonly database: Database) {}

  /** By when each was first seen, so that pages hold still while values change. */
  async list(filter: UnmappedFilter): Promise<Page<UnmappedTag>> {
    const contains = filter.search?.replace(/[\\%_]/g, '\\$&');
    const where = { sourceId: filter.sourceId, tag: { contains, mode: 'insensitive' as const } };
    const rows = await this.database.prisma.unmappedTag.findMany(newestFirst('firstSeenAt', filter, where));
    return pageOf('firstSeenAt', filter, rows);
  }

  /** Adds to the counts. What was seen for a source that has since gone or moved is dropped. */
  async add(sourceId: string, { site, lastMessageAt, sharedSender }: Traffic, tags: UnmappedTag[]): Promise<void> {
    await this.database.transaction(async (sql) => {
      const found = await sql.query(
        `UPDATE sources SET "lastMessageAt" = greatest("lastMessageAt", $3), "sharedSender" = "sharedSender" OR $4
         WHERE id = $1 AND site = $2 RETURNING 1`,
        [sourceId, site, lastMessageAt, sharedSender],
      );
      if (found.length === 0 || tags.length === 0) return;
      const [{ anyNew }] = await sql.query<{ anyNew: boolean }>(
        `WITH written AS (
           INSERT INTO unmapped_tags AS old SELECT * FROM json_populate_recordset(NULL::unmapped_tags, $1::json)
           ON CONFLICT (id) DO UPDATE SET topic = excluded.topic, value = excluded.value, bad = excluded.bad,
             count = old.count + excluded.count, "lastSeenAt" = excluded."lastSeenAt"
           RETURNING "firstSeenAt")
         SELECT bool_or("firstSeenAt" >= $2) AS "anyNew" FROM written`,
        [JSON.stringify(tags), tags.reduce((first, { firstSeenAt }) => Math.min(first, firstSeenAt), Infinity)],
      );
      if (!anyNew) return;
      await sql.query(
        `DELETE FROM unmapped_tags WHERE id IN (
           SELECT id FROM unmapped_tags WHERE "sourceId" = $1 ORDER BY "lastSeenAt" DESC OFFSET ${MAX_UNMAPPED_TAGS})`,
        [sourceId],
      );
    });
  }

  named(tags: string[]): Promise<UnmappedTag[]> {
    return this.database.query('SELECT * FROM unmapped_tags WHERE tag = ANY ($1)', [tags]);
  }

  async remove(ids: string[]): Promise<void> {
    if (ids.length > 0) await this.database.query('DELETE FROM unmapped_tags WHERE id = ANY ($1)', [ids]);
  }
}
