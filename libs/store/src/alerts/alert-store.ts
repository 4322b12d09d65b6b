import type { AlertKind, Severity } from '@cw/core/findings/findings';
import { Injectable } from '@nestjs/common';
import { Database } from '../database/database';
import { inSites, newestFirst, pageOf, type ListFilter, type Page } from '../database/pages';
import type { PrismaTransaction } from '../database/sql';
import type { AlertRow } from './alert';
import type { AlertState } from '../findings/views';

export interface AlertFilter extends ListFilter {
  kinds?: AlertKind[];
  states?: AlertState[];
  severities?: Severity[];
  acknowledged?: boolean;
  shelved?: boolean;
}

/** The condition for the states of a finding that ends in the column `end`. By default, all but the withdrawn. */
export function inStates(end: string, states: AlertState[] | undefined): object {
  if (!states) return { withdrawn: false };
  const conditions = {
    active: { withdrawn: false, [end]: null },
    cleared: { withdrawn: false, [end]: { not: null } },
    withdrawn: { withdrawn: true },
  };
  return { OR: states.map((state) => conditions[state]) };
}

function isSet(wanted: boolean | undefined): { not: null } | null | undefined {
  if (wanted === undefined) return undefined;
  return wanted ? { not: null } : null;
}

@Injectable()
export class AlertStore {
  constructor(private readonly database: Database) {}

  async list(filter: AlertFilter): Promise<Page<AlertRow>> {
    const query = newestFirst('raisedAt', filter, {
      couplingId: filter.coupling,
      kind: filter.kinds && { in: filter.kinds },
      severity: filter.severities && { in: filter.severities },
      acknowledgedAt: isSet(filter.acknowledged),
      shelvedUntil: isSet(filter.shelved),
      ...inStates('clearedAt', filter.states),
    });
    return pageOf('raisedAt', filter, (await this.database.prisma.alert.findMany(query)) as AlertRow[]);
  }

  async find(
    id: string,
    sites: string[] | null,
    within: PrismaTransaction = this.database.prisma,
  ): Promise<AlertRow | null> {
    return (await within.alert.findFirst({ where: { id, ...inSites(sites) } })) as AlertRow | null;
  }
}
