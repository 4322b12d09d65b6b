import type { Micros } from '@cw/core/time';
import type { Database } from '../database/database';
import { handlingEvent, type AlertRow } from './alert';
import { appendEvents } from '../events/events';
import { lockCouplings } from '../findings/findings';
import { endOutages } from '../outages/outage-queries';

const COUPLINGS_A_TURN = 500;

/** Ends the shelvings and the periods out of service whose time is up. */
export async function returnWhatIsDue(database: Database, now: Micros): Promise<void> {
  const due = await database.query<{ couplingId: string }>(
    `SELECT "couplingId" FROM alerts WHERE "shelvedUntil" <= $1
     UNION SELECT "couplingId" FROM outages WHERE until <= $1 LIMIT ${COUPLINGS_A_TURN}`,
    [now],
  );
  if (due.length === 0) return;
  const ids = due.map((row) => row.couplingId);
  await database.transaction(async (sql) => {
    await lockCouplings(sql, ids);
    const inService = await endOutages(sql, ids, now);
    const unshelved = await sql.query<AlertRow>(
      `UPDATE alerts SET "shelvedUntil" = NULL, "shelvedBy" = NULL, "shelvedReason" = NULL
       WHERE "couplingId" = ANY ($1) AND "shelvedUntil" <= $2 RETURNING *`,
      [ids, now],
    );
    const returned = unshelved.filter((row) => !row.withdrawn).map((row) => handlingEvent('returned', row));
    await appendEvents(sql, [...inService, ...returned], now);
  });
}
