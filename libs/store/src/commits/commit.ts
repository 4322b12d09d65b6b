import { ByteWriter } from '@cw/core/readings/bytes';
import { pieces, type Readings } from '@cw/core/readings/readings';
import { MAX_PACKED_ROWS, writeReadings } from '@cw/core/readings/codec';
import type { Micros } from '@cw/core/time';
import { randomUUID } from 'node:crypto';
import type { Sql } from '../database/sql';
import { checkpointsInsert, checkpointsParameter, type Checkpoint } from '../checkpoints/checkpoints';

/** The right to write the history of the couplings on some partitions, until another analysis claims one of them. */
export interface Claim {
  owner: string;
  topic: string;
  partitions: number[];
}

export class ClaimLost extends Error {
  constructor() {
    super('Another analysis process has taken over these couplings.');
  }
}

export interface StatusUpdate {
  couplingId: string;
  /** Null stands for this commit's journal entry. */
  journalId: number | null;
  readings: number;
  latest: number[];
  gaps: string[];
  heardAt: Micros | null;
  silentAt: Micros | null;
}

export interface Commit {
  at: Micros;
  parts: { key: number; readings: Readings }[];
  statuses: StatusUpdate[];
  checkpoints: Checkpoint[];
  /** By partition: the offset to go on from. */
  offsets: Map<number, string>;
}

/** Shuts out whoever had these partitions. Also returns the offsets that were stored with their last readings. */
export async function claimPartitions(
  sql: Sql,
  topic: string,
  partitions: number[],
): Promise<{ claim: Claim; offsets: Map<number, string | null> }> {
  const owner = randomUUID();
  const rows = await sql.query<{ partition: number; nextOffset: string | null }>(
    `INSERT INTO partitions (topic, partition, owner) SELECT $1, unnest($2::int[]), $3
     ON CONFLICT (topic, partition) DO UPDATE SET owner = $3 RETURNING partition, "nextOffset"`,
    [topic, partitions.toSorted((a, b) => a - b), owner],
  );
  return { claim: { owner, topic, partitions }, offsets: new Map(rows.map((row) => [row.partition, row.nextOffset])) };
}

const MINE = `SELECT count(*) = $3 AS held FROM (
  SELECT FROM partitions WHERE topic = $1 AND owner = $2 ORDER BY partition FOR NO KEY UPDATE) locked`;

/** Keeps the claim until the transaction ends, for work that must come before `writeCommit`. */
export async function holdClaim(sql: Sql, { topic, owner, partitions }: Claim): Promise<void> {
  const [{ held }] = await sql.query<{ held: boolean }>(MINE, [topic, owner, partitions.length]);
  if (!held) throw new ClaimLost();
}

const READINGS = `
  mine AS (${MINE}),
  moved AS (
    UPDATE partitions p SET "nextOffset" = n.next FROM mine, unnest($4::int[], $5::bigint[]) n (partition, next)
    WHERE held AND p.topic = $1 AND p.partition = n.partition),
  entry AS (
    INSERT INTO journal (at, couplings, offsets, data)
    SELECT $6, $7::int[], $8::int[], $9 FROM mine WHERE held AND cardinality($7::int[]) > 0 RETURNING id),
  kept AS (${checkpointsInsert('$10', '(SELECT held FROM mine)')})`;

const STATUSES = `
  status AS (
    UPDATE statuses s SET "journalId" = coalesce(n."journalId", (SELECT id FROM entry)), readings = n.readings,
      latest = n.latest, gaps = n.gaps, "heardAt" = n."heardAt", "silentAt" = n."silentAt", "staleSince" = NULL, "nudgedAt" = 0
    FROM mine, json_to_recordset($11) n (
      "couplingId" text, "journalId" float8, readings float8, latest float8[], gaps text[], "heardAt" float8, "silentAt" float8)
    WHERE held AND s."couplingId" = n."couplingId")`;

const OUTCOME = 'SELECT held, (SELECT id::float8 FROM entry) AS "journalId" FROM mine';

/**
 * Stores readings, statuses, checkpoints and offsets in one statement, so that a batch without findings costs one round trip.
 * Writes nothing unless the claim holds. Returns the journal entry's id, if there were readings.
 */
export async function writeCommit(
  sql: Sql,
  claim: Claim,
  { at, parts, statuses, checkpoints, offsets }: Commit,
): Promise<number | null> {
  const writer = new ByteWriter(parts.reduce((bytes, { readings }) => bytes + 32 + 4 * readings.times.length, 0));
  const keys: number[] = [];
  const ends = [0];
  for (const { key, readings } of parts) {
    for (const piece of pieces(readings, MAX_PACKED_ROWS)) {
      writeReadings(writer, piece);
      keys.push(key);
      ends.push(writer.length);
    }
  }
  const values = [
    ...[claim.topic, claim.owner, claim.partitions.length, [...offsets.keys()], [...offsets.values()]],
    ...[at, `{${keys.join()}}`, `{${ends.join()}}`, writer.bytes(), checkpointsParameter(checkpoints)],
  ];
  const [{ held, journalId }] = await (statuses.length > 0
    ? sql.query<Outcome>(`WITH ${READINGS}, ${STATUSES} ${OUTCOME}`, [...values, JSON.stringify(statuses)])
    : sql.query<Outcome>(`WITH ${READINGS} ${OUTCOME}`, values, 'commit-readings'));
  if (!held) throw new ClaimLost();
  return journalId;
}

interface Outcome {
  held: boolean;
  journalId: number | null;
}
