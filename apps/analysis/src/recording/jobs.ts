import { versionAt } from '@cw/core/engine/timeline';
import { planAlertJobs } from '@cw/core/maintenance/alert-jobs';
import { JobPlan } from '@cw/core/maintenance/job-plan';
import { planIntervalJobs } from '@cw/core/maintenance/interval-jobs';
import { isUnfinished } from '@cw/core/maintenance/job';
import { serviceRecord } from '@cw/core/maintenance/service-record';
import type { Micros } from '@cw/core/time';
import { groupBy, upsert, type Sql } from '@cw/store/database/sql';
import type { CouplingFacts } from '@cw/store/couplings/coupling-facts';
import type { AlertRow } from '@cw/store/alerts/alert';
import type { Event } from '@cw/store/events/events';
import type { CouplingRow } from '@cw/store/findings/findings';
import { jobEvents, UNHANDLED_JOB, type JobRow } from '@cw/store/jobs/job';
import { jobsToPlan, savePlans, standingCauses, tripTimes, unsettledCouplings } from '@cw/store/jobs/planning';
import { randomUUID } from 'node:crypto';

/** Brings the jobs of some locked couplings up to date with their alerts, counts and calendars. */
export async function recordJobs(
  sql: Sql,
  facts: CouplingFacts[],
  couplings: Map<string, CouplingRow>,
  changedAlerts: AlertRow[],
  now: Micros,
): Promise<Event[]> {
  const ids = facts.map(({ id }) => id);
  const plans = facts.map(({ id, timeline }) => {
    const { equipment, configuration } = versionAt(timeline.versions, now);
    const nextVersionAt = timeline.versions.find(({ from }) => from > now)?.from;
    return { couplingId: id, equipment, nextVersionAt, record: serviceRecord(configuration, couplings.get(id)!) };
  });

  const unsettled = await unsettledCouplings(sql, ids);
  const standing = await standingCauses(
    sql,
    ids,
    ids.filter((id) => !unsettled.has(id)),
  );
  const alerts = [...new Map([...standing, ...changedAlerts].map((alert) => [alert.id, alert])).values()];
  const causes = groupBy(alerts, (alert) => alert.couplingId);
  const jobs = await jobsToPlan(
    sql,
    ids,
    alerts.flatMap(({ jobId }) => jobId ?? []),
  );
  const counted = plans.filter(
    ({ equipment: { limits } }) => limits.inspectionDisengagements ?? limits.firstCheckDisengagements,
  );
  const trips = await tripTimes(
    sql,
    counted.map(({ couplingId, record }) => ({ couplingId, from: record.unit.from })),
  );

  const rows: JobRow[] = [];
  const events: Event[] = [];
  const links: { id: string; jobId: string | null }[] = [];
  const nextLooks = plans.map(({ couplingId, equipment, record, nextVersionAt }) => {
    const before = new Map((jobs.get(couplingId) ?? []).map((job) => [job.id, job]));
    const plan = new JobPlan([...before.values()], equipment, now, randomUUID);
    for (const [id, jobId] of planAlertJobs(plan, causes.get(couplingId) ?? [], !unsettled.has(couplingId)))
      links.push({ id, jobId });
    const nextJobAt = planIntervalJobs(plan, record, trips.get(couplingId) ?? []);
    for (const job of plan.changed()) {
      const row = { ...UNHANDLED_JOB, couplingId, site: couplings.get(couplingId)!.site, ...job };
      rows.push(row);
      events.push(...jobEvents(before.get(job.id), row));
    }
    const planAt = Math.min(nextJobAt ?? Infinity, nextVersionAt ?? Infinity);
    return { couplingId, planAt: Number.isFinite(planAt) ? planAt : null };
  });

  // A job must end before the next of its kind can begin.
  await upsert(
    sql,
    'jobs',
    rows.sort((a, b) => Number(isUnfinished(a)) - Number(isUnfinished(b))),
  );
  await savePlans(sql, links, nextLooks);
  return events;
}
