import { toIso, type Micros } from '@cw/core/time';
import { z } from 'zod';

/** What the views of alerts, disengagements and jobs share. */

export const ALERT_STATES = ['active', 'cleared', 'withdrawn'] as const;
export type AlertState = (typeof ALERT_STATES)[number];

export const time = z.iso.datetime();
export const about = { id: z.string(), coupling: z.string(), site: z.string() };

export function isoOrNull(value: Micros | null): string | null {
  return value === null ? null : toIso(value);
}

/** A table's row, with the core's narrower types in place of plain text. */
export type Narrowed<Row, Domain> = Omit<Row, keyof Domain> & Domain;
