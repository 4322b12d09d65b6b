import { carriedOver } from '@cw/core/handling/handling';
import { disengagementsOf, type DisengagementFinding } from '@cw/core/findings/disengagements';
import { appearance, type Finding } from '@cw/core/findings/findings';
import { alertExtent, disengagementExtent, findingId, reconcile, type Extent } from '@cw/core/findings/reconcile';
import { jobFor } from '@cw/core/rules/wording';
import { groupBy, upsert, type Sql } from '@cw/store/database/sql';
import { alertEvents, type AlertRow } from '@cw/store/alerts/alert';
import {
  disengagementEvents,
  UNHANDLED_DISENGAGEMENT,
  type DisengagementRow,
} from '@cw/store/disengagements/disengagement';
import type { Event } from '@cw/store/events/events';
import { alertsIn, disengagementsIn, rowsWithIds, type CouplingRow } from '@cw/store/findings/findings';
import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { Revised } from './changes';

interface Identity {
  id: string;
  couplingId: string;
  site: string;
  withdrawn: boolean;
}

interface Change<Row> {
  before?: Row;
  after: Row;
}

/** How one table's rows follow their findings. */
interface Table<Found, Row extends Found & Identity> {
  name: string;
  findingsOf: (revision: Revised) => Found[];
  storedIn: (sql: Sql, stretches: Revised[]) => Promise<Map<string, Row[]>>;
  extentOf: (finding: Found) => Extent;
  /** The row for a finding. What people added to `before` and to the `absorbed` rows stays. */
  rowOf: (finding: Found & Identity, before: Row | undefined, absorbed: Row[]) => Row;
  withdraw: (row: Row) => Row;
}

const ALERTS: Table<Finding, AlertRow> = {
  name: 'alerts',
  findingsOf: ({ findings }) => findings,
  storedIn: alertsIn,
  extentOf: alertExtent,
  rowOf: (finding, before, absorbed) => {
    const parts = before ? [before, ...absorbed] : absorbed;
    const jobId = parts.find((part) => part.jobId !== null)?.jobId ?? null;
    // Today's rules may call for another job than those that raised it, which alone is no reason to change it.
    const unchanged = before && !before.withdrawn && appearance(before) === appearance(finding);
    const wantsJob = unchanged ? before.wantsJob : jobFor(finding);
    return { ...finding, ...carriedOver(parts, finding.severity), monitoring: false, wantsJob, jobId };
  },
  withdraw: (row) => ({ ...row, withdrawn: true, wantsJob: null }),
};

const DISENGAGEMENTS: Table<DisengagementFinding, DisengagementRow> = {
  name: 'disengagements',
  findingsOf: ({ findings }) => disengagementsOf(findings),
  storedIn: disengagementsIn,
  extentOf: disengagementExtent,
  rowOf: (finding, before, absorbed) => {
    const cause = [before, ...absorbed].find((part) => part?.cause)?.cause ?? null;
    return { ...UNHANDLED_DISENGAGEMENT, ...before, ...finding, cause };
  },
  withdraw: (row) => ({ ...row, withdrawn: true }),
};

/** Makes the stored alerts and disengagements agree with the fold. `causes` are the changed alerts that concern jobs. */
export async function recordFindings(
  sql: Sql,
  revisions: Revised[],
  couplings: Map<string, CouplingRow>,
): Promise<{ causes: AlertRow[]; events: Event[] }> {
  const alerts = await follow(sql, ALERTS, revisions, couplings);
  // A disengagement changes only together with its trip alert.
  const tripped = new Set(alerts.filter(({ after }) => after.kind === 'trip').map(({ after }) => after.couplingId));
  const disengagements = await follow(
    sql,
    DISENGAGEMENTS,
    revisions.filter(({ couplingId }) => tripped.has(couplingId)),
    couplings,
  );
  return {
    causes: alerts.map(({ after }) => after).filter((alert) => alert.wantsJob !== null || alert.jobId !== null),
    events: [
      ...disengagements.flatMap(({ before, after }) => disengagementEvents(before, after)),
      ...alerts.flatMap(({ before, after }) => alertEvents(before, after)),
    ],
  };
}

async function follow<Found, Row extends Found & Identity>(
  sql: Sql,
  table: Table<Found, Row>,
  revisions: Revised[],
  couplings: Map<string, CouplingRow>,
): Promise<Change<Row>[]> {
  const stored = await table.storedIn(sql, revisions);
  const results = [...groupBy(revisions, (revision) => revision.couplingId)].map(([couplingId, ofCoupling]) => ({
    couplingId,
    ...reconcile(ofCoupling.flatMap(table.findingsOf), stored.get(couplingId) ?? [], table.extentOf),
  }));

  const newIds = new Map<Found, string>();
  for (const { couplingId, found } of results) {
    for (const pair of found)
      if (!pair.stored) newIds.set(pair.finding, findingId(couplingId, table.extentOf(pair.finding)));
  }
  const holders = await rowsWithIds<Row>(sql, table.name, [...newIds.values()]);

  const changes: Change<Row>[] = [];
  for (const { couplingId, found, disproved } of results) {
    const { site } = couplings.get(couplingId)!;
    const continued = new Set(found.map((pair) => pair.stored?.id));
    for (const { finding, stored: row, absorbed } of found) {
      const newId = newIds.get(finding) ?? '';
      const holder = holders.get(newId);
      const before = row ?? (holder?.withdrawn && !continued.has(holder.id) ? holder : undefined);
      // The id that a finding would have may have moved on with an earlier finding, or gone to one with the same start.
      const id = before?.id ?? (holder || continued.has(newId) ? randomUUID() : newId);
      continued.add(id);
      const after = table.rowOf({ ...finding, id, couplingId, site, withdrawn: false }, before, absorbed);
      if (!isDeepStrictEqual(before, after)) changes.push({ before, after });
    }
    for (const before of disproved) changes.push({ before, after: table.withdraw(before) });
  }
  await upsert(
    sql,
    table.name,
    changes.map(({ after }) => after),
  );
  return changes;
}
