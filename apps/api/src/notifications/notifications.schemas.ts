import { fields, text } from '@cw/core/input/fields';
import { NOTIFICATION_STATES, type Notification } from '@cw/core/notifications/notification';
import { toIso } from '@cw/core/time';
import { isoOrNull, time } from '@cw/store/findings/views';
import { z } from 'zod';
import { LIST, someOf } from '../http/lists';
import { KINDS } from './subscriptions.schemas';

export const notificationsQuery = fields({
  ...LIST,
  subscription: text(100).optional(),
  kind: someOf(KINDS),
  state: someOf(NOTIFICATION_STATES),
});
export type NotificationsQuery = z.infer<typeof notificationsQuery>;

export const notificationSchema = z.object({
  id: z.string().describe("A webhook's `webhook-id`."),
  subscription: z.string(),
  type: z.string(),
  coupling: z.string().nullable(),
  site: z.string().nullable(),
  kind: z.string().nullable(),
  subject: z.string().describe('The id of the alert or job.'),
  count: z.number().describe('How many alerts are folded into it.'),
  state: z.enum(NOTIFICATION_STATES),
  title: z.string().nullable(),
  text: z.string().nullable(),
  attempts: z.number(),
  lastError: z.string().nullable(),
  createdAt: time,
  nextAttemptAt: time.nullable(),
  sentAt: time.nullable(),
});
export type NotificationView = z.infer<typeof notificationSchema>;

export function notificationView(row: Notification): NotificationView {
  return {
    id: row.id,
    subscription: row.subscriptionId,
    type: row.type,
    coupling: row.couplingId,
    site: row.site,
    kind: row.kind,
    subject: row.subjectId,
    count: row.count,
    state: row.state,
    title: row.message?.title ?? null,
    text: row.message?.text ?? null,
    attempts: row.attempts,
    lastError: row.lastError,
    createdAt: toIso(row.createdAt),
    nextAttemptAt: row.state === 'held' || row.state === 'pending' ? toIso(row.dueAt) : null,
    sentAt: isoOrNull(row.sentAt),
  };
}
