import { AT_ONCE, type JobKind, type JobState } from '@cw/core/maintenance/job';
import { AT_ONCE_GRACE, type Outcomes } from '@cw/core/maintenance/on-time';
import { DAY, type Micros } from '@cw/core/time';
import { Injectable } from '@nestjs/common';
import { Database } from '../database/database';
import type { ListFilter } from '../database/pages';
import type { JobRow } from './job';

/** `from` and `to` select by the due date. */
export interface ReportFilter extends Pick<ListFilter, 'sites' | 'coupling' | 'from' | 'to'> {
  kinds?: JobKind[];
  states?: JobState[];
  assignee?: string;
}

const MATCHING = `($1::text[] IS NULL OR site = ANY ($1)) AND ($2::text IS NULL OR "couplingId" = $2)
  AND ($3::float8 IS NULL OR "dueAt" >= $3) AND ($4::float8 IS NULL OR "dueAt" <= $4)
  AND ($5::text[] IS NULL OR kind = ANY ($5)) AND ($6::text[] IS NULL OR state = ANY ($6))
  AND ($7::text IS NULL OR assignee = $7)`;

function valuesOf({ sites, coupling, from, to, kinds, states, assignee }: ReportFilter): unknown[] {
  return [sites, coupling, from, to, kinds, states, assignee];
}

/** Many jobs at a glance. */
@Injectable()
export class JobReports {
  constructor(private readonly database: Database) {}

  /** By due date, with the coupling's name. If there are too many, the finished ones are left out first. */
  forCalendar(filter: ReportFilter, limit: number, now: Micros): Promise<(JobRow & { name: string | null })[]> {
    return this.database.query(
      `SELECT j.*, (SELECT body ->> 'name' FROM configurations WHERE "couplingId" = j."couplingId" AND "from" <= $9
                    ORDER BY "from" DESC, version DESC LIMIT 1) AS name
       FROM (SELECT * FROM jobs WHERE ${MATCHING} ORDER BY "closedAt" DESC NULLS FIRST, "dueAt", id LIMIT $8) j
       ORDER BY "dueAt", id`,
      [...valuesOf(filter), limit, now],
    );
  }

  outcomes(filter: ReportFilter, now: Micros): Promise<(Outcomes & { site: string; kind: JobKind })[]> {
    const count = (condition: string): string => `count(*) FILTER (WHERE ${condition})::int`;
    const late = `state = 'done' AND "closedAt" > deadline`;
    return this.database.query(
      `SELECT site, kind, ${count(`state = 'done' AND "closedAt" <= deadline`)} AS "onTime", ${count(late)} AS late,
         ${count('"closedAt" IS NULL AND deadline < $8')} AS overdue,
         ${count('"closedAt" IS NULL AND deadline >= $8')} AS pending, ${count(`state = 'cancelled'`)} AS cancelled,
         coalesce(sum("closedAt" - deadline) FILTER (WHERE ${late}), 0) / ${DAY} AS "daysLate"
       FROM jobs, LATERAL (SELECT "dueAt" + CASE WHEN kind = ANY ($9) THEN ${AT_ONCE_GRACE} ELSE 0 END AS deadline) d
       WHERE ${MATCHING} AND (state <> 'cancelled' OR resolution = 'person') GROUP BY 1, 2 ORDER BY 1, 2`,
      [...valuesOf(filter), now, AT_ONCE],
    );
  }
}
