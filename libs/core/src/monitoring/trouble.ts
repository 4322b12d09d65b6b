import type { Detail, Severity } from '../findings/findings';
import { DAY, seconds, type Micros } from '../time';
import { noTripSigns, type TripSigns } from './trip-signs';

/**
 * What can be wrong with a coupling's messages. `behind` and `frozen` are clocks whose readings are stored, `misdated`
 * one whose readings are refused, and `refused` any other refusal.
 */
export type Cause = 'behind' | 'frozen' | 'misdated' | 'refused' | 'before-installation';

/** One stray message is no fault, nor are two. */
export const MESSAGES = 3;
const [QUIET, QUIET_AFTER_TRIP] = [seconds(2), seconds(10)];

/** A run of messages with one thing wrong. */
export interface Trouble {
  cause: Cause;
  since: Micros;
  lastAt: Micros;
  count: number;
  /** The usual time between its messages. */
  gap: Micros;
  /** A bit for each signal that it concerns; 0 if that is not known. Another sender's good messages do not end it. */
  signals: number;
  /** The good messages that have come since it was raised. */
  good: number;
  goodAt: Micros;
  trip: TripSigns;
  /** For the alert's wording. */
  detail: Detail;
  raised: Severity | null;
}

export function newTrouble(cause: Cause, at: Micros): Trouble {
  const counts = { count: 0, gap: 0, signals: 0, good: 0, goodAt: 0 };
  return { cause, since: at, lastAt: at, ...counts, trip: noTripSigns(), detail: {}, raised: null };
}

export function noteBad(trouble: Trouble, at: Micros, gap: Micros, signals: number, silentAfter: Micros): void {
  trouble.gap = usualGap(trouble.gap, gap);
  trouble.lastAt = Math.max(trouble.lastAt, at);
  trouble.count++;
  trouble.signals |= signals;
  if (at - trouble.goodAt > silentAfter) trouble.good = 0;
}

/** The longest of the recent gaps. */
export function usualGap(before: Micros, gap: Micros): Micros {
  return Math.max(gap, 0.9 * before);
}

export function concerns(trouble: Pick<Trouble, 'signals'>, signals: number): boolean {
  return trouble.signals === 0 || (trouble.signals & signals) !== 0;
}

/** When it is over, if no more bad messages come. One good message among bad ones does not end it. */
export function endsAt({ cause, lastAt, gap, good, goodAt, trip }: Trouble, silentAfter: Micros): Micros {
  // A sender may go on with something unreadable, such as a heartbeat, beside its readings.
  if (cause === 'refused' && good >= MESSAGES) return goodAt;
  if (goodAt < lastAt) return lastAt + Math.max(DAY, 3 * gap) + silentAfter;
  return lastAt + Math.min(silentAfter, Math.max(3 * gap, trip.seen ? QUIET_AFTER_TRIP : QUIET));
}
