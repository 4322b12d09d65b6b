import { alertMessageFor, jobMessageFor, type Message, type Place } from '@cw/core/notifications/message';
import { held, queued, type Notification } from '@cw/core/notifications/notification';
import { headingFor, Pager } from '@cw/core/notifications/pager';
import { concerns, type Interests } from '@cw/core/notifications/subscription';
import type { Micros } from '@cw/core/time';
import { upsert, type Sql } from '@cw/store/database/sql';
import { outagesOf } from '@cw/store/outages/outage-queries';
import type { AlertRow, AlertView } from '@cw/store/alerts/alert';
import type { EventRow } from '@cw/store/events/event-log';
import { rowsWithIds } from '@cw/store/findings/findings';
import type { JobView } from '@cw/store/jobs/job';
import { recentPages, whoWasTold } from '@cw/store/notifications/dispatch';
import { randomUUID } from 'node:crypto';

type EventAbout<View> = Omit<EventRow, 'data'> & { data: View };

/** One transaction of the dispatcher. */
export interface Turn {
  sql: Sql;
  now: Micros;
  subscriptions: Interests[];
  placesOf: (couplingIds: string[]) => Promise<Map<string, Place>>;
}

/** A message that passes an event on as it is, with no holding or folding. */
interface Forward {
  subscription: Interests;
  event: EventAbout<{ id: string; kind: string }>;
  write: (place: Place) => Message;
}

/** Writes the notifications that follow from some events. Returns those that are ready to be sent. */
export async function schedule(turn: Turn, events: EventRow[]): Promise<Notification[]> {
  const { sql, now } = turn;
  const about = <View>(prefix: string): EventAbout<View>[] =>
    events.filter(({ type }) => type.startsWith(prefix)) as EventAbout<View>[];
  const { pages, updates } = await followAlerts(turn, about<AlertView>('alert.'));
  const forwards = [...updates, ...followJobs(turn, about<JobView>('job.'))];

  const places = await turn.placesOf(forwards.map(({ event }) => event.couplingId));
  const ready = forwards.map(({ subscription, event, write }) => {
    const subject = { ...event, id: event.data.id, kind: event.data.kind };
    const notification = held(headingFor(randomUUID(), subscription, event, subject), now);
    return queued(notification, write(places.get(event.couplingId)!), now);
  });
  await upsert(sql, 'notifications', [...pages, ...ready]);
  return ready;
}

async function followAlerts(
  { sql, now, subscriptions }: Turn,
  events: EventAbout<AlertView>[],
): Promise<{ pages: Notification[]; updates: Forward[] }> {
  if (events.length === 0) return { pages: [], updates: [] };
  const couplingIds = events.map((event) => event.couplingId);
  const alertIds = events.map((event) => event.data.id);
  const alerts = await rowsWithIds<AlertRow>(sql, 'alerts', alertIds);
  const outages = await outagesOf(sql, couplingIds);
  const recent = await recentPages(sql, couplingIds, now);
  const told = await whoWasTold(sql, alertIds);

  const updates: Forward[] = [];
  const pages = subscriptions.flatMap((subscription) => {
    const pager = new Pager(subscription, recent.get(subscription.id) ?? [], now, randomUUID);
    for (const event of events) {
      const alert = alerts.get(event.data.id);
      if (!alert || event.id <= subscription.afterEventId) continue;
      const inService = (outages.get(alert.couplingId)?.until ?? 0) <= event.at;
      if (inService && pager.hear(event, alert)) continue;
      const follows = subscription.topics.includes('alert-updates') && told.get(alert.id)?.includes(subscription.id);
      if (!follows || !concerns(subscription, { site: alert.site, kind: alert.kind })) continue;
      updates.push({ subscription, event, write: (place) => alertMessageFor(event.type, event.at, event.data, place) });
    }
    return [...pager.changed];
  });
  return { pages, updates };
}

function followJobs({ subscriptions }: Turn, events: EventAbout<JobView>[]): Forward[] {
  return subscriptions
    .filter(({ topics }) => topics.includes('jobs'))
    .flatMap((subscription) =>
      events
        .filter((event) => event.id > subscription.afterEventId && concerns(subscription, event.data))
        .map((event) => ({
          subscription,
          event,
          write: (place: Place) => jobMessageFor(event.type, event.at, event.data, place),
        })),
    );
}
