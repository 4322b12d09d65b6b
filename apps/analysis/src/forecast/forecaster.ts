import { forecastWear, type Forecast } from '@cw/core/analytics/wear/forecast';
import { planReplacement } from '@cw/core/analytics/wear/replacement';
import { JobPlan } from '@cw/core/maintenance/job-plan';
import { SECOND, type Micros } from '@cw/core/time';
import { now } from '@cw/runtime/clock';
import { Lifetime } from '@cw/runtime/lifetime';
import { Queues } from '@cw/runtime/queues';
import { CouplingStore, type StoredCoupling } from '@cw/store/couplings/coupling-store';
import { Database } from '@cw/store/database/database';
import { isUnavailable } from '@cw/store/database/failures';
import { upsert, type Sql } from '@cw/store/database/sql';
import { appendEvents, type Event } from '@cw/store/events/events';
import { lockCouplings } from '@cw/store/findings/findings';
import { jobEvents, UNHANDLED_JOB } from '@cw/store/jobs/job';
import { readWearHistory, saveWearHours } from '@cw/store/wear/hours';
import { installedUnit } from '@cw/store/wear/unit';
import { dueForLook, hasWearAlert, replacementJobs, saveWatch, stillStands, type Due } from '@cw/store/wear/watches';
import { Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import { randomUUID } from 'node:crypto';
import { TaskFailures } from '../tasks/task-failures';

const EVERY_MS = 1000;
/** Forecasts take no more than this of each turn, so that they never keep the rules waiting. */
const TURN_MS = 200;
const LOOKS_A_TURN = 50;
/** While readings keep coming that bring no news of the wear, the rest between looks doubles up to this. */
const MAX_REST = 60 * SECOND;

/** Keeps each coupling's `plan-replacement` job in step with its wear forecast. */
@Injectable()
export class Forecaster implements OnApplicationBootstrap {
  private readonly failures: TaskFailures;

  constructor(
    private readonly database: Database,
    private readonly couplings: CouplingStore,
    private readonly queues: Queues,
    private readonly lifetime: Lifetime,
  ) {
    this.failures = new TaskFailures('wear-forecast', database, lifetime.log);
  }

  async onApplicationBootstrap(): Promise<void> {
    const queue = await this.queues.serve('forecast', 1, () => this.takeTurn());
    await queue.repeat('wear-forecast', EVERY_MS);
  }

  /** A coupling whose look fails stays due, and does not hold up the others. */
  private async takeTurn(): Promise<void> {
    const due = await dueForLook(this.database, now(), LOOKS_A_TURN, this.failures.skipped().couplings);
    const end = performance.now() + TURN_MS;
    for (const coupling of due) {
      if (performance.now() > end || this.lifetime.signal.aborted) break;
      try {
        await this.look(coupling);
      } catch (error) {
        if (isUnavailable(error) || this.lifetime.signal.aborted) throw error;
        await this.failures.note([{ coupling: coupling.key, error: error as Error }]);
      }
    }
  }

  /** The readings are read before the lock is taken: the rules need it for every alert. */
  private async look(due: Due): Promise<void> {
    const { couplingId, readingsMark, factsMark } = due;
    const coupling = await this.couplings.find(couplingId, null);
    if (!coupling) return;
    const at = now();
    const { equipment, from } = installedUnit(coupling, at);
    const { hours, isNews, update } = await readWearHistory(this.database, coupling, from, this.lifetime.signal);
    const forecast = forecastWear(hours, equipment.limits);

    await this.database.transaction(async (sql) => {
      const locked = (await lockCouplings(sql, [couplingId])).get(couplingId);
      if (!locked || !(await stillStands(sql, due))) return;
      const { events, withinHorizonAt } = await plan(sql, { ...coupling, ...locked }, forecast, at);
      const nextVersionAt = coupling.versions.find((version) => version.from > at)?.from;
      const lookAt = Math.min(withinHorizonAt ?? Infinity, nextVersionAt ?? Infinity);
      await saveWearHours(sql, couplingId, update);
      await saveWatch(sql, {
        ...{ couplingId, readingsMark, factsMark, ...update.progress, lookedAt: at },
        restUntil: isNews ? at : at + nextRest(due),
        lookAt: Number.isFinite(lookAt) ? lookAt : null,
      });
      await appendEvents(sql, events, at);
    });
  }
}

async function plan(
  sql: Sql,
  coupling: StoredCoupling,
  forecast: Forecast,
  at: Micros,
): Promise<{ events: Event[]; withinHorizonAt: Micros | null }> {
  const { id: couplingId, site } = coupling;
  const { equipment, from } = installedUnit(coupling, at);
  const before = new Map((await replacementJobs(sql, couplingId)).map((job) => [job.id, job]));
  const plan = new JobPlan([...before.values()], equipment, at, randomUUID);
  const withinHorizonAt = planReplacement(plan, forecast, from, await hasWearAlert(sql, couplingId));
  const rows = plan.changed().map((job) => ({ ...UNHANDLED_JOB, couplingId, site, ...job }));
  await upsert(sql, 'jobs', rows);
  return { events: rows.flatMap((row) => jobEvents(before.get(row.id), row)), withinHorizonAt };
}

function nextRest({ lookedAt, restUntil }: Due): Micros {
  return Math.min(MAX_REST, 2 * ((restUntil ?? 0) - (lookedAt ?? 0)) + SECOND);
}
