import { toIso } from '@cw/core/time';
import { z } from 'zod';
import type * as Model from '../generated/client';
import { time } from '../findings/views';

export type OutageRow = Model.Outage;
export type OutageEvent = {
  type: `coupling.${'out-of-service' | 'in-service'}`;
  data: OutageView & { coupling: string; site: string };
};

export const outageSchema = z.object({ since: time, until: time, reason: z.string(), by: z.string() });
export type OutageView = z.infer<typeof outageSchema>;

export function outageView({ since, until, reason, by }: OutageRow): OutageView {
  return { since: toIso(since), until: toIso(until), reason, by };
}

export function outageEvent(type: OutageEvent['type'], row: OutageRow, site: string): OutageEvent {
  return { type, data: { coupling: row.couplingId, site, ...outageView(row) } };
}
