import { advance } from '@cw/core/engine/evaluate';
import { copyState, sameFuture, type State } from '@cw/core/engine/state';
import { CHECKPOINT_READINGS } from '@cw/core/engine/tail';
import type { Timeline } from '@cw/core/engine/timeline';
import { between, merge, pieces, type Readings } from '@cw/core/readings/readings';
import type { Micros } from '@cw/core/time';
import { checkpointsBetween } from '../checkpoints/checkpoints';
import type { CouplingFacts } from '../couplings/coupling-facts';
import type { Sql } from '../database/sql';
import type { ReplayRequest } from '../inbox/inbox';
import { scanReadings } from '../readings/reading-store';
import { Past, type Folded } from './past';
import { startingPoint } from './starting-point';

export interface ReplayPlan {
  facts: CouplingFacts;
  /** The timeline without the changes that the requests are about. */
  without: Timeline;
  /** Earliest first; not empty. */
  requests: ReplayRequest[];
  /** Where the replay ends at the latest. */
  end: Micros;
}

/** The history of the stretch from `after` to `state.at`, worked out anew and not yet stored. */
export interface Replay extends Folded {
  after: Micros;
  checkpoints: State[];
  /** Set if it ended early, at a checkpoint that it confirmed: by how much the number of readings changed. */
  recount?: number;
  /** The requests that it has dealt with. */
  done: ReplayRequest[];
}

/**
 * Replays stored readings from the checkpoint before the earliest request, and writes nothing. It ends at the first
 * checkpoint that the changes leave as it was. `giveWay` is awaited between stretches, and ends it by rejecting.
 */
export async function replay(sql: Sql, plan: ReplayPlan, giveWay: () => Promise<void>): Promise<Replay> {
  const { facts, requests } = plan;
  const upgradedAt = facts.rules?.upgradedAt ?? 0;
  const start = await startingPoint(sql, facts, requests[0].from);
  const result: Replay = { after: start.at, state: copyState(start), findings: [], checkpoints: [], done: requests };
  const held = merge(requests.flatMap(({ readings }) => readings ?? []));
  let past = start.at < upgradedAt ? new Past(sql, facts, plan.without, requests, start) : undefined;
  let sinceCheckpoint = 0;
  let taken = 0;
  let changedUntil = -Infinity;

  for await (const { readings, after, until, old } of stretches(sql, plan, start.at, giveWay)) {
    for (const piece of pieces(merge([readings, between(held, after, until)]), CHECKPOINT_READINGS / 4)) {
      if (sinceCheckpoint >= 2 * CHECKPOINT_READINGS) await keepCheckpoint();
      advance(facts.timeline, result.state, piece, result.findings);
      sinceCheckpoint += piece.times.length;
    }
    past?.advance(readings);
    if (past && until === upgradedAt) {
      Object.assign(result, await past.endAt(upgradedAt, result, old));
      past = undefined;
      await keepCheckpoint();
    }
    if (!old) continue;
    await keepCheckpoint();
    for (; taken < requests.length && requests[taken].from <= until; taken++)
      changedUntil = Math.max(changedUntil, requests[taken].to ?? Infinity);
    if (taken === 0 || changedUntil > until || result.state.at !== until) continue;
    const findings = past ? await past.settle(result) : sameFuture(old, result.state) && result.findings;
    if (findings)
      return { ...result, findings, recount: result.state.readings - old.readings, done: requests.slice(0, taken) };
  }
  if (sinceCheckpoint >= CHECKPOINT_READINGS) await keepCheckpoint();
  return result;

  async function keepCheckpoint(): Promise<void> {
    const { state, checkpoints } = result;
    if (state.at === checkpoints.at(-1)?.at) checkpoints.pop();
    if (state.at > start.at) checkpoints.push(copyState(state));
    sinceCheckpoint = 0;
    await giveWay();
  }
}

/** The stored readings, cut at each sound checkpoint, which is `old`, and at the upgrade. */
async function* stretches(
  sql: Sql,
  { facts: { key, rules }, end }: ReplayPlan,
  after: Micros,
  giveWay: () => Promise<void>,
): AsyncGenerator<{ readings: Readings; after: Micros; until: Micros; old?: State }> {
  const upgradedAt = rules?.upgradedAt ?? 0;
  for await (const block of scanReadings(sql, key, after, end, giveWay)) {
    const states = new Map((await checkpointsBetween(sql, key, after, block.until)).map((state) => [state.at, state]));
    const cuts = [...states.keys(), Math.min(upgradedAt, block.until), block.until].sort((a, b) => a - b);
    for (const until of cuts) {
      if (until <= after) continue;
      yield { readings: between(block.readings, after, until), after, until, old: states.get(until) };
      after = until;
    }
  }
}
