import type { DeadLetterReason } from '@cw/core/payload/decoded';
import { MAX_PAYLOAD_BYTES } from '@cw/core/payload/decoded';
import type { Micros } from '@cw/core/time';
import { Injectable } from '@nestjs/common';
import { randomUUID } from 'node:crypto';
import { Database } from '../database/database';
import { newestFirst, pageOf, type ListFilter, type Page } from '../database/pages';
import { insertAll, sqlOf, type PrismaTransaction } from '../database/sql';
import type { DeadLetter } from '../generated/client';

export type { DeadLetter };

/** Beyond the count in the settings, or this much payload, the oldest letters go. */
export const MAX_DEAD_LETTER_BYTES = 512 * 1024 * 1024;
const KEPT_OF_TOO_LARGE = 4096;
const MAX_TEXT = 2000;

export interface Undeliverable {
  topic: string;
  site?: string;
  couplingId?: string;
  payload: Buffer;
  receivedAt: Micros;
  retained: boolean;
  reason: DeadLetterReason;
  detail: string;
  sourceId?: string;
  senderSites?: string[];
  metricDefinitions?: string;
}

/** Why a letter still cannot be used. */
export interface Verdict {
  reason: DeadLetterReason;
  message: string;
  sourceId?: string;
}

export interface DeadLetterFilter extends ListFilter {
  id?: string;
  source?: string;
  reasons?: DeadLetterReason[];
}

/** Whatever a sender puts in a topic or a payload, PostgreSQL must accept its letter, or it would block those behind. */
export function storable(text: string): string {
  return Buffer.from(text.slice(0, MAX_TEXT)).toString().replaceAll('\0', '\uFFFD');
}

/** Giving a letter its id once makes it safe to store again after a failure. */
export function deadLetter({ payload, topic, site, couplingId, detail, ...rest }: Undeliverable): DeadLetter {
  const cut = rest.reason === 'too-large' || payload.length > MAX_PAYLOAD_BYTES;
  return {
    ...rest,
    id: randomUUID(),
    topic: storable(topic),
    site: site === undefined ? null : storable(site),
    couplingId: couplingId === undefined ? null : storable(couplingId),
    sourceId: rest.sourceId ?? null,
    senderSites: rest.senderSites ?? [],
    metricDefinitions: rest.metricDefinitions ?? null,
    detail: storable(detail),
    payload: new Uint8Array(cut ? payload.subarray(0, KEPT_OF_TOO_LARGE) : payload),
    sizeBytes: payload.length,
  };
}

/** Reading a page must not load a thousand payloads of 4 MiB. */
const PAGE_BYTES = 32 * 1024 * 1024;

@Injectable()
export class DeadLetterStore {
  constructor(private readonly database: Database) {}

  async add(letters: DeadLetter[]): Promise<void> {
    await insertAll(this.database, 'dead_letters', letters, 'ON CONFLICT DO NOTHING');
  }

  async list(filter: DeadLetterFilter): Promise<Page<DeadLetter>> {
    const { deadLetter: table } = this.database.prisma;
    const query = newestFirst('receivedAt', filter, {
      id: filter.id,
      sourceId: filter.source,
      couplingId: filter.coupling,
      reason: filter.reasons && { in: filter.reasons },
    });
    const heads = await table.findMany({ ...query, select: { id: true, receivedAt: true, sizeBytes: true } });
    let bytes = 0;
    const fitting = heads.findIndex(({ sizeBytes }) => (bytes += Math.min(sizeBytes, MAX_PAYLOAD_BYTES)) > PAGE_BYTES);
    const page = pageOf(
      'receivedAt',
      { ...filter, limit: fitting < 0 ? filter.limit : Math.min(fitting, filter.limit) },
      heads,
    );
    const items = await table.findMany({
      where: { id: { in: page.items.map(({ id }) => id) } },
      orderBy: query.orderBy,
    });
    return { items, nextCursor: page.nextCursor };
  }

  async remove(transaction: PrismaTransaction, ids: string[]): Promise<void> {
    await sqlOf(transaction).query('DELETE FROM dead_letters WHERE id = ANY ($1::text[])', [ids]);
  }

  async restate(transaction: PrismaTransaction, id: string, { reason, message, sourceId }: Verdict): Promise<void> {
    await transaction.deadLetter.updateMany({ where: { id }, data: { reason, sourceId, detail: storable(message) } });
  }

  /** Returns how many letters went. */
  async trim(cap: number): Promise<number> {
    const dropped = await this.database.query(
      `DELETE FROM dead_letters WHERE id IN (
         SELECT id FROM (
           SELECT id, row_number() OVER newest AS place,
             sum(octet_length(payload) + coalesce(octet_length("metricDefinitions"), 0)) OVER newest AS bytes
           FROM dead_letters WINDOW newest AS (ORDER BY "receivedAt" DESC, id DESC)) letters
         WHERE place > $1 OR bytes > ${MAX_DEAD_LETTER_BYTES})
       RETURNING 1`,
      [cap],
    );
    return dropped.length;
  }
}
