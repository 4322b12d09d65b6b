import type { Severity } from '../findings/findings';
import type { Micros } from '../time';

export type Note = { id: string; at: Micros; by: string; text: string };

/** What people add to an alert. */
export interface Handling {
  acknowledgedAt: Micros | null;
  acknowledgedBy: string | null;
  shelvedUntil: Micros | null;
  shelvedBy: string | null;
  shelvedReason: string | null;
  notes: Note[];
}

export const NOT_SHELVED = { shelvedUntil: null, shelvedBy: null, shelvedReason: null };
export const UNHANDLED: Handling = { acknowledgedAt: null, acknowledgedBy: null, ...NOT_SHELVED, notes: [] };

/**
 * The handling of an alert that re-evaluation has made of `parts`, and that now has `severity`. Whoever acknowledged
 * or shelved a warning has not seen a critical alert, so a rise undoes both. Notes always stay.
 */
export function carriedOver(parts: readonly (Handling & { severity: Severity })[], severity: Severity): Handling {
  const asBad = parts.filter((part) => part.severity === 'critical' || severity === 'warning');
  const { acknowledgedAt, acknowledgedBy } = asBad.find((part) => part.acknowledgedAt !== null) ?? UNHANDLED;
  const { shelvedUntil, shelvedBy, shelvedReason } = asBad.find((part) => part.shelvedUntil !== null) ?? UNHANDLED;
  const notes = new Map(parts.flatMap((part) => part.notes).map((note) => [note.id, note]));
  return {
    acknowledgedAt,
    acknowledgedBy,
    shelvedUntil,
    shelvedBy,
    shelvedReason,
    notes: [...notes.values()].sort((a, b) => a.at - b.at),
  };
}
