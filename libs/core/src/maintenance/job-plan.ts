import type { Equipment } from '../configuration/limits';
import type { Micros } from '../time';
import { checklist } from './checklists';
import { isUnfinished, priorityOf, type Job, type JobKind, type Resolution } from './job';

export type Order = Pick<Job, 'kind' | 'origin' | 'dueAt' | 'reason'> & Partial<Pick<Job, 'alertId' | 'causes'>>;

/** One coupling's jobs while they are being planned. It works on copies and remembers which ones changed. */
export class JobPlan {
  readonly jobs: Job[];
  private readonly before: Map<string, string>;

  constructor(
    jobs: readonly Job[],
    readonly equipment: Equipment,
    readonly now: Micros,
    private readonly newId: () => string,
  ) {
    this.jobs = jobs.map((job) => ({ ...job }));
    this.before = new Map(jobs.map((job) => [job.id, JSON.stringify(job)]));
  }

  /** There is at most one of each kind. */
  unfinished(kind: JobKind): Job | undefined {
    return this.jobs.find((job) => job.kind === kind && isUnfinished(job));
  }

  queue(order: Order): Job {
    const job: Job = {
      id: this.newId(),
      state: 'open',
      priority: priorityOf(order.kind),
      checklist: checklist(order.kind, this.equipment),
      alertId: null,
      causes: [],
      touched: false,
      createdAt: this.now,
      closedAt: null,
      resolution: null,
      ...order,
    };
    this.jobs.push(job);
    return job;
  }

  /** Brings a job up to date with its cause. One that exists for another reason only falls due earlier. */
  refresh(job: Job, order: Order): void {
    if (job.origin === order.origin) Object.assign(job, order, { checklist: checklist(job.kind, this.equipment) });
    else Object.assign(job, { dueAt: Math.min(job.dueAt, order.dueAt), alertId: order.alertId ?? job.alertId });
  }

  reopen(job: Job): void {
    const state = job.startedAt != null ? 'in-progress' : job.scheduledFor != null ? 'scheduled' : 'open';
    Object.assign(job, { state, resolution: null, closedAt: null });
  }

  close(job: Job, resolution: Exclude<Resolution, 'person'>, closedAt = this.now): void {
    Object.assign(job, { state: resolution === 'readings' ? 'done' : 'cancelled', resolution, closedAt });
  }

  changed(): Job[] {
    return this.jobs.filter((job) => JSON.stringify(job) !== this.before.get(job.id));
  }
}
