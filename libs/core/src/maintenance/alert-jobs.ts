import type { Finding } from '../findings/findings';
import { alertMessage } from '../rules/wording';
import { toIso, type Micros } from '../time';
import type { JobPlan, Order } from './job-plan';
import { AT_ONCE, dueAfter, isUnfinished, type Job, type JobKind } from './job';

/** An alert, with the job that it calls for and the job that answers it. */
export interface Cause extends Omit<Finding, 'openedAt' | 'closedAt'> {
  id: string;
  wantsJob: JobKind | null;
  jobId: string | null;
}

/**
 * Gives each alert the job that it calls for, and drops untouched jobs that no alert calls for any more.
 *
 * `causes` are the alerts that changed, the active ones, and the first that each unfinished job still answers; the
 * plan holds their jobs. `settled` says that all finished work already shows in the alerts.
 * Returns the alerts whose `jobId` is to change.
 */
export function planAlertJobs(plan: JobPlan, causes: readonly Cause[], settled: boolean): Map<string, string | null> {
  const ordered = causes.map((cause) => ({ ...cause })).sort(byUrgency);
  const jobs = new Map(plan.jobs.map((job) => [job.id, job]));
  const causeOf = (job: Job): Cause | undefined =>
    ordered.find((cause) => cause.jobId === job.id && cause.wantsJob === job.kind);

  // Jobs end before any is reopened or queued, so that there is never a second one of a kind.
  const replacing = ordered.some(({ wantsJob }) => wantsJob === 'replace');
  for (const job of plan.jobs) followCause(plan, job, causeOf(job), replacing);
  for (const cause of ordered) {
    const job = jobs.get(cause.jobId ?? '');
    if (job?.resolution === 'withdrawn' || job?.resolution === 'superseded') cause.jobId = null;
    if (cause.wantsJob === null) continue;
    if (!cause.jobId || job?.kind !== cause.wantsJob) serve(plan, cause);
    else if (cause.clearedAt === null && !isUnfinished(job)) outlives(plan, job, cause, settled);
  }

  for (const job of plan.jobs.filter(isUnfinished)) {
    const cause = causeOf(job);
    if (cause) plan.refresh(job, orderFor(plan, cause));
  }
  const planned = plan.unfinished('plan-replacement');
  if (planned && plan.unfinished('replace')) plan.close(planned, 'superseded');
  const before = new Map(causes.map(({ id, jobId }) => [id, jobId]));
  return new Map(ordered.filter(({ id, jobId }) => before.get(id) !== jobId).map(({ id, jobId }) => [id, jobId]));
}

/** When the alert began to call for its job. */
function since({ criticalAt, raisedAt }: Cause): Micros {
  return criticalAt ?? raisedAt;
}

/** Of several alerts that share a job, the first in this order gives it its date and its reason. */
function byUrgency(a: Cause, b: Cause): number {
  return since(a) - since(b) || a.kind.localeCompare(b.kind, 'en');
}

function followCause(plan: JobPlan, job: Job, cause: Cause | undefined, replacing: boolean): void {
  if (!isUnfinished(job) && job.resolution !== 'readings') return;
  if (cause && job.kind === 're-engage' && cause.clearedAt !== null) {
    plan.refresh(job, orderFor(plan, cause));
    plan.close(job, 'readings', cause.clearedAt);
  } else if (!cause && job.origin === 'alert' && !job.touched) {
    plan.close(job, job.kind === 'plan-replacement' && replacing ? 'superseded' : 'withdrawn');
  }
}

/** The alert is active although its job has ended. That alone asks for no second job. */
function outlives(plan: JobPlan, job: Job, cause: Cause, settled: boolean): void {
  if (!AT_ONCE.includes(job.kind)) return;
  if (job.resolution === 'readings') {
    // The switch bounced, or late readings show that the coupling was not engaged after all.
    if (plan.unfinished(job.kind)) serve(plan, cause);
    else plan.reopen(job);
  } else if (job.state === 'done') {
    // Finishing the job ends its alert, so the work was dated before the readings that raised it.
    if (settled) serve(plan, cause);
  } else if (plan.unfinished(job.kind)) serve(plan, cause);
}

function serve(plan: JobPlan, cause: Cause): void {
  const order = orderFor(plan, cause);
  if (order.kind === 'plan-replacement' && plan.unfinished('replace')) return;
  if (order.kind === 're-engage' && cause.clearedAt !== null) {
    const job = plan.queue(order);
    plan.close(job, 'readings', cause.clearedAt);
    cause.jobId = job.id;
    return;
  }
  cause.jobId = (plan.unfinished(order.kind) ?? plan.queue(order)).id;
}

/** Due dates run from the reading's own time, so that they do not depend on when it arrived. */
function orderFor({ equipment: { limits } }: JobPlan, cause: Cause): Order {
  const kind = cause.wantsJob!;
  return {
    kind,
    origin: 'alert',
    alertId: cause.id,
    dueAt: dueAfter(kind, since(cause), limits),
    reason: `${cause.kind} alert of ${toIso(since(cause))}: ${alertMessage(cause)}`,
  };
}
