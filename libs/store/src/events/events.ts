import type { Micros } from '@cw/core/time';
import { announcement } from '../database/listener';
import type { Sql } from '../database/sql';
import type { AlertEvent } from '../alerts/alert';
import type { DisengagementEvent } from '../disengagements/disengagement';
import type { JobEvent } from '../jobs/job';

const EVENT_ORDER_LOCK = 72707371;

export type Event = AlertEvent | DisengagementEvent | JobEvent;

/** Call this last in a transaction: it holds a lock until the commit, so that ids become visible in rising order. */
export async function appendEvents(sql: Sql, events: readonly Event[], now: Micros): Promise<void> {
  if (events.length === 0) return;
  // A row draws its id after the join, and so under the lock.
  await sql.query(
    `WITH turn AS MATERIALIZED (SELECT pg_advisory_xact_lock(${EVENT_ORDER_LOCK})),
     added AS (
       INSERT INTO events (at, type, "couplingId", site, data)
       SELECT $2::float8, type, data ->> 'coupling', data ->> 'site', data
       FROM turn, json_to_recordset($1::json) n (type text, data json))
     SELECT ${announcement('events')}::text`,
    [JSON.stringify(events), now],
  );
}
