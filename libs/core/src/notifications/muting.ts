import type { AlertKind } from '../findings/findings';
import { seconds, type Micros } from '../time';
import { ESCALATION, type Alert, type Notification } from './notification';
import { concerns, type Interests } from './subscription';

const STALE_AFTER = seconds(3600);
/** The load that led to a trip, or an early release, is part of that trip. Damage and failure to release are not. */
export const MUTED_BY_TRIP: readonly AlertKind[] = ['overload', 'sustained-overload', 'early-release'];
export const SAME_EVENT = seconds(5);

export function isLongPast(time: Micros | null, arrivedAt: Micros): boolean {
  return time !== null && arrivedAt - time > STALE_AFTER;
}

function isPartOf(alert: Alert, trip: Alert): boolean {
  // An overload that turns critical after the coupling is engaged again is a new event, even in the same episode.
  const lastMoment = Math.min(trip.raisedAt + SAME_EVENT, trip.clearedAt ?? Infinity);
  return (
    trip.couplingId === alert.couplingId &&
    (alert.criticalAt ?? alert.raisedAt) <= lastMoment &&
    (alert.clearedAt ?? Infinity) >= trip.raisedAt - SAME_EVENT
  );
}

export interface Circumstances {
  subscription: Interests;
  outOfService: boolean;
  /** The trips near the alert in time. */
  trips: readonly Alert[];
}

/** Whether a page whose time has come should still call someone to this alert, as the alert stands now. */
export function deservesPage(
  { type, urgent, createdAt }: Notification,
  alert: Alert,
  { subscription, outOfService, trips }: Circumstances,
): boolean {
  const calls = (candidate: Alert): boolean =>
    !candidate.withdrawn && concerns(subscription, candidate) && !isLongPast(candidate.clearedAt, createdAt);
  if (!calls(alert) || outOfService || alert.shelvedUntil !== null) return false;
  // A warning that has turned critical has a page of its own.
  if (urgent !== (alert.severity === 'critical')) return false;
  if (alert.acknowledgedAt !== null && (!urgent || type === ESCALATION)) return false;
  if (type === 'alert.returned' || !MUTED_BY_TRIP.includes(alert.kind)) return true;
  return !trips.some((trip) => calls(trip) && isPartOf(alert, trip));
}
