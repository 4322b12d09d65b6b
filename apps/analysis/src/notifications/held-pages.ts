import { alertMessageFor } from '@cw/core/notifications/message';
import { deservesPage } from '@cw/core/notifications/muting';
import { ESCALATION, queued, type Notification } from '@cw/core/notifications/notification';
import { upsert } from '@cw/store/database/sql';
import { outagesOf } from '@cw/store/outages/outage-queries';
import { alertView, type AlertRow } from '@cw/store/alerts/alert';
import { rowsWithIds } from '@cw/store/findings/findings';
import { dropNotifications, heldAndDue, tripsNear } from '@cw/store/notifications/dispatch';
import type { Turn } from './schedule';

/** Writes the held pages whose time has come, from their alerts as they stand now, or drops them. Returns the former. */
export async function release({ sql, now, subscriptions, placesOf }: Turn): Promise<Notification[]> {
  const due = await heldAndDue(sql, now);
  if (due.length === 0) return [];
  const couplingIds = due.map((page) => page.couplingId!);
  const alertIds = [...new Set(due.flatMap((page) => page.alertIds))];
  const alerts = await rowsWithIds<AlertRow>(sql, 'alerts', alertIds);
  const trips = await tripsNear(sql, alertIds);
  const outages = await outagesOf(sql, couplingIds);
  const places = await placesOf(couplingIds);

  const write = (page: Notification): Notification | undefined => {
    const couplingId = page.couplingId!;
    const subscription = subscriptions.find(({ id }) => id === page.subscriptionId);
    if (!subscription?.topics.includes(page.type === ESCALATION ? 'escalations' : 'alerts')) return undefined;
    const outOfService = (outages.get(couplingId)?.until ?? 0) > now;
    const circumstances = { subscription, outOfService, trips: trips.get(couplingId) ?? [] };
    const standing = page.alertIds
      .flatMap((id) => alerts.get(id) ?? [])
      .filter((alert) => deservesPage(page, alert, circumstances));
    const latest = standing.toSorted((a, b) => a.raisedAt - b.raisedAt).at(-1);
    if (!latest) return undefined;
    const count = page.count - (page.alertIds.length - standing.length);
    const type = count > 1 ? 'alert.repeated' : page.type;
    const message = alertMessageFor(type, now, alertView(latest), places.get(couplingId)!, count);
    const about = { type, count, subjectId: latest.id, site: latest.site, alertIds: standing.map(({ id }) => id) };
    return queued({ ...page, ...about }, message, now);
  };
  const written = due.map(write);
  const ready = written.filter((page) => page !== undefined);
  await upsert(sql, 'notifications', ready);
  await dropNotifications(
    sql,
    due.filter((_, index) => !written[index]).map(({ id }) => id),
  );
  return ready;
}
