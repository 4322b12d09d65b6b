import { evaluate } from '@cw/core/engine/evaluate';
import type { Finding } from '@cw/core/findings/findings';
import { sameFuture, type State } from '@cw/core/engine/state';
import { CHECKPOINT_READINGS } from '@cw/core/engine/tail';
import { between, pieces } from '@cw/core/readings/readings';
import type { Micros } from '@cw/core/time';
import type { Sql } from '@cw/store/database/sql';
import { checkpointsBefore, checkpointsBetween } from '@cw/store/checkpoints/checkpoints';
import { loadCouplingFacts } from '@cw/store/couplings/coupling-facts';
import { readReplays } from '@cw/store/inbox/inbox';
import { scanReadings } from '@cw/store/readings/reading-store';
import type { CouplingRuntime } from './coupling-runtime';

/** The history of the stretch from `after` to `state.at`, worked out anew and not yet stored. */
export interface Replayed {
  runtime: CouplingRuntime;
  after: Micros;
  state: State;
  findings: Finding[];
  checkpoints: State[];
  /** Set if the replay ended early, at a checkpoint that it confirmed: by how much the number of readings changed. */
  recount?: number;
  /** The inbox entries that it has dealt with. */
  inboxIds: string[];
}

/**
 * Replays stored readings from the checkpoint before the earliest change in the coupling's inbox. It runs beside the
 * commits and writes nothing. It ends at the first checkpoint that the changes leave as it was, or else at the tail.
 * `giveWay` is awaited between stretches, and ends the replay by rejecting.
 */
export async function replay(
  sql: Sql,
  runtime: CouplingRuntime,
  giveWay: () => Promise<void>,
): Promise<Replayed | undefined> {
  const { id, key } = runtime.facts;
  const rows = await readReplays(sql, id);
  if (rows.length === 0) return undefined;
  const end = runtime.committedStart;
  const [{ timeline, frozenUntil }] = await loadCouplingFacts(sql, [id]);
  const start = (await checkpointsBefore(sql, [key], Math.max(rows[0].replayFrom, frozenUntil + 1))).get(key)!;
  const result: Replayed = {
    runtime,
    after: start.at,
    state: start,
    findings: [],
    checkpoints: [],
    inboxIds: [],
  };

  let position = start.at;
  let sinceCheckpoint = 0;
  let taken = 0;
  let changedUntil = -Infinity;
  for await (const block of scanReadings(sql, key, start.at, end, giveWay)) {
    for (const old of [...(await checkpointsBetween(sql, key, position, block.until)), undefined]) {
      const until = old?.at ?? block.until;
      for (const piece of pieces(between(block.readings, position, until), CHECKPOINT_READINGS / 4)) {
        if (sinceCheckpoint >= 2 * CHECKPOINT_READINGS) await keepCheckpoint();
        const evaluation = evaluate(timeline, result.state, piece);
        result.state = evaluation.state;
        result.findings.push(...evaluation.findings);
        sinceCheckpoint += piece.times.length;
      }
      position = until;
      if (!old) continue;
      await keepCheckpoint();
      for (; taken < rows.length && rows[taken].replayFrom <= until; taken++) {
        changedUntil = Math.max(changedUntil, rows[taken].replayTo ?? Infinity);
      }
      if (taken > 0 && changedUntil <= until && sameFuture(old, result.state)) {
        const inboxIds = rows.slice(0, taken).map((row) => row.id);
        return { ...result, recount: result.state.readings - old.readings, inboxIds };
      }
    }
  }
  if (sinceCheckpoint >= CHECKPOINT_READINGS) await keepCheckpoint();
  return { ...result, inboxIds: rows.map((row) => row.id) };

  async function keepCheckpoint(): Promise<void> {
    if (result.state.at > (result.checkpoints.at(-1) ?? start).at) result.checkpoints.push(result.state);
    sinceCheckpoint = 0;
    await giveWay();
  }
}
