import type { Principal } from '@cw/core/access/roles';
import { NOT_SHELVED, type Note } from '@cw/core/handling/handling';
import { toIso, type Micros } from '@cw/core/time';
import { now } from '@cw/runtime/clock';
import { AlertStore } from '@cw/store/alerts/alert-store';
import { audit } from '@cw/store/audit/write-audit';
import { Database } from '@cw/store/database/database';
import { sqlOf, upsert, type Sql } from '@cw/store/database/sql';
import { acknowledgeRepeats } from '@cw/store/alerts/repeats';
import { alertView, handlingEvent, type AlertRow, type AlertView, type HandledStep } from '@cw/store/alerts/alert';
import { appendEvents } from '@cw/store/events/events';
import { lockCouplings } from '@cw/store/findings/findings';
import { Injectable } from '@nestjs/common';
import { randomUUID } from 'node:crypto';
import { found, Problem } from '../http/problems';
import type { Acknowledgement, Pause } from './alerts.schemas';
import { checkUntil } from './pause';

const MAX_NOTES = 50;

interface Outcome {
  step: HandledStep;
  after: AlertRow;
  /** Further alerts that took the same step. */
  others?: AlertRow[];
  details?: object;
}

/** What operators do with an alert. Doing a thing twice changes nothing. */
@Injectable()
export class HandlingService {
  constructor(
    private readonly database: Database,
    private readonly alerts: AlertStore,
  ) {}

  acknowledge(caller: Principal, id: string, { note, repeats }: Acknowledgement): Promise<AlertView> {
    return this.handle(caller, id, async (alert, at, sql) => {
      refuseWithdrawn(alert);
      const noted = note?.trim() ? { ...alert, notes: withNote(alert, caller, at, note) } : alert;
      const covered = repeats ? await acknowledgeRepeats(sql, alert, caller.name, at) : undefined;
      const details = { note: note ?? undefined, repeats: covered?.count };
      const first = alert.acknowledgedAt === null;
      if (!first && !covered?.count) return noted === alert ? undefined : { step: 'noted', after: noted, details };
      const after = first ? { ...noted, acknowledgedAt: at, acknowledgedBy: caller.name } : noted;
      return { step: 'acknowledged', after, others: covered?.active, details };
    });
  }

  shelve(caller: Principal, id: string, { until, reason }: Pause): Promise<AlertView> {
    const askedAt = now();
    return this.handle(caller, id, (alert) => {
      checkUntil(until, askedAt);
      refuseWithdrawn(alert);
      const after = { ...alert, shelvedUntil: until, shelvedBy: caller.name, shelvedReason: reason };
      return { step: 'shelved', after, details: { until: toIso(until), reason } };
    });
  }

  unshelve(caller: Principal, id: string): Promise<AlertView> {
    return this.handle(caller, id, (alert) =>
      alert.shelvedUntil === null ? undefined : { step: 'returned', after: { ...alert, ...NOT_SHELVED } },
    );
  }

  note(caller: Principal, id: string, note: string): Promise<AlertView> {
    return this.handle(caller, id, (alert, at) => ({
      step: 'noted',
      after: { ...alert, notes: withNote(alert, caller, at, note) },
      details: { note },
    }));
  }

  private async handle(
    caller: Principal,
    id: string,
    decide: (alert: AlertRow, at: Micros, sql: Sql) => Promise<Outcome | undefined> | Outcome | undefined,
  ): Promise<AlertView> {
    const { couplingId } = found(await this.alerts.find(id, caller.sites), 'alert', id);
    return this.database.change(async (transaction) => {
      const sql = sqlOf(transaction);
      await lockCouplings(sql, [couplingId]);
      const alert = found(await this.alerts.find(id, caller.sites, transaction), 'alert', id);
      const at = now();
      const outcome = await decide(alert, at, sql);
      if (!outcome) return alertView(alert);

      const { step, after, others = [], details } = outcome;
      await upsert(sql, 'alerts', [after]);
      await audit(transaction, caller, at, {
        action: `alert.${step === 'returned' ? 'unshelved' : step}`,
        target: id,
        site: alert.site,
        couplingId,
        details: { kind: alert.kind, severity: alert.severity, ...details },
      });
      await appendEvents(
        sql,
        [...others, after].map((row) => handlingEvent(step, row)),
        at,
      );
      return alertView(after);
    });
  }
}

function refuseWithdrawn({ withdrawn }: AlertRow): void {
  if (withdrawn) throw new Problem(409, 'The alert is withdrawn: later readings disproved it. It needs no handling.');
}

function withNote({ notes }: AlertRow, caller: Principal, at: Micros, text: string): Note[] {
  if (notes.length >= MAX_NOTES)
    throw new Problem(409, `The alert has ${MAX_NOTES} notes, which is the most. Leave the note out.`);
  return [...notes, { id: randomUUID(), at, by: caller.name, text }];
}
