import { Tail } from '@cw/core/engine/tail';
import { unpack } from '@cw/core/readings/codec';
import { merge, newValues, noReadings, rowAfter, slice, type Readings } from '@cw/core/readings/readings';
import type { Micros } from '@cw/core/time';
import type { InboxRow } from '@cw/store/inbox/inbox';
import { END } from '@cw/store/readings/reading-store';
import { randomUUID } from 'node:crypto';
import type { Changes } from '../recording/changes';
import type { Replayed } from './replay';
import type { CouplingRuntime } from './coupling-runtime';
import { checkSilence, hearAll } from './silence';
import type { Work } from './work';

/** What had to be read from the database for one coupling's work. */
export interface Loaded {
  inbox: InboxRow[];
  /** Set where the tail starts afresh: the stored readings after its state. */
  stored?: Readings;
}

const NO_COMMAND = { readings: null, fromGateway: false, notice: null, replayFrom: null, replayTo: null };

/** Does one coupling's work in memory, and adds what must be written to `changes`. */
export function processCoupling(
  runtime: CouplingRuntime,
  work: Work,
  { inbox, stored }: Loaded,
  changes: Changes,
): void {
  if (work.replayed) adopt(runtime, work.replayed, changes);
  const { facts, tail } = runtime;
  const { start } = tail;

  const deliveries = [...work.deliveries];
  const parts = deliveries.map(({ readings }) => readings);
  let replayPending = false;
  for (const row of inbox) {
    if (work.replayed?.inboxIds.includes(row.id)) continue;
    const readings = row.readings && unpack(row.readings);
    if (readings) parts.push(readings);
    if (row.notice || (readings && row.fromGateway))
      deliveries.push({ at: row.createdAt, readings: readings ?? noReadings(), notice: row.notice ?? undefined });
    const rest = withLate(row, readings, start);
    if (rest.replayFrom === null) changes.inboxDone.push(row.id);
    else if (readings) changes.inboxLeft.push(rest);
    replayPending ||= rest.replayFrom !== null;
  }
  if (work.deliveries.some(({ readings }) => readings.times[0] <= start)) {
    const row = { id: randomUUID(), couplingId: facts.id, createdAt: changes.at, ...NO_COMMAND };
    changes.inboxLeft.push(withLate(row, merge(work.deliveries.map(({ readings }) => readings)), start));
    replayPending = true;
  }

  const toStore = fold(runtime, merge(parts), stored, changes);
  if (toStore.times.length > 0) {
    changes.parts.push({ key: facts.key, readings: toStore });
    changes.journalled.add(runtime);
  }
  hearAll(runtime, deliveries, toStore, changes);
  if (work.nudgedAt !== undefined) {
    checkSilence(runtime, work.nudgedAt, changes);
    if (work.replayed || !replayPending) changes.toPlan.add(runtime);
  }
  if (stored || work.nudgedAt !== undefined) changes.statusDue.add(runtime);
  if (replayPending) changes.toReplay.add(runtime);
  changes.judged.push(runtime);
}

/** The row without its readings, and with its replay widened to those of them that are out of the tail's reach. */
function withLate(row: InboxRow, readings: Readings | null, start: Micros): InboxRow {
  const rest = { ...row, readings: null, notice: null };
  const late = readings ? rowAfter(readings, start) : 0;
  if (!readings || late === 0) return rest;
  const [from, to] = [readings.times[0], readings.times[late - 1]];
  if (row.replayFrom === null) return { ...rest, replayFrom: from, replayTo: to };
  return { ...rest, replayFrom: Math.min(from, row.replayFrom), replayTo: row.replayTo && Math.max(to, row.replayTo) };
}

/** Returns the readings to store: the new ones within the tail's reach, and all that are older. */
function fold(runtime: CouplingRuntime, arrived: Readings, stored: Readings | undefined, changes: Changes): Readings {
  const { facts, tail } = runtime;
  const late = rowAfter(arrived, tail.start);
  const recent = late === 0 ? arrived : slice(arrived, late);
  const addition = stored ? tail.add(merge([stored, recent]), true) : tail.add(recent);
  const fresh = stored ? newValues(stored, recent) : addition.fresh;

  if (addition.revision) changes.revise(runtime, { ...addition.revision, until: null });
  for (const state of addition.checkpoints) changes.checkpoints.push({ key: facts.key, state });
  return late === 0 ? fresh : merge([slice(arrived, 0, late), fresh]);
}

function adopt(
  runtime: CouplingRuntime,
  { after, state, findings, checkpoints, recount, inboxIds }: Replayed,
  changes: Changes,
): void {
  const { key, timeline } = runtime.facts;
  changes.revise(runtime, { after, until: state.at, findings });
  changes.outdated.push({ key, after, until: recount === undefined ? END : state.at, recount: recount ?? 0 });
  for (const checkpoint of checkpoints) changes.checkpoints.push({ key, state: checkpoint });
  for (const id of inboxIds) changes.inboxDone.push(id);
  if (recount === undefined) runtime.tail = new Tail(timeline, state);
  else runtime.tail.recount(recount);
}
