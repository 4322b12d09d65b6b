import { CHECKPOINT_FORMAT, fromCheckpoint, toCheckpoint } from '@cw/core/checkpoints/format';
import { initialState, type State } from '@cw/core/engine/state';
import { UnreadableData } from '@cw/core/readings/bytes';
import { RULES } from '@cw/core/rules/index';
import type { Micros } from '@cw/core/time';
import type { CouplingFacts } from '../couplings/coupling-facts';
import type { Sql } from '../database/sql';

interface Row {
  at: Micros;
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

/** Undefined if it is damaged. */
function stateOf({ at, version, state, readings }: Row): State | undefined {
  try {
    const read = fromCheckpoint(version, state, readings, RULES);
    return read.at === at ? read : undefined;
  } catch (error) {
    if (error instanceof UnreadableData) return undefined;
    throw error;
  }
}

function rowsBefore(sql: Sql, keys: number[], time: Micros): Promise<(Row & { key: number })[]> {
  return sql.query(
    `SELECT key, at, version, state, readings + ${correction('key', 'c.at')} AS readings FROM unnest($1::int[]) key, LATERAL (
       SELECT at, version, readings, state FROM checkpoints WHERE coupling = key AND at < $2 ORDER BY at DESC LIMIT 1) c`,
    [keys, time],
  );
}

/** By key, the state that each coupling goes on from. Throws if one has to be rebuilt first. */
export async function lastCheckpoints(sql: Sql, couplings: CouplingFacts[]): Promise<Map<number, State>> {
  if (couplings.length === 0) return new Map();
  const keys = couplings.map(({ key }) => key);
  const rows = new Map((await rowsBefore(sql, keys, Infinity)).map((row) => [row.key, row]));
  return new Map(
    couplings.map(({ key, frozenUntil, rules }) => {
      const row = rows.get(key);
      const state = row ? stateOf(row) : initialState();
      if (state && state.at >= Math.max(frozenUntil, rules?.upgradedAt ?? 0)) return [key, state];
      throw new UnreadableData('Its last checkpoint is damaged or missing, and has to be rebuilt from the readings.');
    }),
  );
}

/** The last checkpoint from before `time`. A damaged one has no state. */
export async function checkpointBefore(
  sql: Sql,
  key: number,
  time: Micros,
): Promise<{ at: Micros; readings: number; state?: State } | undefined> {
  const [row] = await rowsBefore(sql, [key], time);
  return row && { at: row.at, readings: row.readings, state: stateOf(row) };
}

/** Without the damaged ones. */
export async function checkpointsBetween(sql: Sql, key: number, after: Micros, until: Micros): Promise<State[]> {
  const rows = await sql.query<Row>(
    `SELECT at, version, state, readings + ${correction('$1', 'c.at')} AS readings FROM checkpoints c
     WHERE coupling = $1 AND at > $2 AND at <= $3 ORDER BY at`,
    [key, after, until],
  );
  return rows.flatMap((row) => stateOf(row) ?? []);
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
  // One statement cannot write a row twice.
  const distinct = new Map(checkpoints.map((checkpoint) => [`${checkpoint.key}@${checkpoint.state.at}`, checkpoint]));
  return JSON.stringify(
    [...distinct.values()].map(({ key, state }) => ({
      key,
      at: state.at,
      readings: state.readings,
      state: toCheckpoint(state, RULES),
    })),
  );
}
