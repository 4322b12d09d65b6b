import type { Principal } from '@cw/core/access/roles';
import { Groups, Tally, type Figures, type Group } from '@cw/core/analytics/disengagement-statistics';
import { resolveConfiguration } from '@cw/core/configuration/index';
import { versionAt } from '@cw/core/engine/timeline';
import type { ReadingItem } from '@cw/core/readings/items';
import { seconds } from '@cw/core/time';
import { now } from '@cw/runtime/clock';
import { audit } from '@cw/store/audit/write-audit';
import { CouplingStore } from '@cw/store/couplings/coupling-store';
import { Database } from '@cw/store/database/database';
import { mapPage, type Page } from '@cw/store/database/pages';
import { DisengagementStore, type DisengagementFilter } from '@cw/store/disengagements/disengagement-store';
import { disengagementView, type DisengagementView } from '@cw/store/disengagements/disengagement';
import { isoOrNull } from '@cw/store/findings/views';
import { Injectable } from '@nestjs/common';
import { sitesFor } from '../http/lists';
import { found } from '../http/problems';
import { ReadingsService } from '../readings/readings.service';
import type { DisengagementsQuery, Explanation, FiguresView } from './disengagements.schemas';
import type { StatisticsQuery, StatisticsView } from './disengagements.schemas';

/** Twenty seconds at 25 kHz. */
const MAX_TRACE_READINGS = 500_000;
const WORST_OFFENDERS = 10;

export type Traced = DisengagementView & { trace: ReadingItem[] };

function filterOf(caller: Principal, query: DisengagementsQuery): DisengagementFilter {
  return { ...query, sites: sitesFor(caller, query.site), states: query.state };
}

function figuresView(figures: Figures): FiguresView {
  return { ...figures, firstAt: isoOrNull(figures.firstAt), lastAt: isoOrNull(figures.lastAt) };
}

function groupView({ key, ...figures }: Group): StatisticsView['items'][number] {
  return { key, ...figuresView(figures) };
}

@Injectable()
export class DisengagementsService {
  constructor(
    private readonly database: Database,
    private readonly disengagements: DisengagementStore,
    private readonly couplings: CouplingStore,
    private readonly readings: ReadingsService,
  ) {}

  async page(caller: Principal, query: DisengagementsQuery & { limit: number }): Promise<Page<DisengagementView>> {
    return mapPage(await this.disengagements.list({ ...query, ...filterOf(caller, query) }, now()), disengagementView);
  }

  async traced(caller: Principal, id: string): Promise<Traced> {
    const row = found(await this.disengagements.find(id, caller.sites), 'disengagement', id);
    const coupling = found(await this.couplings.find(row.couplingId, caller.sites), 'disengagement', id);
    const { limits } = resolveConfiguration(versionAt(coupling.versions, row.at).configuration).equipment;
    const [from, to] = [row.at - seconds(limits.traceBeforeS), row.at + seconds(limits.traceAfterS)];
    const trace = await this.readings.items(coupling, { from, to }, MAX_TRACE_READINGS);
    return { ...disengagementView(row), trace };
  }

  async explain(caller: Principal, id: string, details: Explanation): Promise<DisengagementView> {
    const { couplingId } = found(await this.disengagements.find(id, caller.sites), 'disengagement', id);
    return this.database.change(async (transaction) => {
      const { site } = found(await this.couplings.lock(transaction, couplingId, caller.sites), 'disengagement', id);
      const row = await this.disengagements.explain(transaction, id, details);
      await audit(transaction, caller, now(), {
        action: 'disengagement.explained',
        target: id,
        site,
        couplingId,
        details,
      });
      return disengagementView(row);
    });
  }

  async statistics(caller: Principal, query: StatisticsQuery): Promise<StatisticsView> {
    const at = now();
    const [total, groups, couplings] = [new Tally(at), new Groups(query.by, at), new Groups('coupling', at)];
    for await (const batch of this.disengagements.byCoupling(filterOf(caller, query), at)) {
      for (const trip of batch) for (const tally of [total, groups, couplings]) tally.add(trip);
    }
    return {
      by: query.by,
      total: figuresView(total.finish()),
      items: groups.finish().map(groupView),
      nextCursor: null,
      worstOffenders: couplings.finish().slice(0, WORST_OFFENDERS).map(groupView),
    };
  }
}
