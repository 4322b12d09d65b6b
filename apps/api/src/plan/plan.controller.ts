import type { Principal } from '@cw/core/access/roles';
import { onTimeFigures } from '@cw/core/maintenance/on-time';
import type { Micros } from '@cw/core/time';
import { now } from '@cw/runtime/clock';
import { readCursor, writeCursor, type Page } from '@cw/store/database/pages';
import { JobReports } from '@cw/store/jobs/job-reports';
import { Controller, Query, type StreamableFile } from '@nestjs/common';
import { Caller } from '../http/access';
import { listing, pageSchema, sitesFor, type Listing } from '../http/lists';
import { Route } from '../http/route';
import { onTimeQuery, onTimeRowSchema, onTimeSchema, planItemSchema, planQuery } from './plan.schemas';
import type { OnTimeQuery, OnTimeReport, PlanItem, PlanQuery } from './plan.schemas';
import { planItem, PlanService, type Planned } from './plan.service';

@Controller('v1/plan')
export class PlanController {
  constructor(
    private readonly plans: PlanService,
    private readonly reports: JobReports,
  ) {}

  @Route('GET', '', {
    needs: 'read',
    summary: 'What falls due by `to` (90 days ahead unless given), soonest first, and in which shutdown to do it',
    answers: pageSchema(planItemSchema),
  })
  async plan(@Caller() caller: Principal, @Query({ schema: planQuery }) query: PlanQuery): Promise<Listing<PlanItem>> {
    // Projected dates move with the clock, so every page is worked out for the time of the first.
    const at = query.cursor ? readCursor(query.cursor).time : now();
    const plan = await this.plans.plan({ ...query, sites: sitesFor(caller, query.site), kinds: query.kind }, at);
    return listing(query, planItemSchema.keyof().options, async (paging) => pageOfPlan(plan, at, paging));
  }

  @Route('GET', 'on-time', {
    needs: 'read',
    summary: 'How many jobs were finished on time, by site and kind; from and to select by due date',
    answers: onTimeSchema,
  })
  async onTime(
    @Caller() caller: Principal,
    @Query({ schema: onTimeQuery }) query: OnTimeQuery,
  ): Promise<OnTimeReport | StreamableFile> {
    const groups = await this.reports.outcomes(
      { ...query, sites: sitesFor(caller, query.site), kinds: query.kind },
      now(),
    );
    const items = groups.map((group) => ({ site: group.site, kind: group.kind, ...onTimeFigures([group]) }));
    const report = { items, nextCursor: null, total: onTimeFigures(groups) };
    return listing(query, onTimeRowSchema.keyof().options, async () => report) as Promise<
      typeof report | StreamableFile
    >;
  }
}

function pageOfPlan(
  plan: Planned[],
  at: Micros,
  { limit, cursor }: { limit: number; cursor?: string },
): Page<PlanItem> {
  const start = cursor ? Math.max(0, Number.parseInt(readCursor(cursor).id) || 0) : 0;
  const end = start + limit;
  return {
    items: plan.slice(start, end).map((work) => planItem(work, at)),
    nextCursor: end < plan.length ? writeCursor(at, String(end)) : null,
  };
}
