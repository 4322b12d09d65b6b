import { initialState, type State } from '@cw/core/engine/state';
import type { Micros } from '@cw/core/time';
import { resume } from '@cw/core/upgrade/resume';
import { checkpointBefore } from '../checkpoints/checkpoints';
import type { CouplingFacts } from '../couplings/coupling-facts';
import type { Sql } from '../database/sql';
import { alertsOpenAt } from '../findings/findings';

/** The last sound state from before `time`, but none from within the time that retention has closed. */
export async function startingPoint(sql: Sql, facts: CouplingFacts, time: Micros): Promise<State> {
  const { id, key, frozenUntil, timeline } = facts;
  for (let before = Math.max(time, frozenUntil + 1); ;) {
    const checkpoint = await checkpointBefore(sql, key, before);
    if (checkpoint?.state) return checkpoint.state;
    if (frozenUntil === 0 && !checkpoint) return initialState();
    before = checkpoint?.at ?? 0;
    if (before > frozenUntil) continue;
    // The readings that led to it are gone. Its alerts and its count are not.
    const state = { ...initialState(), at: frozenUntil, readings: checkpoint?.readings ?? 0 };
    const open = await alertsOpenAt(sql, [{ couplingId: id, at: frozenUntil }]);
    return resume(timeline.rules, state, open.get(id) ?? []);
  }
}
