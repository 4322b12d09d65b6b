import type { Handling } from '../handling/handling';
import type { Finding } from '../findings/findings';
import { DAY, seconds, type Micros } from '../time';
import type { Message } from './message';

/** `held` waits for its time and may yet be dropped; `pending` is being tried; `failed` has been given up. */
export const NOTIFICATION_STATES = ['held', 'pending', 'sent', 'failed'] as const;
export type NotificationState = (typeof NOTIFICATION_STATES)[number];

export const ESCALATION = 'alert.unacknowledged';
export const TEST = 'test';

export type Alert = Finding & Handling & { id: string; couplingId: string; site: string; withdrawn: boolean };

export interface Notification {
  id: string;
  position: number;
  subscriptionId: string;
  type: string;
  subjectId: string;
  couplingId: string | null;
  site: string | null;
  kind: string | null;
  urgent: boolean;
  state: NotificationState;
  /** Empty unless it is a page: a message that calls someone to an alert. */
  alertIds: string[];
  count: number;
  message: Message | null;
  createdAt: Micros;
  dueAt: Micros;
  queuedAt: Micros | null;
  claimedUntil: Micros | null;
  attempts: number;
  lastError: string | null;
  acceptedBy: string[];
  sentAt: Micros | null;
}

export type Heading = Pick<
  Notification,
  'id' | 'position' | 'subscriptionId' | 'type' | 'subjectId' | 'couplingId' | 'site' | 'kind' | 'createdAt'
>;

export function held(heading: Heading, dueAt: Micros): Notification {
  const untried = { queuedAt: null, claimedUntil: null, attempts: 0, lastError: null, acceptedBy: [], sentAt: null };
  return { ...heading, state: 'held', urgent: false, alertIds: [], count: 1, message: null, dueAt, ...untried };
}

export function queued(notification: Notification, message: Message, now: Micros): Notification {
  return { ...notification, state: 'pending', message, queuedAt: now, dueAt: now };
}

/** Long enough for a receiver that fails on a Friday. */
const GIVE_UP_AFTER = 3 * DAY;

/** When to try again after a failure: in a second, then ever more slowly. Null to give up. */
export function nextAttemptAt({ type, urgent, attempts, queuedAt }: Notification, now: Micros): Micros | null {
  if (type === TEST || now - (queuedAt ?? now) > GIVE_UP_AFTER) return null;
  return now + seconds(Math.min(1.5 ** (attempts - 1), urgent ? 60 : 600));
}
