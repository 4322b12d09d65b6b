import { needsUpgrade, upgraded } from '@cw/core/upgrade/rules-in-use';
import type { Log } from '@cw/runtime/log';
import { keepTrying } from '@cw/runtime/retry';
import { loadCouplingFacts, loadWithAndWithout } from '@cw/store/couplings/coupling-facts';
import { isPassing } from '@cw/store/database/failures';
import type { Sql } from '@cw/store/database/sql';
import { readReplays } from '@cw/store/inbox/inbox';
import { END } from '@cw/store/readings/reading-store';
import { replay } from '@cw/store/replay/replay';
import { setImmediate as yieldToOthers } from 'node:timers/promises';
import type { CouplingRuntime } from './coupling-runtime';
import { SetAside } from './set-aside';
import type { Item } from './work';

/** More than one, so that a long replay does not hold up the short ones. */
const AT_ONCE = 4;
/** After a failure, the next try waits this long, or this many times as long as the failure took. */
const PAUSE_MS = 3000;
const PAUSE_FACTOR = 10;

/** Runs the replays that commits ask for: a few at a time, and never two of one coupling. */
export class Replayer {
  private readonly waiting = new Map<string, CouplingRuntime | SetAside>();
  private readonly running = new Set<string>();
  private readonly pausedUntil = new Map<string, number>();

  constructor(
    private readonly sql: Sql,
    private readonly context: { log: Log; signal: AbortSignal },
    private readonly commits: { add(item: Item): Promise<void>; idle(): Promise<void> },
  ) {}

  /** For a coupling in memory, what its inbox asks for. For one that is set aside, all that it has missed. */
  want(coupling: CouplingRuntime | SetAside): void {
    const { id } = coupling.facts;
    if (performance.now() < (this.pausedUntil.get(pauseKey(coupling)) ?? 0)) return;
    this.pausedUntil.delete(pauseKey(coupling));
    if (coupling instanceof SetAside && this.running.has(id)) return;
    this.waiting.set(id, coupling);
    this.startNext();
  }

  /** Keeps the next replay of this kind from starting at once. */
  pause(coupling: CouplingRuntime | SetAside, tookMs: number): void {
    const { id } = coupling.facts;
    this.pausedUntil.set(pauseKey(coupling), performance.now() + Math.max(PAUSE_MS, PAUSE_FACTOR * tookMs));
    if (this.waiting.get(id) === coupling) this.waiting.delete(id);
  }

  private startNext(): void {
    for (const [id, coupling] of this.waiting) {
      if (this.running.size >= AT_ONCE || this.context.signal.aborted) return;
      if (this.running.has(id)) continue;
      this.waiting.delete(id);
      this.running.add(id);
      // A replay that is given up stays in the inbox, for whoever analyses the coupling next.
      void this.run(coupling)
        .catch(() => {})
        .finally(() => {
          this.running.delete(id);
          this.startNext();
        });
    }
  }

  private async run(coupling: CouplingRuntime | SetAside): Promise<void> {
    const item = await keepTrying('replay readings', this.context, async (): Promise<Item | undefined> => {
      const startedAt = performance.now();
      try {
        const replayed = await (coupling instanceof SetAside ? this.catchUp(coupling) : this.replayInbox(coupling));
        return replayed && { replayed: { ...replayed, of: coupling, tookMs: performance.now() - startedAt } };
      } catch (error) {
        if (isPassing(error) || this.context.signal.aborted) throw error;
        this.pause(coupling, performance.now() - startedAt);
        return { replayFailed: { of: coupling, error } };
      }
    });
    if (item) await this.commits.add(item);
  }

  private async replayInbox(runtime: CouplingRuntime): Promise<Outcome | undefined> {
    const { id } = runtime.facts;
    // In this order, the timeline has every change that the inbox speaks of.
    const requests = await readReplays(this.sql, id);
    if (requests.length === 0) return undefined;
    const end = runtime.committedStart;
    const timelines = await loadWithAndWithout(
      this.sql,
      id,
      requests.flatMap(({ change }) => change ?? []),
    );
    return replay(this.sql, { ...timelines, requests, end }, () => this.giveWay());
  }

  private async catchUp(setAside: SetAside): Promise<Outcome> {
    const { id, after } = setAside.facts;
    setAside.startCatchingUp();
    await this.commits.idle();
    const [facts] = await loadCouplingFacts(this.sql, [id]);
    const upgrade = needsUpgrade(facts.rules) ? upgraded(facts.rules, after) : undefined;
    if (upgrade) [facts.rules, facts.timeline.ruleStarts] = [upgrade, upgrade.ruleStarts];
    const requests = [{ id: '', from: after + 1, to: null, change: {} }];
    const plan = { facts, without: facts.timeline, requests, end: END };
    return { ...(await replay(this.sql, plan, () => this.giveWay())), done: [], upgrade };
  }

  /** A commit with an alert takes a dozen statements, and a replay must not come between each two. */
  private async giveWay(): Promise<void> {
    await yieldToOthers();
    await this.commits.idle();
    this.context.signal.throwIfAborted();
  }
}

type Outcome = Omit<NonNullable<Item['replayed']>, 'of' | 'tookMs'>;

function pauseKey(coupling: CouplingRuntime | SetAside): string {
  return `${coupling instanceof SetAside ? 'catch up' : 'inbox'}/${coupling.facts.id}`;
}
