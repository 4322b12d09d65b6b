import { advance, moveTo } from '@cw/core/engine/evaluate';
import type { State } from '@cw/core/engine/state';
import { Tail } from '@cw/core/engine/tail';
import { lastTime, noReadings, type Readings } from '@cw/core/readings/readings';
import type { Micros } from '@cw/core/time';
import { resume } from '@cw/core/upgrade/resume';
import { needsUpgrade, upgraded, type RulesInUse } from '@cw/core/upgrade/rules-in-use';
import { lastCheckpoints } from '@cw/store/checkpoints/checkpoints';
import { loadCouplingFacts, type CouplingFacts } from '@cw/store/couplings/coupling-facts';
import type { Sql } from '@cw/store/database/sql';
import { alertsOpenAt } from '@cw/store/findings/findings';
import { readInbox, type InboxRow } from '@cw/store/inbox/inbox';
import { readingsAfter } from '@cw/store/readings/reading-store';
import { CouplingRuntime } from './coupling-runtime';
import type { Work } from './work';

/** What had to be read from the database for one coupling's work. */
export interface Loaded {
  inbox: InboxRow[];
  /** Set where the tail starts afresh: the stored readings after its state. */
  stored?: Readings;
  /** Set where today's rules take over. */
  upgrade?: RulesInUse;
}

/** Without a runtime, the coupling was set aside when it was last analysed. */
export type Started = Loaded & { runtime?: CouplingRuntime };

/**
 * Starts the couplings that are not in memory from their last checkpoint, and reads what nudges and replays need.
 * Couplings that do not exist are left out. It may be called again after it has failed.
 */
export async function load(
  sql: Sql,
  works: Work[],
  inMemory: ReadonlyMap<string, CouplingRuntime>,
  watchingSince: Micros,
): Promise<Map<string, Started>> {
  const ids = works.map(({ couplingId }) => couplingId);
  const replays = new Map(works.map(({ couplingId, replayed }) => [couplingId, replayed]));
  // In this order, the timeline has every change that the inbox speaks of.
  const inboxes = await readInbox(sql, ids);
  const couplings = await loadCouplingFacts(sql, ids);

  const cold = couplings.filter(({ id, setAside }) => !inMemory.has(id) && !replays.get(id) && !setAside);
  const states = await lastCheckpoints(sql, cold);
  for (const { id, key } of couplings) {
    const replayed = replays.get(id);
    if (replayed && replayed.recount === undefined) states.set(key, replayed.state);
  }
  const starts = [...states].map(([key, { at }]) => ({ key, after: at }));
  const stored = starts.length > 0 ? await readingsAfter(sql, starts) : new Map<number, Readings>();
  const upgrades = await takeOver(sql, cold, states, stored);

  return new Map(
    couplings.map((facts): [string, Started] => {
      const { id, key, timeline } = facts;
      const upgrade = upgrades.get(id) ?? replays.get(id)?.upgrade;
      if (upgrade) useRules(facts, upgrade);
      // Discarding damaged readings sets a coupling aside from outside.
      let runtime = facts.setAside && !replays.get(id) ? undefined : inMemory.get(id);
      if (runtime) runtime.tail.timeline = runtime.facts.timeline = timeline;
      else if (states.has(key))
        runtime = new CouplingRuntime(facts, new Tail(timeline, states.get(key)!), watchingSince);
      return [id, { runtime, inbox: inboxes.get(id) ?? [], stored: stored.get(key), upgrade }];
    }),
  );
}

/**
 * Where other rules have judged a coupling so far, today's take over after its last reading. They fold the readings
 * since the checkpoint only to fill their memories, and go on from the alerts that are stored. Changes `states` and
 * `stored` to match.
 */
async function takeOver(
  sql: Sql,
  couplings: CouplingFacts[],
  states: Map<number, State>,
  stored: Map<number, Readings>,
): Promise<Map<string, RulesInUse>> {
  const upgrades = new Map<string, RulesInUse>();
  const withPast: CouplingFacts[] = [];
  for (const facts of couplings.filter(({ rules }) => needsUpgrade(rules))) {
    const upgrade = upgraded(facts.rules, Math.max(states.get(facts.key)!.at, lastTime(stored.get(facts.key)!)));
    upgrades.set(facts.id, upgrade);
    useRules(facts, upgrade);
    if (upgrade.upgradedAt > 0) withPast.push(facts);
  }
  const open = await alertsOpenAt(
    sql,
    withPast.map(({ id, rules }) => ({ couplingId: id, at: rules!.upgradedAt })),
  );
  for (const { id, key, timeline, rules } of withPast) {
    const state = states.get(key)!;
    advance(timeline, state, stored.get(key)!, []);
    moveTo(timeline, state, rules!.upgradedAt, []);
    states.set(key, resume(timeline.rules, state, open.get(id) ?? []));
    stored.set(key, noReadings());
  }
  return upgrades;
}

function useRules(facts: CouplingFacts, rules: RulesInUse): void {
  facts.rules = rules;
  facts.timeline.ruleStarts = rules.ruleStarts;
}
