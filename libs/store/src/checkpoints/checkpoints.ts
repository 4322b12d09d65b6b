import { CHECKPOINT_FORMAT, fromCheckpoint, toCheckpoint } from '@cw/core/checkpoints/format';
import { initialState, type State } from '@cw/core/engine/state';
import { RULES } from '@cw/core/rules/index';
import type { Micros } from '@cw/core/time';
import type { Sql } from '../database/sql';

interface Row {
  readings: number;
  version: number;
  state: unknown;
}

/**
 * Late readings change the count in every later checkpoint. Up to this many are corrected where they stand. For more,
 * one row in `recounts` stands for the correction, so that its cost does not grow with the coupling's past.
 */
const CORRECTED_IN_PLACE = 16;

function correction(key: string, at: string): string {
  return `(SELECT coalesce(sum(change), 0) FROM recounts r WHERE r.coupling = ${key} AND r.after < ${at})`;
}

function stateOf({ version, state, readings }: Row): State {
  return fromCheckpoint(version, state, readings, RULES);
}

/** For each coupling key, the last state from before `time`; the initial state if there is none. */
export async function checkpointsBefore(sql: Sql, keys: number[], time: Micros): Promise<Map<number, State>> {
  const rows = await sql.query<Row & { key: number }>(
    `SELECT key, version, state, readings + ${correction('key', 'c.at')} AS readings FROM unnest($1::int[]) key, LATERAL (
       SELECT at, version, readings, state FROM checkpoints WHERE coupling = key AND at < $2
       ORDER BY at DESC LIMIT 1) c`,
    [keys, time],
  );
  const found = new Map(rows.map((row) => [row.key, stateOf(row)]));
  return new Map(keys.map((key) => [key, found.get(key) ?? initialState()]));
}

export async function checkpointsBetween(sql: Sql, key: number, after: Micros, until: Micros): Promise<State[]> {
  const rows = await sql.query<Row>(
    `SELECT version, state, readings + ${correction('$1', 'c.at')} AS readings FROM checkpoints c
     WHERE coupling = $1 AND at > $2 AND at <= $3 ORDER BY at`,
    [key, after, until],
  );
  return rows.map(stateOf);
}

/** Drops the checkpoints that a replay of (after, until] has outdated, and corrects the count in the later ones. */
export async function outdateCheckpoints(
  sql: Sql,
  key: number,
  { after, until, recount }: { after: Micros; until: Micros; recount: number },
): Promise<void> {
  await sql.query(
    `WITH dropped AS (DELETE FROM checkpoints WHERE coupling = $1 AND at > $2 AND at <= $3),
     later AS (
       SELECT count(*) > ${CORRECTED_IN_PLACE} AS many FROM (
         SELECT FROM checkpoints WHERE coupling = $1 AND at > $3 LIMIT ${CORRECTED_IN_PLACE + 1}) first),
     corrected AS (
       UPDATE checkpoints SET readings = readings + $4
       WHERE coupling = $1 AND at > $3 AND $4::float8 <> 0 AND NOT (SELECT many FROM later))
     INSERT INTO recounts SELECT $1, $3, $4 FROM later WHERE many AND $4 <> 0
     ON CONFLICT (coupling, after) DO UPDATE SET change = recounts.change + excluded.change`,
    [key, after, until, recount],
  );
}

export interface Checkpoint {
  key: number;
  state: State;
}

/** The statement that stores the checkpoints in a parameter, where the condition holds. */
export function checkpointsInsert(parameter: string, condition: string): string {
  return `INSERT INTO checkpoints (coupling, at, version, readings, state)
     SELECT key, at, ${CHECKPOINT_FORMAT}, readings - ${correction('key', 'n.at')}, state
     FROM json_to_recordset(${parameter}) n (key int, at float8, readings float8, state json) WHERE ${condition}
     ON CONFLICT (coupling, at) DO UPDATE SET version = excluded.version, readings = excluded.readings, state = excluded.state`;
}

export function checkpointsParameter(checkpoints: Checkpoint[]): string {
  return JSON.stringify(
    checkpoints.map(({ key, state }) => ({
      key,
      at: state.at,
      readings: state.readings,
      state: toCheckpoint(state, RULES),
    })),
  );
}
