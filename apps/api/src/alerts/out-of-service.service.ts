import type { Principal } from '@cw/core/access/roles';
import { toIso } from '@cw/core/time';
import { now } from '@cw/runtime/clock';
import { audit } from '@cw/store/audit/write-audit';
import { CouplingStore } from '@cw/store/couplings/coupling-store';
import { Database } from '@cw/store/database/database';
import { sqlOf } from '@cw/store/database/sql';
import { endOutages, saveOutage } from '@cw/store/outages/outage-queries';
import { appendEvents } from '@cw/store/events/events';
import { outageEvent, outageView, type OutageView } from '@cw/store/outages/outage';
import { Injectable } from '@nestjs/common';
import { found } from '../http/problems';
import type { Pause } from './alerts.schemas';
import { checkUntil } from './pause';

@Injectable()
export class OutOfServiceService {
  constructor(
    private readonly database: Database,
    private readonly couplings: CouplingStore,
  ) {}

  begin(caller: Principal, couplingId: string, { until, reason }: Pause): Promise<OutageView> {
    const at = now();
    return this.database.change(async (transaction) => {
      const sql = sqlOf(transaction);
      const { site } = found(await this.couplings.lock(transaction, couplingId, caller.sites), 'coupling', couplingId);
      checkUntil(until, at);
      const outage = await saveOutage(sql, { couplingId, since: at, until, reason, by: caller.name });
      const action = 'coupling.out-of-service';
      const details = { until: toIso(until), reason };
      await audit(transaction, caller, at, { action, target: couplingId, site, couplingId, details });
      await appendEvents(sql, [outageEvent(action, outage, site)], at);
      return outageView(outage);
    });
  }

  end(caller: Principal, couplingId: string): Promise<void> {
    return this.database.change(async (transaction) => {
      const sql = sqlOf(transaction);
      const { site } = found(await this.couplings.lock(transaction, couplingId, caller.sites), 'coupling', couplingId);
      const events = await endOutages(sql, [couplingId]);
      if (events.length === 0) return;
      const at = now();
      await audit(transaction, caller, at, { action: 'coupling.in-service', target: couplingId, site, couplingId });
      await appendEvents(sql, events, at);
    });
  }
}
