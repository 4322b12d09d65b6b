import { standing } from '@cw/core/engine/evaluate';
import { appearance } from '@cw/core/findings/findings';
import { alertExtent, reconcile } from '@cw/core/findings/reconcile';
import type { Micros } from '@cw/core/time';
import { setImmediate as yieldToOthers } from 'node:timers/promises';
import type { CouplingFacts } from '../couplings/coupling-facts';
import type { Sql } from '../database/sql';
import { alertsIn } from '../findings/findings';
import { END } from '../readings/reading-store';
import { replay } from './replay';

/** How many alerts would be raised, withdrawn and changed if this time were judged by today's rules. */
export async function previewRejudging(
  sql: Sql,
  facts: CouplingFacts,
  from: Micros,
  to: Micros | null,
): Promise<{ raised: number; withdrawn: number; changed: number }> {
  const { id: couplingId, timeline } = facts;
  const plan = { facts, without: timeline, requests: [{ id: '', from, to, change: null }], end: END };
  const { after, state, findings, recount } = await replay(sql, plan, yieldToOthers);
  const until = recount === undefined ? null : state.at;
  const stored = (await alertsIn(sql, [{ couplingId, after, until }])).get(couplingId) ?? [];
  const all = until === null ? [...findings, ...standing(timeline, state)] : findings;
  const { found, disproved } = reconcile(all, stored, alertExtent);
  const continued = found.filter((pair) => pair.stored && !pair.stored.withdrawn);
  // Alerts that live readings have raised meanwhile are none of its doing.
  return {
    raised: found.length - continued.length,
    withdrawn: disproved.filter(({ openedAt }) => openedAt <= state.at).length,
    changed: continued.filter((pair) => appearance(pair.finding) !== appearance(pair.stored!)).length,
  };
}
