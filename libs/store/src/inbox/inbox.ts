import type { Notice } from '@cw/core/payload/notice';
import { pack } from '@cw/core/readings/codec';
import type { Readings } from '@cw/core/readings/readings';
import type { Micros } from '@cw/core/time';
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { announce } from '../database/listener';
import { groupBy, insertAll, sqlOf, upsert, type PrismaTransaction, type Sql } from '../database/sql';
import { unpackPart } from '../readings/stored-bytes';

/**
 * What a replay is about, by its version number or id; empty for late readings. Before an upgrade only the difference
 * that it makes is applied. A replay without one judges its whole stretch by today's rules.
 */
export interface TimelineChange {
  version?: number;
  intervention?: number;
  void?: number;
}

/** What the API leaves for a coupling's analysis. With neither readings nor a replay, it only plans anew. */
export interface InboxCommand {
  couplingId: string;
  readings?: Readings;
  fromGateway?: boolean;
  notice?: Notice;
  /** Without `to`, the change bears on all that follows. */
  replay?: { from: Micros; to?: Micros; change: TimelineChange | null };
}

export interface InboxRow {
  id: string;
  couplingId: string;
  createdAt: Micros;
  readings: Buffer | null;
  fromGateway: boolean;
  notice: Notice | null;
  replayFrom: Micros | null;
  replayTo: Micros | null;
  change: TimelineChange | null;
  /** Its readings are from before an upgrade, and its replay stores them. */
  held: boolean;
}

export interface ReplayRequest {
  id: string;
  from: Micros;
  to: Micros | null;
  change: TimelineChange | null;
  /** Held readings, which are not stored yet. */
  readings?: Readings;
}

/** A replay holds about this much of them in memory. The next one takes the rest. */
const HELD_BYTES = 4 * 1024 * 1024;

export function newInboxRow(couplingId: string, createdAt: Micros): InboxRow {
  const nothing = {
    readings: null,
    fromGateway: false,
    replayFrom: null,
    replayTo: null,
    change: null,
    held: false,
    notice: null,
  };
  return { id: randomUUID(), couplingId, createdAt, ...nothing };
}

/** Commits with the change that it is about, so that no crash can separate the two. Returns the entries' ids. */
export async function addToInbox(
  transaction: PrismaTransaction,
  commands: InboxCommand[],
  now: Micros,
): Promise<string[]> {
  const data = commands.map(({ couplingId, readings, fromGateway, notice, replay }) => ({
    id: randomUUID(),
    couplingId,
    createdAt: now,
    readings: readings?.times.length ? pack(readings) : null,
    fromGateway: fromGateway ?? false,
    notice: notice && JSON.stringify(notice),
    replayFrom: replay?.from,
    replayTo: replay?.to,
    change: replay?.change && JSON.stringify(replay.change),
  }));
  await insertAll(sqlOf(transaction), 'inbox', data);
  await announce(sqlOf(transaction), 'inbox', [...new Set(commands.map((command) => command.couplingId))]);
  return data.map(({ id }) => id);
}

/** Waits until analysis has done the commands, so that a caller reads what it wrote. False if that takes too long. */
export async function commandsDone(sql: Sql, ids: string[], patienceMs = 10_000): Promise<boolean> {
  if (ids.length === 0) return true;
  for (let waited = 0, pause = 3; waited < patienceMs; waited += pause, pause = Math.min(1.3 * pause, 100)) {
    await sleep(pause);
    if ((await sql.query('SELECT FROM inbox WHERE id = ANY ($1) LIMIT 1', [ids])).length === 0) return true;
  }
  return false;
}

/** Without the held readings, which only their replay needs. */
export async function readInbox(sql: Sql, couplingIds: string[]): Promise<Map<string, InboxRow[]>> {
  const rows = await sql.query<InboxRow>(
    `SELECT id, "couplingId", "createdAt", CASE WHEN NOT held THEN readings END AS readings, "fromGateway",
       "replayFrom", "replayTo", change, held, notice
     FROM inbox WHERE "couplingId" = ANY ($1) ORDER BY "createdAt"`,
    [couplingIds],
  );
  return groupBy(rows, (row) => row.couplingId);
}

/** The replays whose readings analysis has taken in, earliest first. */
export async function readReplays(sql: Sql, couplingId: string): Promise<ReplayRequest[]> {
  const rows = await sql.query<Omit<ReplayRequest, 'readings'> & { at: Micros; data: Buffer | null }>(
    `SELECT id, "replayFrom" AS from, "replayTo" AS to, change, "createdAt" AS at, readings AS data FROM (
       SELECT *, sum(octet_length(readings)) OVER (ORDER BY "replayFrom", id) - octet_length(readings) AS before
       FROM inbox WHERE "couplingId" = $1 AND (readings IS NULL OR held) AND "replayFrom" IS NOT NULL) waiting
     WHERE coalesce(before, 0) < ${HELD_BYTES} ORDER BY "replayFrom", id`,
    [couplingId],
  );
  return rows.map(({ at, data, ...request }) => ({
    ...request,
    readings: data ? unpackPart({ at, data }) : undefined,
  }));
}

export function saveInboxRows(sql: Sql, rows: InboxRow[]): Promise<void> {
  const asJson = rows.map((row) => ({ ...row, readings: row.readings && `\\x${row.readings.toString('hex')}` }));
  return upsert(sql, 'inbox', asJson);
}

export async function removeFromInbox(sql: Sql, ids: string[]): Promise<void> {
  if (ids.length > 0) await sql.query('DELETE FROM inbox WHERE id = ANY ($1)', [ids]);
}
