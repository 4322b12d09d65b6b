import { SECOND, type Micros } from '@cw/core/time';
import { now } from '@cw/runtime/clock';
import type { Log } from '@cw/runtime/log';
import { isPassing } from '@cw/store/database/failures';
import type { Sql } from '@cw/store/database/sql';
import { readInbox, type InboxRow } from '@cw/store/inbox/inbox';
import { loadSetAsideFacts } from '@cw/store/judging/judging';
import type { Changes } from '../recording/changes';
import type { CouplingRuntime } from './coupling-runtime';
import { load, type Loaded, type Started } from './load';
import { processCoupling } from './process-coupling';
import type { Replayer } from './replayer';
import { SetAside } from './set-aside';
import type { Work } from './work';

/** Starting a coupling reads up to a few thousand readings, so not too many start at once. */
const LOAD_AT_ONCE = 200;
const NOTHING_LOADED: Loaded = { inbox: [] };
/** A coupling that catches up at the first try, and within this time, pages nobody. */
const ALERT_AFTER = 5 * SECOND;
const LOG_EVERY = 60 * SECOND;
const LONGEST_CAUSE = 300;

/** By coupling: the error that its work met. Undefined where it was found to be set aside already. */
export type Failures = Map<Work, unknown>;

/** The couplings that one analysis has in memory: those that it judges, and those that an error has set aside. */
export class Couplings {
  private readonly runtimes = new Map<string, CouplingRuntime>();
  readonly setAside = new Map<string, SetAside>();
  private readonly loggedAt = new Map<string, Micros>();
  private readonly watchingSince = now();

  constructor(
    private readonly sql: Sql,
    private readonly log: Log,
    private readonly replayer: Replayer,
  ) {}

  /** Memory has run ahead of the database, so the coupling must start afresh. */
  forget(couplingId: string): void {
    this.runtimes.delete(couplingId);
    this.setAside.delete(couplingId);
  }

  holds(runtime: CouplingRuntime): boolean {
    return this.runtimes.get(runtime.facts.id) === runtime;
  }

  /** The couplings that are `failed` may have left some of their work in `changes`. */
  async process(works: Work[], changes: Changes): Promise<{ failed: Failures; unknown: Work[] }> {
    const failed: Failures = new Map();
    const unknown: Work[] = [];
    const needLoading: Work[] = [];
    const stayAside: Work[] = [];
    for (const work of works) {
      const runtime = this.runtimes.get(work.couplingId);
      const setAside = runtime ? undefined : this.setAside.get(work.couplingId);
      if (work.replayed?.of !== (runtime ?? setAside)) work.replayed = undefined;
      if (work.replayFailed && work.replayFailed.of === (runtime ?? setAside))
        this.report(work.replayFailed.of, work.replayFailed.error, changes);
      if (setAside && !work.replayed) stayAside.push(work);
      else if (runtime && work.nudgedAt === undefined) this.attempt(runtime, work, NOTHING_LOADED, changes, failed);
      else needLoading.push(work);
    }
    for (let start = 0; start < needLoading.length; start += LOAD_AT_ONCE) {
      const group = needLoading.slice(start, start + LOAD_AT_ONCE);
      const loaded = await this.loadApart(group, failed);
      for (const work of group) {
        const started = loaded.get(work.couplingId);
        if (started?.runtime) {
          this.runtimes.set(work.couplingId, started.runtime);
          this.attempt(started.runtime, work, started, changes, failed);
        } else if (started) failed.set(work, undefined);
        else if (!failed.has(work)) unknown.push(work);
      }
    }
    await this.storeOnly(stayAside, changes);
    return { failed, unknown };
  }

  /** Stores the readings of couplings whose work has failed. `changes` must have nothing else of theirs. */
  async putAside(failed: Failures, changes: Changes): Promise<void> {
    const works = new Map([...failed.keys()].map((work) => [work.couplingId, work]));
    for (const facts of await loadSetAsideFacts(this.sql, [...works.keys()])) {
      const work = works.get(facts.id)!;
      const error = failed.get(work);
      const setAside = this.setAside.get(facts.id) ?? new SetAside(facts, changes.at, error);
      this.runtimes.delete(facts.id);
      this.setAside.set(facts.id, setAside);
      changes.judging.push({ couplingId: facts.id, setAsideAfter: facts.after });
      if (work.replayed) {
        this.replayer.pause(work.replayed.of, work.replayed.tookMs);
        this.report(work.replayed.of, error, changes);
      } else if (error !== undefined)
        this.logError(facts.id, error, 'A coupling is set aside, and will be tried again');
    }
    await this.storeOnly([...works.values()], changes);
  }

  /** After the commit: couplings that have caught up are judged again. */
  settle(): void {
    for (const [couplingId, { facts }] of this.setAside) {
      if (!this.runtimes.has(couplingId)) continue;
      this.setAside.delete(couplingId);
      this.log[facts.alerted ? 'info' : 'debug']('A coupling that was set aside has caught up', {
        coupling: couplingId,
      });
    }
  }

  /** Those that are taking long to catch up, and of which nobody has been told. */
  overdue(time: Micros): SetAside[] {
    return [...this.setAside.values()].filter(({ facts, since }) => !facts.alerted && time - since > ALERT_AFTER);
  }

  private attempt(runtime: CouplingRuntime, work: Work, loaded: Loaded, changes: Changes, failed: Failures): void {
    try {
      processCoupling(runtime, work, loaded, changes);
    } catch (error) {
      failed.set(work, error);
    }
  }

  /** Halves a group that fails, until the couplings at fault stand alone. */
  private async loadApart(works: Work[], failed: Failures): Promise<Map<string, Started>> {
    try {
      return await load(this.sql, works, this.runtimes, this.watchingSince);
    } catch (error) {
      if (isPassing(error)) throw error;
      if (works.length === 1) failed.set(works[0], error);
    }
    if (works.length === 1) return new Map();
    const first = await this.loadApart(works.slice(0, works.length >> 1), failed);
    return new Map([...first, ...(await this.loadApart(works.slice(works.length >> 1), failed))]);
  }

  /** Until there is an alert, the inbox waits for the coupling to catch up, and so do those who wrote to it. */
  private async storeOnly(works: Work[], changes: Changes): Promise<void> {
    const all = works.map((work) => ({ work, setAside: this.setAside.get(work.couplingId)! }));
    const due = all.filter(({ work, setAside }) => work.nudgedAt !== undefined && setAside.facts.alerted);
    const ids = due.map(({ work }) => work.couplingId);
    const inboxes = ids.length > 0 ? await readInbox(this.sql, ids) : new Map<string, InboxRow[]>();
    for (const { work, setAside } of all) setAside.store(work, inboxes.get(work.couplingId) ?? [], changes);
  }

  /** A replay has failed: that of a coupling that is set aside, or that of a change to the past. */
  private report(of: CouplingRuntime | SetAside, error: unknown, changes: Changes): void {
    const couplingId = of.facts.id;
    if (of instanceof SetAside) [of.facts.alerted, of.error] = [true, error];
    else of.facts.replayFailed = true;
    const subject = of instanceof SetAside ? '' : 'past';
    const text = error === undefined ? 'it is catching up' : error instanceof Error ? error.message : String(error);
    const cause = text
      .replace(/\p{Cc}+/gu, ' ')
      .slice(0, LONGEST_CAUSE)
      .replace(/\p{Cs}|\.$/gu, '');
    const alert = { kind: 'not-judged', subject, severity: 'critical', raisedAt: changes.at } as const;
    changes.monitoring.push({ couplingId, ...alert, detail: { cause } });
    if (error !== undefined) this.logError(couplingId, error, 'A coupling cannot be judged, and will be tried again');
  }

  private logError(couplingId: string, error: unknown, message: string): void {
    const time = now();
    if (time - (this.loggedAt.get(couplingId) ?? 0) < LOG_EVERY) return;
    this.loggedAt.set(couplingId, time);
    this.log.error(error, message, { coupling: couplingId });
  }
}
