import type { Principal } from '@cw/core/access/roles';
import { given } from '@cw/core/input/fields';
import { checkReport, reengagementTime, workTime } from '@cw/core/maintenance/completion';
import { UNIT_JOBS } from '@cw/core/maintenance/job';
import { ReadingsBuilder, type Readings } from '@cw/core/readings/readings';
import { isSignal, SIGNAL } from '@cw/core/readings/signals';
import { toIso, type Micros } from '@cw/core/time';
import { CouplingStore } from '@cw/store/couplings/coupling-store';
import { DisengagementStore } from '@cw/store/disengagements/disengagement-store';
import type { InboxCommand } from '@cw/store/inbox/inbox';
import type { JobRow } from '@cw/store/jobs/job';
import { JobStore } from '@cw/store/jobs/job-store';
import { Injectable } from '@nestjs/common';
import { JobChanges, type Workplace } from './job-changes';
import type { Completion } from './jobs.schemas';

/** Finishes a job, with all that follows from it for the coupling. */
@Injectable()
export class CompletionService {
  constructor(
    private readonly changes: JobChanges,
    private readonly jobs: JobStore,
    private readonly couplings: CouplingStore,
    private readonly disengagements: DisengagementStore,
  ) {}

  complete(caller: Principal, id: string, completion: Completion): Promise<JobRow> {
    const { completedAt, note, regreased, serialNumber } = given(completion);
    const measured = given(completion.measurements ?? {}) as Record<string, number>;
    const measurements = Object.keys(measured).length > 0 ? measured : null;
    return this.changes.step(caller, id, 'completed', async (job, place) => {
      checkReport(job.kind, { wearMm: measured.wearMm, serialNumber });
      const doneAt = workTime(completedAt, { now: place.at, lastReadingAt: await this.lastReadingAt(place) });
      const replay = await this.takeEffect(place, job, doneAt, serialNumber);
      const unfinished = job.kind === 'replace' ? await this.jobs.unfinished(place.transaction, job.couplingId) : [];
      return {
        job: {
          ...job,
          state: 'done',
          resolution: 'person',
          touched: true,
          closedAt: doneAt,
          closedBy: caller.name,
          note: note ?? null,
          measurements,
          regreased: regreased ?? null,
        },
        details: given({ completedAt: toIso(doneAt), note, measurements, regreased, serialNumber }),
        // A new unit needs none of the old one's checks.
        supersedes: unfinished.filter(({ kind }) => UNIT_JOBS.includes(kind)),
        command: {
          readings: readingsOf(measured, doneAt),
          replay,
        },
      };
    });
  }

  private async lastReadingAt({ transaction, coupling }: Workplace): Promise<Micros> {
    // `latest` holds a signal, a time and a value for each signal.
    const times = coupling.status.latest.filter((_, index) => index % 3 === 1);
    return Math.max(await this.jobs.lastFindingAt(transaction, coupling.id), ...times);
  }

  /** Returns what has to be replayed, if readings now mean something else. */
  private async takeEffect(
    { transaction, coupling }: Workplace,
    { id: jobId, couplingId, kind }: JobRow,
    at: Micros,
    serialNumber: string | undefined,
  ): Promise<InboxCommand['replay']> {
    if (kind === 'inspection') await this.couplings.noteWork(transaction, coupling, 'inspectedAt', at);
    if (kind === 'wear-check') await this.couplings.noteWork(transaction, coupling, 'wearCheckedAt', at);
    if (kind === 'replace') {
      await this.couplings.noteWork(transaction, coupling, 'replacedAt', at);
      return this.couplings.addIntervention(transaction, { couplingId, jobId, kind: 'replacement', at, serialNumber });
    }
    const trip = kind === 're-engage' && (await this.disengagements.underWay(transaction, couplingId));
    if (!trip) return undefined;
    const engaged = { kind: 'reengagement', at: reengagementTime(at, trip), tripAt: trip.at } as const;
    return this.couplings.addIntervention(transaction, { couplingId, jobId, ...engaged });
  }
}

function readingsOf(measured: Record<string, number>, at: Micros): Readings {
  const readings = new ReadingsBuilder();
  for (const [name, value] of Object.entries(measured)) if (isSignal(name)) readings.add(at, SIGNAL[name], value);
  return readings.build();
}
