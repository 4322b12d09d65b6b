import type { Notice } from '@cw/core/payload/notice';
import { pack } from '@cw/core/readings/codec';
import type { Readings } from '@cw/core/readings/readings';
import type { Micros } from '@cw/core/time';
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { announce } from '../database/listener';
import { groupBy, insertAll, sqlOf, type PrismaTransaction, type Sql } from '../database/sql';

/** What the API leaves for a coupling's analysis. With neither readings nor a replay, it only plans anew. */
export interface InboxCommand {
  couplingId: string;
  readings?: Readings;
  fromGateway?: boolean;
  notice?: Notice;
  /** Without `to`, the change bears on all that follows. */
  replay?: { from: Micros; to?: Micros };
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
}

export type ReplayRow = InboxRow & { replayFrom: Micros };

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

export async function readInbox(sql: Sql, couplingIds: string[]): Promise<Map<string, InboxRow[]>> {
  const rows = await sql.query<InboxRow>('SELECT * FROM inbox WHERE "couplingId" = ANY ($1) ORDER BY "createdAt"', [
    couplingIds,
  ]);
  return groupBy(rows, (row) => row.couplingId);
}

/** The replays whose readings are stored, earliest first. */
export function readReplays(sql: Sql, couplingId: string): Promise<ReplayRow[]> {
  return sql.query(
    'SELECT * FROM inbox WHERE "couplingId" = $1 AND readings IS NULL AND "replayFrom" IS NOT NULL ORDER BY "replayFrom"',
    [couplingId],
  );
}

export async function removeFromInbox(sql: Sql, ids: string[]): Promise<void> {
  if (ids.length > 0) await sql.query('DELETE FROM inbox WHERE id = ANY ($1)', [ids]);
}
