import type { Database } from '@cw/store/database/database';
import { upsert, type Sql } from '@cw/store/database/sql';
import { outdateCheckpoints } from '@cw/store/checkpoints/checkpoints';
import { holdClaim, writeCommit, type Claim } from '@cw/store/commits/commit';
import { appendEvents } from '@cw/store/events/events';
import { lockCouplings } from '@cw/store/findings/findings';
import { removeFromInbox } from '@cw/store/inbox/inbox';
import type { Changes } from './changes';
import { recordFindings } from './findings';
import { recordJobs } from './jobs';
import { recordMonitoringAlerts } from './monitoring-alerts';

/** Writes readings, findings, jobs, events and offsets, all or nothing. Returns the id of the journal entry. */
export async function record(database: Database, claim: Claim, changes: Changes): Promise<number | null> {
  const { at, parts, offsets, journalled, outdated, checkpoints, inboxDone, inboxLeft } = changes;
  const statuses = [...changes.statusDue].map((runtime) =>
    runtime.status(journalled.has(runtime) ? null : runtime.facts.journalId, at),
  );
  const touched = changes.touchedCouplings();
  const commit = { at, parts, statuses, checkpoints, offsets };
  if (touched.length + inboxDone.length + inboxLeft.length + changes.monitors.size === 0) {
    return parts.length + statuses.length + checkpoints.length + offsets.size === 0
      ? null
      : writeCommit(database, claim, commit);
  }
  return database.transaction(async (sql) => {
    if (outdated.length > 0) await holdClaim(sql, claim);
    for (const { key, ...stretch } of outdated) await outdateCheckpoints(sql, key, stretch);
    const journalId = await writeCommit(sql, claim, commit);
    await removeFromInbox(sql, inboxDone);
    await upsert(sql, 'inbox', inboxLeft);
    await upsert(sql, 'monitors', [...changes.monitors.values()]);
    if (touched.length > 0) await recordHistory(sql, changes, touched);
    return journalId;
  });
}

async function recordHistory(sql: Sql, changes: Changes, touched: string[]): Promise<void> {
  const couplings = await lockCouplings(sql, touched);
  const findings = await recordFindings(sql, changes.revisions, couplings);
  const monitoring = await recordMonitoringAlerts(sql, changes.monitoring, couplings, changes.at);

  const concerned = new Set(findings.causes.map((alert) => alert.couplingId));
  const toPlan = new Set([...changes.toPlan, ...[...changes.revised].filter(({ facts }) => concerned.has(facts.id))]);
  const facts = [...toPlan].map((runtime) => runtime.facts);
  const jobs = facts.length > 0 ? await recordJobs(sql, facts, couplings, findings.causes, changes.at) : [];
  await appendEvents(sql, [...findings.events, ...monitoring, ...jobs], changes.at);
}
