import type { CountedDisengagement } from '@cw/core/analytics/disengagement-statistics';
import type { Micros } from '@cw/core/time';
import { Injectable } from '@nestjs/common';
import { inStates } from '../alerts/alert-store';
import { Database } from '../database/database';
import { inSites, newestFirst, pageOf, type ListFilter, type Page } from '../database/pages';
import type { PrismaTransaction } from '../database/sql';
import type { Prisma } from '../generated/client';
import type { DisengagementRow } from './disengagement';
import type { AlertState } from '../findings/views';

const BATCH_ROWS = 2000;

/** The type that the coupling `c` has at the time `$1`. */
const TYPE = `(SELECT body ->> 'type' FROM configurations WHERE "couplingId" = c.id AND "from" <= $1
               ORDER BY "from" DESC, version DESC LIMIT 1)`;

export interface DisengagementFilter extends Omit<ListFilter, 'limit' | 'cursor'> {
  states?: AlertState[];
  evidence?: DisengagementRow['evidence'][];
  /** Of the coupling as it is now, in any letter case. */
  type?: string;
  cause?: string;
  hasCause?: boolean;
}

@Injectable()
export class DisengagementStore {
  constructor(private readonly database: Database) {}

  async list(filter: DisengagementFilter & ListFilter, now: Micros): Promise<Page<DisengagementRow>> {
    const query = newestFirst('at', filter, await this.conditions(filter, now));
    return pageOf('at', filter, (await this.database.prisma.disengagement.findMany(query)) as DisengagementRow[]);
  }

  /** All that the filter selects, in batches: coupling by coupling, oldest first. */
  async *byCoupling(filter: DisengagementFilter, now: Micros): AsyncGenerator<CountedDisengagement[]> {
    const selected = [
      await this.conditions(filter, now),
      inSites(filter.sites),
      { at: { gte: filter.from, lte: filter.to } },
    ];
    for (let after = {}; ;) {
      const rows = await this.database.prisma.disengagement.findMany({
        where: { AND: [...selected, after] },
        orderBy: [{ couplingId: 'asc' }, { at: 'asc' }, { id: 'asc' }],
        take: BATCH_ROWS,
      });
      const couplings = await this.database.query<{ id: string; type: string; timezone: string }>(
        `SELECT c.id, ${TYPE} AS type, coalesce(s.timezone, 'UTC') AS timezone
         FROM couplings c LEFT JOIN sites s ON s.id = c.site WHERE c.id = ANY ($2)`,
        [now, [...new Set(rows.map((row) => row.couplingId))]],
      );
      const facts = new Map(couplings.map(({ id, ...rest }) => [id, rest]));
      yield rows.map((row) => ({ ...row, ...facts.get(row.couplingId)!, coupling: row.couplingId }));
      if (rows.length < BATCH_ROWS) return;
      const { couplingId, at, id } = rows[BATCH_ROWS - 1];
      const later = [{ couplingId: { gt: couplingId } }, { at: { gt: at } }, { at, id: { gt: id } }];
      after = { couplingId: { gte: couplingId }, OR: later };
    }
  }

  count(couplingId: string, from: Micros | undefined, to: Micros | undefined): Promise<number> {
    return this.database.prisma.disengagement.count({
      where: { couplingId, withdrawn: false, at: { gte: from, lte: to } },
    });
  }

  async find(id: string, sites: string[] | null): Promise<DisengagementRow | null> {
    const where = { id, ...inSites(sites) };
    return (await this.database.prisma.disengagement.findFirst({ where })) as DisengagementRow | null;
  }

  /** Its coupling must be locked. What is undefined stays as it is. */
  async explain(
    transaction: PrismaTransaction,
    id: string,
    data: Partial<Pick<DisengagementRow, 'cause' | 'notes'>>,
  ): Promise<DisengagementRow> {
    return (await transaction.disengagement.update({ where: { id }, data })) as DisengagementRow;
  }

  /** The disengagement that has not ended, if there is one. */
  async underWay(transaction: PrismaTransaction, couplingId: string): Promise<DisengagementRow | null> {
    const where = { couplingId, closedAt: null, reengagedAt: null, withdrawn: false };
    return (await transaction.disengagement.findFirst({ where })) as DisengagementRow | null;
  }

  private async conditions(filter: DisengagementFilter, now: Micros): Promise<Prisma.DisengagementWhereInput> {
    const { coupling, states, evidence, type, cause, hasCause } = filter;
    const conditions: Prisma.DisengagementWhereInput[] = [
      { couplingId: coupling, cause, evidence: evidence && { in: evidence } },
      inStates('reengagedAt', states),
    ];
    if (hasCause !== undefined) conditions.push({ cause: hasCause ? { not: null } : null });
    if (type !== undefined) {
      const query = `SELECT id FROM couplings c WHERE lower(${TYPE}) = lower($2)`;
      const ofType = await this.database.query<{ id: string }>(query, [now, type]);
      conditions.push({ couplingId: { in: ofType.map(({ id }) => id) } });
    }
    return { AND: conditions };
  }
}
