import type { Format, Source } from '@cw/core/sources/source';
import type { Micros } from '@cw/core/time';
import { Injectable } from '@nestjs/common';
import { setTimeout as sleep } from 'node:timers/promises';
import { Database } from '../database/database';
import { announce } from '../database/listener';
import { inSites, newestFirst, pageOf, type ListFilter, type Page } from '../database/pages';
import { sqlOf, type PrismaTransaction } from '../database/sql';
import type { Source as SourceRow } from '../generated/client';

export type { SourceRow };
export type SourceHead = Pick<SourceRow, 'id' | 'site' | 'topic' | 'updatedAt'> & { format: Format };
export type CountedSource = SourceRow & { _count: { unmappedTags: number } };

const SOURCES_LOCK = 72707460;
const WITH_COUNT = { _count: { select: { unmappedTags: true } } } as const;
const HEADS = 'SELECT id, site, format, topic, "updatedAt" FROM sources ORDER BY "createdAt", id';
/** A source may have a mebibyte of tags. */
const MAX_PAGE = 100;

export function sourceOf({ site, format, topic, timePath, time, timezone, tags }: SourceRow): Source {
  const times = {
    timePath: timePath ?? undefined,
    time: (time ?? undefined) as Source['time'],
    timezone: timezone ?? undefined,
  };
  return { site, format: format as Format, topic, ...times, tags: JSON.parse(tags) };
}

@Injectable()
export class SourceStore {
  constructor(private readonly database: Database) {}

  async find(id: string, sites: string[] | null): Promise<CountedSource | null> {
    if (id.includes('\0')) return null;
    return this.database.prisma.source.findFirst({ where: { id, ...inSites(sites) }, include: WITH_COUNT });
  }

  async list({ coupling, ...given }: ListFilter): Promise<Page<CountedSource>> {
    const filter = { ...given, limit: Math.min(given.limit, MAX_PAGE) };
    const ids = coupling === undefined ? undefined : { in: await this.feeding(coupling) };
    const query = newestFirst('createdAt', filter, { id: ids });
    return pageOf('createdAt', filter, await this.database.prisma.source.findMany({ ...query, include: WITH_COUNT }));
  }

  /** Oldest first. */
  heads(): Promise<SourceHead[]> {
    return this.database.query(HEADS);
  }

  load(ids: string[]): Promise<SourceRow[]> {
    return this.database.prisma.source.findMany({ where: { id: { in: ids } } });
  }

  /** Changes take turns, so that limits and ownership hold. Returns the sources as they stand. */
  async lock(transaction: PrismaTransaction): Promise<SourceHead[]> {
    await sqlOf(transaction).query(`SELECT pg_advisory_xact_lock(${SOURCES_LOCK})::text`);
    return sqlOf(transaction).query(HEADS);
  }

  /** Whether a token that is good for several sites has fed one of the sources, or a gateway's could feed `site` too. */
  async shareASender(transaction: PrismaTransaction, site: string, sources: SourceHead[]): Promise<boolean> {
    const senders = await sqlOf(transaction).query(
      `SELECT 1 FROM tokens WHERE role = 'gateway' AND (sites = '{}' OR ($1 = ANY (sites) AND sites && $2::text[]))
       UNION ALL SELECT 1 FROM sources WHERE "sharedSender" AND id = ANY ($3::text[])`,
      [site, sources.map((source) => source.site), sources.map(({ id }) => id)],
    );
    return senders.length > 0;
  }

  /** Returns the new version. */
  async save(
    transaction: PrismaTransaction,
    id: string,
    source: Source,
    now: Micros,
    old?: SourceHead,
  ): Promise<Micros> {
    const updatedAt = Math.max(now, (old?.updatedAt ?? 0) + 1);
    const moved = old && (old.site !== source.site || old.format !== source.format || old.topic !== source.topic);
    const { timePath = null, time = null, timezone = null } = source;
    const data = { ...source, timePath, time, timezone, tags: JSON.stringify(source.tags), updatedAt };
    await transaction.source.upsert({
      where: { id },
      create: { id, createdAt: now, ...data },
      update: { ...data, ...(moved && { lastMessageAt: null, sharedSender: false }) },
    });
    if (moved) await transaction.unmappedTag.deleteMany({ where: { sourceId: id } });
    await announce(sqlOf(transaction), 'sources', [id]);
    return updatedAt;
  }

  async remove(transaction: PrismaTransaction, id: string): Promise<void> {
    await transaction.source.delete({ where: { id } });
    await announce(sqlOf(transaction), 'sources', [id]);
  }

  async markApplied(id: string, version: Micros, refused: boolean): Promise<void> {
    await this.database.query('UPDATE sources SET "appliedAt" = $2, refused = $3 WHERE id = $1 AND "updatedAt" = $2', [
      id,
      version,
      refused,
    ]);
  }

  /** Waits until ingest has taken up a version, so that a caller may publish at once. Ingest may not be running. */
  async applied(id: string, version: Micros, patienceMs = 5000): Promise<void> {
    const waiting = 'SELECT FROM sources WHERE id = $1 AND coalesce("appliedAt", 0) < $2';
    for (let waited = 0, pause = 5; waited < patienceMs; waited += pause, pause = Math.min(1.5 * pause, 100)) {
      await sleep(pause);
      if ((await this.database.query(waiting, [id, version])).length === 0) return;
    }
  }

  private async feeding(couplingId: string): Promise<string[]> {
    const rows = await this.database.query<{ id: string }>('SELECT id FROM sources WHERE strpos(tags, $1) > 0', [
      `"coupling":${JSON.stringify(couplingId)},"signal"`,
    ]);
    return rows.map(({ id }) => id);
  }
}
