import type { Database } from '@cw/store/database/database';
import { allButFailing } from '@cw/store/database/isolation';
import { insertAll, upsert, type Sql } from '@cw/store/database/sql';
import { outdateCheckpoints } from '@cw/store/checkpoints/checkpoints';
import { holdClaim, writeCommit, type Claim, type Commit } from '@cw/store/commits/commit';
import { appendEvents } from '@cw/store/events/events';
import { lockCouplings } from '@cw/store/findings/findings';
import { removeFromInbox, saveInboxRows } from '@cw/store/inbox/inbox';
import { saveJudging } from '@cw/store/judging/judging';
import type { Changes } from './changes';
import { recordFindings } from './findings';
import { recordJobs } from './jobs';
import { recordMonitoringAlerts } from './monitoring-alerts';

/** Writes readings, findings, jobs, events and offsets, all or nothing. Returns the id of the journal entry. */
export async function record(database: Database, claim: Claim, changes: Changes): Promise<number | null> {
  const { parts, statusDue, checkpoints, offsets, inboxDone, inboxLeft, judging, monitors } = changes;
  if (changes.touchedCouplings().length + inboxDone.length + inboxLeft.length + judging.length + monitors.size > 0)
    return database.transaction((sql) => writeAll(sql, claim, changes));
  const nothing = parts.length + statusDue.size + checkpoints.length + offsets.size === 0;
  return nothing ? null : writeCommit(database, claim, commitOf(changes));
}

/** After `record` has failed: the couplings whose changes cannot be written, with their errors. It writes nothing. */
export function findUnwritable(database: Database, claim: Claim, changes: Changes): Promise<Map<string, Error>> {
  return database.transaction(async (sql) => {
    await holdClaim(sql, claim);
    await sql.query('SAVEPOINT trial');
    const failed = await allButFailing(sql, changes.allCouplings(), async (some) => {
      const ids = new Set(some);
      await writeAll(
        sql,
        claim,
        changes.only((id) => ids.has(id)),
      );
    });
    await sql.query('ROLLBACK TO trial');
    return failed;
  });
}

function commitOf({ at, parts, offsets, journalled, checkpoints, statusDue }: Changes): Commit {
  const statuses = [...statusDue].map((runtime) =>
    runtime.status(journalled.has(runtime) ? null : runtime.facts.journalId, at),
  );
  return { at, parts, statuses, checkpoints, offsets };
}

async function writeAll(sql: Sql, claim: Claim, changes: Changes): Promise<number | null> {
  const { outdated, inboxDone, inboxLeft, judging } = changes;
  if (outdated.length > 0) await holdClaim(sql, claim);
  for (const { key, ...stretch } of outdated) await outdateCheckpoints(sql, key, stretch);
  const journalId = await writeCommit(sql, claim, commitOf(changes));
  await removeFromInbox(
    sql,
    inboxDone.map(({ id }) => id),
  );
  await saveInboxRows(sql, inboxLeft);
  await saveJudging(sql, judging);
  await insertAll(
    sql,
    'interventions',
    changes.interventions.map((work) => ({ after: null, ...work })),
  );
  const monitors = [...changes.monitors].map(({ facts, monitor: { state } }) => ({
    id: facts.id,
    usedAt: state.usedAt,
    state,
  }));
  await upsert(sql, 'monitors', monitors);
  const touched = changes.touchedCouplings();
  if (touched.length > 0) await recordHistory(sql, changes, touched);
  return journalId;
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
