import { resolveConfiguration } from '@cw/core/configuration/index';
import { versionAt } from '@cw/core/engine/timeline';
import { InvalidInput } from '@cw/core/invalid-input';
import { priorityOf, type JobKind } from '@cw/core/maintenance/job';
import { lookAhead, type PlannedWork } from '@cw/core/maintenance/look-ahead';
import { serviceRecord } from '@cw/core/maintenance/service-record';
import { DAY, toIso, type Micros } from '@cw/core/time';
import { CouplingStore, type StoredCoupling } from '@cw/store/couplings/coupling-store';
import { Database } from '@cw/store/database/database';
import type { ListFilter } from '@cw/store/database/pages';
import type { JobRow } from '@cw/store/jobs/job';
import { jobsToPlan, tripTimes } from '@cw/store/jobs/planning';
import { isoOrNull } from '@cw/store/findings/views';
import { SiteStore } from '@cw/store/sites/sites';
import { Injectable } from '@nestjs/common';
import { shutdownView } from '../sites/sites.schemas';
import type { PlanItem } from './plan.schemas';

const DEFAULT_DAYS = 90;
const MAX_DAYS = 3660;
const MAX_ITEMS = 100_000;
const COUPLINGS_AT_ONCE = 500;

export type PlanFilter = Pick<ListFilter, 'sites' | 'coupling' | 'from' | 'to'> & { kinds?: JobKind[] };
export type Planned = PlannedWork & { coupling: string; site: string };

@Injectable()
export class PlanService {
  constructor(
    private readonly database: Database,
    private readonly couplings: CouplingStore,
    private readonly sites: SiteStore,
  ) {}

  /** What falls due in the period, soonest first. Without `from`, what is overdue comes too. */
  async plan({ sites, coupling, kinds, from, to }: PlanFilter, now: Micros): Promise<Planned[]> {
    const until = to ?? Math.max(now, from ?? now) + DEFAULT_DAYS * DAY;
    if (until > now + MAX_DAYS * DAY) throw new InvalidInput('to', 'to must be at most 10 years ahead.');
    if (until < (from ?? 0)) throw new InvalidInput('to', 'to must not be before from.');

    const plan: Planned[] = [];
    let cursor: string | undefined;
    do {
      const page = await this.couplings.list({ sites, coupling, cursor, limit: COUPLINGS_AT_ONCE });
      for (const work of await this.workOn(page.items, now, until)) {
        if (work.dueAt >= (from ?? -Infinity) && (!kinds || kinds.includes(work.kind))) plan.push(work);
      }
      if (plan.length > MAX_ITEMS)
        throw new InvalidInput('to', `More than ${MAX_ITEMS} jobs fall due. Give an earlier to, or one site.`);
      cursor = page.nextCursor ?? undefined;
    } while (cursor);
    return plan.sort((a, b) => a.dueAt - b.dueAt);
  }

  private async workOn(couplings: StoredCoupling[], now: Micros, until: Micros): Promise<Planned[]> {
    const units = couplings.map((coupling) => {
      const { configuration } = versionAt(coupling.versions, now);
      const { limits } = resolveConfiguration(configuration).equipment;
      return { coupling, limits, record: serviceRecord(configuration, coupling) };
    });
    const counted = units.filter(({ limits }) => limits.inspectionDisengagements ?? limits.firstCheckDisengagements);
    const [jobs, trips, sites] = await Promise.all([
      jobsToPlan(
        this.database,
        couplings.map(({ id }) => id),
        [],
      ),
      tripTimes(
        this.database,
        counted.map(({ coupling, record }) => ({ couplingId: coupling.id, from: record.unit.from })),
      ),
      this.sites.find([...new Set(couplings.map(({ site }) => site))]),
    ]);
    return units.flatMap(({ coupling: { id, site, createdAt }, limits, record }) => {
      const known = {
        jobs: jobs.get(id) ?? [],
        trips: trips.get(id) ?? [],
        shutdowns: sites.get(site)?.shutdowns ?? [],
      };
      const work = lookAhead({ limits, record, ...known, registeredAt: createdAt, now }, until);
      return work.map((item) => ({ ...item, coupling: id, site }));
    });
  }
}

export function planItem({ coupling, site, kind, dueAt, basis, shutdown, ...work }: Planned, now: Micros): PlanItem {
  const job = work.job as JobRow | undefined;
  return {
    coupling,
    site,
    kind,
    priority: job?.priority ?? priorityOf(kind),
    dueAt: toIso(dueAt),
    overdue: dueAt < now,
    basis,
    tripsPerDay: work.tripsPerDay === undefined ? null : Number(work.tripsPerDay.toPrecision(3)),
    job: job?.id ?? null,
    state: job?.state ?? null,
    scheduledFor: isoOrNull(job?.scheduledFor ?? null),
    scheduledLate: (job?.scheduledFor ?? -Infinity) > dueAt,
    assignee: job?.assignee ?? null,
    shutdown: shutdown ? shutdownView(shutdown) : null,
    needsOwnStop: !shutdown,
  };
}
