import type { Principal } from '@cw/core/access/roles';
import { given } from '@cw/core/input/fields';
import { resolveConfiguration } from '@cw/core/configuration/index';
import { versionAt } from '@cw/core/engine/timeline';
import { InvalidInput } from '@cw/core/invalid-input';
import { JobPlan } from '@cw/core/maintenance/job-plan';
import { dueAfter } from '@cw/core/maintenance/job';
import { toIso } from '@cw/core/time';
import { UNHANDLED_JOB, type JobRow } from '@cw/store/jobs/job';
import { JobStore } from '@cw/store/jobs/job-store';
import { Injectable } from '@nestjs/common';
import { randomUUID } from 'node:crypto';
import { Problem } from '../http/problems';
import { JobChanges } from './job-changes';
import type { Amendment, Assignment, Cancellation, NewJob, Scheduling } from './jobs.schemas';

/** The steps of a job, short of finishing it. */
@Injectable()
export class JobsService {
  constructor(
    private readonly changes: JobChanges,
    private readonly jobs: JobStore,
  ) {}

  create(caller: Principal, body: NewJob): Promise<JobRow> {
    const { coupling: couplingId, kind, site, ...inputs } = given(body);
    return this.changes.create(caller, couplingId, async ({ transaction, coupling, at }) => {
      if (site !== undefined && site !== coupling.site)
        throw new InvalidInput('site', `site must be ${coupling.site}, the coupling's, or be left out.`);
      const { equipment } = resolveConfiguration(versionAt(coupling.versions, at).configuration);
      const plan = new JobPlan(await this.jobs.unfinished(transaction, couplingId), equipment, at, randomUUID);
      const other = plan.unfinished(kind) ?? (kind === 'plan-replacement' ? plan.unfinished('replace') : undefined);
      if (other) {
        const detail = `The coupling has an unfinished ${other.kind} job already. Use that one: ${other.id}.`;
        throw new Problem(409, detail, { job: other.id });
      }
      const dueAt = dueAfter(kind, at, equipment.limits);
      const job: JobRow = {
        ...UNHANDLED_JOB,
        ...plan.queue({ kind, origin: 'manual', dueAt, reason: `Asked for by ${caller.name}.` }),
        ...inputs,
        couplingId,
        site: coupling.site,
        state: inputs.scheduledFor === undefined ? 'open' : 'scheduled',
        touched: true,
        createdBy: caller.name,
      };
      return { job, details: { reason: job.reason, dueAt: toIso(job.dueAt) }, command: {} };
    });
  }

  schedule(caller: Principal, id: string, scheduling: Scheduling): Promise<JobRow> {
    return this.changes.step(caller, id, 'scheduled', (job) => ({
      job: { ...job, ...scheduling, state: 'scheduled', touched: true },
      details: { ...scheduling, scheduledFor: toIso(scheduling.scheduledFor) },
    }));
  }

  assign(caller: Principal, id: string, assignment: Assignment): Promise<JobRow> {
    return this.changes.step(caller, id, 'assigned', (job) => ({
      job: { ...job, ...assignment, touched: true },
      details: assignment,
    }));
  }

  /** A CMMS numbers every job that it hears of, so this does not keep a job whose cause has gone. */
  amend(caller: Principal, id: string, amendment: Amendment): Promise<JobRow> {
    return this.changes.step(caller, id, 'changed', (job) => ({ job: { ...job, ...amendment }, details: amendment }));
  }

  start(caller: Principal, id: string): Promise<JobRow> {
    return this.changes.step(caller, id, 'started', (job, { at }) => ({
      job: { ...job, state: 'in-progress', startedAt: at, touched: true },
    }));
  }

  cancel(caller: Principal, id: string, { reason }: Cancellation): Promise<JobRow> {
    return this.changes.step(caller, id, 'cancelled', (job, { at }) => ({
      job: {
        ...job,
        state: 'cancelled',
        resolution: 'person',
        touched: true,
        closedAt: at,
        closedBy: caller.name,
        note: reason,
      },
      details: { reason },
      command: {},
    }));
  }
}
