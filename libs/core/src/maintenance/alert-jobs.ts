import type { AlertFinding } from '../findings/findings';
import { alertMessage } from '../rules/wording';
import { toIso, type Micros } from '../time';
import type { Board, Order } from './board';
import { AT_ONCE, dueAfter, isUnfinished, type Job, type JobKind } from './job';

/** An alert, with the job that it calls for and the job that answers it. */
export interface Cause extends Omit<AlertFinding, 'openedAt' | 'closedAt'> {
  id: string;
  wantsJob: JobKind | null;
  jobId: string | null;
}

export function jobFor({
  kind,
  severity,
  clearedAt,
}: Pick<AlertFinding, 'kind' | 'severity' | 'clearedAt'>): JobKind | null {
  switch (kind) {
    case 'trip':
      return 're-engage';
    case 'failed-to-release':
    case 'early-release':
      return 'release-check';
    case 'overtorque':
    case 'radial-overload':
      return 'overload-inspection';
    case 'misalignment':
    case 'axial-travel':
      return severity === 'critical' ? 'realign' : null;
    case 'gap-growth':
      return 'bearing-check';
    case 'wear':
      // A wear alert that has cleared was about a unit that is gone.
      return clearedAt !== null ? null : severity === 'critical' ? 'replace' : 'plan-replacement';
    default:
      return null;
  }
}

/**
 * Gives each alert the job that it calls for, and drops untouched jobs that no alert calls for any more.
 *
 * `causes` are the alerts that changed, the active ones, and the first that each unfinished job still answers; the
 * board holds their jobs. `settled` says that all finished work already shows in the alerts.
 * Returns the alerts whose `jobId` is to change.
 */
export function planAlertJobs(board: Board, causes: readonly Cause[], settled: boolean): Map<string, string | null> {
  const ordered = causes.map((cause) => ({ ...cause })).sort(byUrgency);
  const jobs = new Map(board.jobs.map((job) => [job.id, job]));
  const causeOf = (job: Job): Cause | undefined =>
    ordered.find((cause) => cause.jobId === job.id && cause.wantsJob === job.kind);

  // Jobs end before any is reopened or queued, so that there is never a second one of a kind.
  const replacing = ordered.some(({ wantsJob }) => wantsJob === 'replace');
  for (const job of board.jobs) followCause(board, job, causeOf(job), replacing);
  for (const cause of ordered) {
    const job = jobs.get(cause.jobId ?? '');
    if (job?.resolution === 'withdrawn' || job?.resolution === 'superseded') cause.jobId = null;
    if (cause.wantsJob === null) continue;
    if (!cause.jobId || job?.kind !== cause.wantsJob) serve(board, cause);
    else if (cause.clearedAt === null && !isUnfinished(job)) outlives(board, job, cause, settled);
  }

  for (const job of board.jobs.filter(isUnfinished)) {
    const cause = causeOf(job);
    if (cause) board.refresh(job, orderFor(board, cause));
  }
  const planned = board.unfinished('plan-replacement');
  if (planned && board.unfinished('replace')) board.close(planned, 'superseded');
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

function followCause(board: Board, job: Job, cause: Cause | undefined, replacing: boolean): void {
  if (!isUnfinished(job) && job.resolution !== 'readings') return;
  if (cause && job.kind === 're-engage' && cause.clearedAt !== null) {
    board.refresh(job, orderFor(board, cause));
    board.close(job, 'readings', cause.clearedAt);
  } else if (!cause && job.origin === 'alert' && !job.touched) {
    board.close(job, job.kind === 'plan-replacement' && replacing ? 'superseded' : 'withdrawn');
  }
}

/** The alert is active although its job has ended. That alone asks for no second job. */
function outlives(board: Board, job: Job, cause: Cause, settled: boolean): void {
  if (!AT_ONCE.includes(job.kind)) return;
  if (job.resolution === 'readings') {
    // The switch bounced, or late readings show that the coupling was not engaged after all.
    if (board.unfinished(job.kind)) serve(board, cause);
    else board.reopen(job);
  } else if (job.state === 'done') {
    // Finishing the job ends its alert, so the work was dated before the readings that raised it.
    if (settled) serve(board, cause);
  } else if (board.unfinished(job.kind)) serve(board, cause);
}

function serve(board: Board, cause: Cause): void {
  const order = orderFor(board, cause);
  if (order.kind === 'plan-replacement' && board.unfinished('replace')) return;
  if (order.kind === 're-engage' && cause.clearedAt !== null) {
    const job = board.queue(order);
    board.close(job, 'readings', cause.clearedAt);
    cause.jobId = job.id;
    return;
  }
  cause.jobId = (board.unfinished(order.kind) ?? board.queue(order)).id;
}

/** Due dates run from the reading's own time, so that they do not depend on when it arrived. */
function orderFor({ equipment: { limits } }: Board, cause: Cause): Order {
  const kind = cause.wantsJob!;
  return {
    kind,
    origin: 'alert',
    alertId: cause.id,
    dueAt: dueAfter(kind, since(cause), limits),
    reason: `${cause.kind} alert of ${toIso(since(cause))}: ${alertMessage(cause)}`,
  };
}
