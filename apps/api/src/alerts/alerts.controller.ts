import type { Principal } from '@cw/core/access/roles';
import { AlertStore, type AlertFilter } from '@cw/store/alerts/alert-store';
import { Database } from '@cw/store/database/database';
import { mapPage } from '@cw/store/database/pages';
import { listRepeats } from '@cw/store/alerts/repeats';
import { alertSchema, alertView, type AlertView } from '@cw/store/alerts/alert';
import { Body, Controller, Param, Query } from '@nestjs/common';
import { Caller } from '../http/access';
import { listing, pageSchema, sitesFor, type Listing } from '../http/lists';
import { found } from '../http/problems';
import { Route } from '../http/route';
import {
  acknowledgementSchema,
  alertsQuery,
  noteSchema,
  pauseSchema,
  summaryQuery,
  summarySchema,
  summaryView,
  type Acknowledgement,
  type AlertsQuery,
  type Pause,
  type SummaryQuery,
  type SummaryView,
} from './alerts.schemas';
import { HandlingService } from './handling.service';

function filterOf(caller: Principal, query: AlertsQuery): Omit<AlertFilter, 'limit'> {
  const { site, kind: kinds, state: states, severity: severities } = query;
  return { ...query, sites: sitesFor(caller, site), kinds, states, severities };
}

@Controller('v1/alerts')
export class AlertsController {
  constructor(
    private readonly database: Database,
    private readonly alerts: AlertStore,
    private readonly handling: HandlingService,
  ) {}

  @Route('GET', '', {
    needs: 'read',
    summary: 'List alerts; withdrawn ones only on request',
    answers: pageSchema(alertSchema),
  })
  list(@Caller() caller: Principal, @Query({ schema: alertsQuery }) query: AlertsQuery): Promise<Listing<AlertView>> {
    return listing(query, alertSchema.keyof().options, async (paging) =>
      mapPage(await this.alerts.list({ ...filterOf(caller, query), ...paging }), alertView),
    );
  }

  @Route('GET', 'summary', {
    needs: 'read',
    summary: 'What is active or unacknowledged, in one row for each coupling and kind; shelved alerts only on request',
    answers: pageSchema(summarySchema),
  })
  summary(
    @Caller() caller: Principal,
    @Query({ schema: summaryQuery }) query: SummaryQuery,
  ): Promise<Listing<SummaryView>> {
    return listing(query, summarySchema.keyof().options, async (paging) =>
      mapPage(await listRepeats(this.database, { ...filterOf(caller, query), ...paging }), summaryView),
    );
  }

  @Route('GET', ':id', { needs: 'read', summary: 'One alert', answers: alertSchema })
  async get(@Caller() caller: Principal, @Param('id') id: string): Promise<AlertView> {
    return alertView(found(await this.alerts.find(id, caller.sites), 'alert', id));
  }

  @Route('POST', ':id/acknowledge', { needs: 'operate', summary: 'Acknowledge an alert', answers: alertSchema })
  acknowledge(
    @Caller() caller: Principal,
    @Param('id') id: string,
    @Body({ schema: acknowledgementSchema }) body: Acknowledgement,
  ): Promise<AlertView> {
    return this.handling.acknowledge(caller, id, body);
  }

  @Route('POST', ':id/shelve', { needs: 'operate', summary: 'Shelve an alert until a time', answers: alertSchema })
  shelve(
    @Caller() caller: Principal,
    @Param('id') id: string,
    @Body({ schema: pauseSchema }) body: Pause,
  ): Promise<AlertView> {
    return this.handling.shelve(caller, id, body);
  }

  @Route('POST', ':id/unshelve', { needs: 'operate', summary: 'Let a shelved alert return now', answers: alertSchema })
  unshelve(@Caller() caller: Principal, @Param('id') id: string): Promise<AlertView> {
    return this.handling.unshelve(caller, id);
  }

  @Route('POST', ':id/notes', { needs: 'operate', summary: 'Add a note to an alert', answers: alertSchema })
  note(
    @Caller() caller: Principal,
    @Param('id') id: string,
    @Body({ schema: noteSchema }) { note }: { note: string },
  ): Promise<AlertView> {
    return this.handling.note(caller, id, note);
  }
}
