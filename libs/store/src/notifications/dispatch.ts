import type { Place } from '@cw/core/notifications/message';
import { MUTED_BY_TRIP, SAME_EVENT } from '@cw/core/notifications/muting';
import type { Notification } from '@cw/core/notifications/notification';
import { FOLD_WINDOW } from '@cw/core/notifications/pager';
import type { Micros } from '@cw/core/time';
import { groupBy, type Sql } from '../database/sql';
import type { AlertRow } from '../alerts/alert';

/** The queries that turn events into notifications. */

export const RELEASES_A_TURN = 1000;
const READER = `reader = 'notifications'`;

/** Returns the last event that has been dispatched. Whoever changes subscriptions or held notifications holds this lock. */
export async function lockDispatch(sql: Sql): Promise<number> {
  const [row] = await sql.query<{ eventId: number }>(`SELECT "eventId" FROM event_cursors WHERE ${READER} FOR UPDATE`);
  return row.eventId;
}

export async function markDispatched(sql: Sql, eventId: number): Promise<void> {
  await sql.query(`UPDATE event_cursors SET "eventId" = $1 WHERE ${READER}`, [eventId]);
}

/** Whether there are events to dispatch, and when the next held notification is due. It takes no lock. */
export async function dispatchOutlook(sql: Sql): Promise<{ behind: boolean; nextDueAt: Micros | null }> {
  const [row] = await sql.query<{ behind: boolean; nextDueAt: Micros | null }>(
    `SELECT "eventId" < (SELECT coalesce(max(id), 0) FROM events) AS behind,
       (SELECT min("dueAt") FROM notifications WHERE state = 'held') AS "nextDueAt"
     FROM event_cursors WHERE ${READER}`,
  );
  return row;
}

/** By subscription, and without their messages. */
export async function recentPages(sql: Sql, couplingIds: string[], now: Micros): Promise<Map<string, Notification[]>> {
  const rows = await sql.query<Notification>(
    `SELECT id, position, "subscriptionId", type, "subjectId", "couplingId", site, kind, urgent, state, "alertIds", count,
       NULL AS message, "createdAt", "dueAt", "queuedAt", "claimedUntil", attempts, "lastError", "acceptedBy", "sentAt"
     FROM notifications WHERE "couplingId" = ANY ($1) AND ("queuedAt" IS NULL OR "queuedAt" > $2) AND "alertIds" <> '{}'`,
    [couplingIds, now - FOLD_WINDOW],
  );
  return groupBy(rows, (row) => row.subscriptionId);
}

/** For each of the alerts, the subscriptions that have a message about it. */
export async function whoWasTold(sql: Sql, alertIds: string[]): Promise<Map<string, string[]>> {
  const rows = await sql.query<{ subjectId: string; ids: string[] }>(
    `SELECT "subjectId", array_agg(DISTINCT "subscriptionId") AS ids FROM notifications
     WHERE "subjectId" = ANY ($1) AND state <> 'held' GROUP BY 1`,
    [alertIds],
  );
  return new Map(rows.map(({ subjectId, ids }) => [subjectId, ids]));
}

export function heldAndDue(sql: Sql, now: Micros): Promise<Notification[]> {
  return sql.query(
    `SELECT * FROM notifications WHERE state = 'held' AND "dueAt" <= $1
     ORDER BY urgent DESC, "dueAt" LIMIT ${RELEASES_A_TURN}`,
    [now],
  );
}

export async function dropNotifications(sql: Sql, ids: string[]): Promise<void> {
  if (ids.length > 0) await sql.query('DELETE FROM notifications WHERE id = ANY ($1)', [ids]);
}

/** By coupling: for each alert that a trip can mute, the first trip that may be of its event. */
export async function tripsNear(sql: Sql, alertIds: string[]): Promise<Map<string, AlertRow[]>> {
  const rows = await sql.query<AlertRow>(
    `SELECT t.* FROM alerts a, LATERAL (
       SELECT * FROM alerts WHERE "couplingId" = a."couplingId" AND kind = 'trip' AND NOT withdrawn
         AND "raisedAt" >= coalesce(a."criticalAt", a."raisedAt") - ${SAME_EVENT}
         AND coalesce("clearedAt", 'Infinity') >= coalesce(a."criticalAt", a."raisedAt")
       ORDER BY "raisedAt" LIMIT 1) t
     WHERE a.id = ANY ($1) AND a.kind = ANY ($2)`,
    [alertIds, MUTED_BY_TRIP],
  );
  return groupBy(rows, (row) => row.couplingId);
}

/** `consoleUrl` is where people reach the console, if that is known. */
export async function placesOf(
  sql: Sql,
  couplingIds: string[],
  now: Micros,
  consoleUrl: string | undefined,
): Promise<Map<string, Place>> {
  if (couplingIds.length === 0) return new Map();
  const rows = await sql.query<Omit<Place, 'link'> & { id: string }>(
    `SELECT c.id, s.name AS "siteName", coalesce(s.timezone, 'UTC') AS timezone,
       (SELECT body ->> 'name' FROM configurations WHERE "couplingId" = c.id AND "from" <= $2
        ORDER BY "from" DESC, version DESC LIMIT 1) AS "couplingName"
     FROM couplings c LEFT JOIN sites s ON s.id = c.site WHERE c.id = ANY ($1)`,
    [couplingIds, now],
  );
  const linkTo = (id: string): string | null =>
    consoleUrl ? `${consoleUrl.replace(/\/+$/, '')}/#/couplings/${encodeURIComponent(id)}` : null;
  return new Map(rows.map(({ id, ...place }) => [id, { ...place, link: linkTo(id) }]));
}
