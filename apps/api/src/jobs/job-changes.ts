import type { Principal } from '@cw/core/access/roles';
import { refusalOf, type Step } from '@cw/core/maintenance/steps';
import type { Micros } from '@cw/core/time';
import { now } from '@cw/runtime/clock';
import { audit } from '@cw/store/audit/write-audit';
import { CouplingStore, type StoredCoupling } from '@cw/store/couplings/coupling-store';
import { Database } from '@cw/store/database/database';
import { sqlOf, type PrismaTransaction } from '@cw/store/database/sql';
import { appendEvents } from '@cw/store/events/events';
import { commandsDone, addToInbox, type InboxCommand } from '@cw/store/inbox/inbox';
import { jobEvents, type JobRow } from '@cw/store/jobs/job';
import { JobStore } from '@cw/store/jobs/job-store';
import { Injectable } from '@nestjs/common';
import { found, Problem } from '../http/problems';

/** A locked coupling. */
export interface Workplace {
  transaction: PrismaTransaction;
  coupling: StoredCoupling;
  at: Micros;
}

export interface Outcome {
  job: JobRow;
  /** For the audit trail. */
  details?: object;
  /** The jobs that it makes needless. */
  supersedes?: JobRow[];
  /** Set if analysis has to look at the coupling again. */
  command?: Omit<InboxCommand, 'couplingId'>;
}

/** Makes a person's change to a job under its coupling's lock, together with its audit entry and its events. */
@Injectable()
export class JobChanges {
  constructor(
    private readonly database: Database,
    private readonly jobs: JobStore,
    private readonly couplings: CouplingStore,
  ) {}

  create(caller: Principal, couplingId: string, decide: (place: Workplace) => Promise<Outcome>): Promise<JobRow> {
    return this.commit(caller, 'created', async (transaction) => {
      const coupling = found(await this.couplings.lock(transaction, couplingId, caller.sites), 'coupling', couplingId);
      const at = now();
      return { at, ...(await decide({ transaction, coupling, at })) };
    });
  }

  /** Of two people who take the same step at once, the second finds the state changed. */
  async step(
    caller: Principal,
    id: string,
    step: Step,
    decide: (job: JobRow, place: Workplace) => Outcome | Promise<Outcome>,
  ): Promise<JobRow> {
    const { couplingId } = found(await this.jobs.find(id, caller.sites), 'job', id);
    return this.commit(caller, step, async (transaction) => {
      const coupling = found(await this.couplings.lock(transaction, couplingId, caller.sites), 'job', id);
      const before = found(await this.jobs.find(id, null, transaction), 'job', id);
      const refusal = refusalOf(step, before.state);
      if (refusal) throw new Problem(409, refusal);
      const at = now();
      return { at, before, ...(await decide(before, { transaction, coupling, at })) };
    });
  }

  private async commit(
    caller: Principal,
    record: Step | 'created',
    work: (transaction: PrismaTransaction) => Promise<Outcome & { at: Micros; before?: JobRow }>,
  ): Promise<JobRow> {
    const [changed, commands] = await this.database.change(async (transaction) => {
      const { at, before, job, details, supersedes = [], command } = await work(transaction);
      const { id: target, couplingId, site, kind } = job;
      const ended = supersedes.map((other): JobRow => ({
        ...other,
        state: 'cancelled',
        resolution: 'superseded',
        closedAt: at,
      }));
      await this.jobs.save(transaction, [...ended, job]);
      const entry = { action: `job.${record}`, target, site, couplingId, details: { kind, ...details } };
      await audit(transaction, caller, at, entry);
      const left = command ? await addToInbox(transaction, [{ couplingId, ...command }], at) : [];
      const events = [
        ...jobEvents(before, job),
        ...ended.flatMap((after, index) => jobEvents(supersedes[index], after)),
      ];
      await appendEvents(sqlOf(transaction), events, at);
      return [job, left] as const;
    });
    if (commands.length === 0) return changed;
    await commandsDone(this.database, commands);
    return (await this.jobs.find(changed.id, caller.sites)) ?? changed;
  }
}
