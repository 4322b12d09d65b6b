import { pack } from '@cw/core/readings/codec';
import { merge, noReadings, rowAfter, slice, type Readings } from '@cw/core/readings/readings';
import { SIGNAL } from '@cw/core/readings/signals';
import type { Micros } from '@cw/core/time';
import { newInboxRow, type InboxRow } from '@cw/store/inbox/inbox';
import { unpackPart } from '@cw/store/readings/stored-bytes';
import type { Changes } from '../recording/changes';
import type { Delivery, Work } from './work';

export interface Reach {
  id: string;
  /** Readings up to this time need a replay. */
  start: Micros;
  /** Readings up to this time wait in the inbox for their replay, which has to see the stored ones without them. */
  upgradedAt: Micros;
}

export interface TakenIn {
  /** The readings that are to be stored now. */
  arrived: Readings;
  deliveries: Delivery[];
  replayPending: boolean;
  /** The times of single readings that people have entered, of what one can measure by hand. */
  byHand: Micros[];
}

/** Gathers a coupling's readings from gateways and from its inbox, and asks for a replay of the late ones. */
export function takeIn(reach: Reach, work: Work, inbox: InboxRow[], changes: Changes): TakenIn {
  const deliveries = [...work.deliveries];
  let parts = deliveries.map(({ readings }) => readings);
  let replayPending = parts.some(({ times }) => times[0] <= reach.start);
  if (replayPending) parts = [askForReplay(newInboxRow(reach.id, changes.at), merge(parts), reach, changes)];

  const byHand: Micros[] = [];
  for (const row of inbox) {
    const readings = row.readings && unpackPart({ at: row.createdAt, data: row.readings });
    if (row.notice || (readings && row.fromGateway))
      deliveries.push({ at: row.createdAt, readings: readings ?? noReadings(), notice: row.notice ?? undefined });
    if (readings?.times.length === 1 && !row.fromGateway && readings.columns.slice(SIGNAL.wearMm).some(Boolean))
      byHand.push(readings.times[0]);
    const waits = row.replayFrom !== null || (readings !== null && readings.times[0] <= reach.start);
    if (readings) parts.push(waits ? askForReplay(row, readings, reach, changes) : readings);
    if (!waits) changes.inboxDone.push(row);
    replayPending ||= waits;
  }
  return { arrived: merge(parts), deliveries, replayPending, byHand };
}

/** Leaves the row in the inbox, with its replay widened to the late readings. Returns those that it does not hold. */
function askForReplay(row: InboxRow, readings: Readings, { start, upgradedAt }: Reach, changes: Changes): Readings {
  const left: InboxRow = { ...row, readings: null, notice: null };
  const [late, held] = [rowAfter(readings, start), rowAfter(readings, upgradedAt)];
  if (late > 0) {
    const [from, to] = [readings.times[0], readings.times[late - 1]];
    left.replayFrom = Math.min(from, row.replayFrom ?? from);
    left.replayTo = row.replayFrom === null ? to : row.replayTo && Math.max(to, row.replayTo);
  }
  if (held > 0) Object.assign(left, { held: true, readings: pack(slice(readings, 0, held)), change: row.change ?? {} });
  changes.inboxLeft.push(left);
  return held === 0 ? readings : slice(readings, held);
}
