import type { Micros } from '@cw/core/time';
import type { Sql } from '../database/sql';
import type { Event } from './events';

export type EventRow = Event & { id: number; at: Micros; couplingId: string; site: string };

export const EVENTS_A_PAGE = 500;

/** Ids become visible in rising order, so a reader that goes on from the last id that it saw misses nothing. */
export function eventsAfter(sql: Sql, id: number): Promise<EventRow[]> {
  return sql.query(
    `SELECT e.id::float8, at, type, "couplingId", site, data FROM events e WHERE e.id > $1::bigint
     ORDER BY e.id LIMIT ${EVENTS_A_PAGE}`,
    [id],
  );
}

/** The ids of the oldest and the newest event that are kept; 0 if there is none. */
export async function eventSpan(sql: Sql): Promise<{ first: number; last: number }> {
  const [span] = await sql.query<{ first: number; last: number }>(
    'SELECT coalesce(min(id), 0)::float8 AS first, coalesce(max(id), 0)::float8 AS last FROM events',
  );
  return span;
}

/** Deletes some of the events from before a time; true if there may be more. The newest stays, to mark the end. */
export async function pruneEvents(sql: Sql, before: Micros): Promise<boolean> {
  const rows = await sql.query(
    `DELETE FROM events WHERE id IN (SELECT id FROM events ORDER BY id LIMIT 5000)
       AND at < $1 AND id < (SELECT min("eventId") FROM event_cursors) RETURNING 1`,
    [before],
  );
  return rows.length > 0;
}

export async function couplingsWithEventsAfter(sql: Sql, id: number): Promise<string[]> {
  const rows = await sql.query<{ couplingId: string }>(
    'SELECT DISTINCT "couplingId" FROM events WHERE id > $1::bigint',
    [id],
  );
  return rows.map((row) => row.couplingId);
}
