import { Injectable } from '@nestjs/common';
import { Database } from '../database/database';
import { newestFirst, pageOf, type ListFilter, type Page } from '../database/pages';
import type { AuditEntry } from '../generated/client';

export type { AuditEntry };

export interface AuditFilter extends ListFilter {
  /** One action, such as `job.completed`, or all of one kind of thing, such as `job`. */
  action?: string;
  actor?: string;
  target?: string;
}

/** Reads what `audit` wrote. Nothing changes or deletes an entry. */
@Injectable()
export class AuditTrail {
  constructor(private readonly database: Database) {}

  /** An entry that is about no one site is only for callers who see every site. */
  async list({ action, actor, target, ...filter }: AuditFilter): Promise<Page<AuditEntry>> {
    const query = newestFirst('at', filter, {
      couplingId: filter.coupling,
      actor,
      target,
      OR: action === undefined ? undefined : [{ action }, { action: { startsWith: `${escapeLike(action)}.` } }],
    });
    return pageOf('at', filter, await this.database.prisma.auditEntry.findMany(query));
  }
}

/** Prisma passes these on to LIKE as they are. */
function escapeLike(text: string): string {
  return text.replace(/[\\%_]/g, '\\$&');
}
