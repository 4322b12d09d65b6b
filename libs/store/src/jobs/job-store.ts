import { UNFINISHED_STATES, type JobKind, type JobState } from '@cw/core/maintenance/job';
import type { Micros } from '@cw/core/time';
import { Injectable } from '@nestjs/common';
import { Database } from '../database/database';
import { inSites, newestFirst, pageOf, type ListFilter, type Page } from '../database/pages';
import { sqlOf, upsert, type PrismaTransaction } from '../database/sql';
import type { JobRow } from './job';

export interface JobFilter extends ListFilter {
  kinds?: JobKind[];
  states?: JobState[];
  assignee?: string;
  externalId?: string;
}

@Injectable()
export class JobStore {
  constructor(private readonly database: Database) {}

  /** Newest first; `from` and `to` select by the due date. */
  async list({ from, to, ...filter }: JobFilter): Promise<Page<JobRow>> {
    const query = newestFirst('createdAt', filter, {
      couplingId: filter.coupling,
      kind: filter.kinds && { in: filter.kinds },
      state: filter.states && { in: filter.states },
      assignee: filter.assignee,
      externalId: filter.externalId,
      dueAt: { gte: from, lte: to },
    });
    return pageOf('createdAt', filter, (await this.database.prisma.job.findMany(query)) as JobRow[]);
  }

  async find(
    id: string,
    sites: string[] | null,
    within: PrismaTransaction = this.database.prisma,
  ): Promise<JobRow | null> {
    return (await within.job.findFirst({ where: { id, ...inSites(sites) } })) as JobRow | null;
  }

  async unfinished(transaction: PrismaTransaction, couplingId: string): Promise<JobRow[]> {
    return (await transaction.job.findMany({
      where: { couplingId, state: { in: [...UNFINISHED_STATES] } },
    })) as JobRow[];
  }

  /** The time of the newest reading that has raised something. A coupling's status may be a second behind it. */
  async lastFindingAt(transaction: PrismaTransaction, couplingId: string): Promise<Micros> {
    const [{ at }] = await sqlOf(transaction).query<{ at: Micros | null }>(
      `SELECT max(greatest("openedAt", "criticalAt")) AS at FROM alerts
       WHERE "couplingId" = $1 AND NOT monitoring AND NOT withdrawn`,
      [couplingId],
    );
    return at ?? 0;
  }

  /** Their coupling must be locked. */
  save(transaction: PrismaTransaction, jobs: JobRow[]): Promise<void> {
    return upsert(sqlOf(transaction), 'jobs', jobs);
  }
}
