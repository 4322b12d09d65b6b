import { refusalOf, type Notice } from '../payload/notice';
import type { Micros } from '../time';
import type { Feed } from './feed';
import type { Outcome } from './interpret';

/** A source's topic may carry the odd message that is not for us. */
const STRAYS = 2;
/** A source may have thousands of couplings, so a flood of unreadable messages is passed on only this often. */
const [AT_ONCE, THEN_EVERY] = [6, 1_000_000];

/** Works out what each coupling's analysis must know of a source's message, besides its readings. */
export class SourceNotices {
  private readonly unreadable = new WeakMap<Feed, { count: number; strays: number; toldAt: Micros }>();

  /** By coupling. Some of them may not be on the source's site. */
  of({ values, faults, refused }: Outcome, feeds: readonly Feed[], at: Micros): Map<string, Notice> {
    const notices = new Map<string, Notice>();
    for (const { couplingId, signal, value } of values)
      if (Number.isNaN(value))
        notices.set(couplingId, { nulls: (notices.get(couplingId)?.nulls ?? 0) | (1 << signal) });

    const used = refused && new Set(values.flatMap(({ couplingId, value }) => (Number.isNaN(value) ? [] : couplingId)));
    for (const [couplingId, { misdated, ...fault }] of refused ?? []) {
      if (misdated.length > 0 || !used!.has(couplingId))
        notices.set(couplingId, { ...notices.get(couplingId), refusal: refusalOf(fault, misdated) });
    }

    const whole = values.length === 0 && !refused ? faults[0] : undefined;
    for (const feed of feeds) {
      if (values.length > 0) this.readable(feed);
      else if (whole && whole.reason !== 'unknown-alias' && this.isToBeTold(feed, at)) {
        const refusal = refusalOf({ ...whole, message: `The source ${feed.id}: ${whole.message}` });
        for (const targets of feed.targets.values())
          for (const { couplingId } of targets) notices.set(couplingId, { refusal });
      }
    }
    return notices;
  }

  private readable(feed: Feed): void {
    if (this.unreadable.get(feed)?.count !== 0) this.unreadable.set(feed, { count: 0, strays: STRAYS, toldAt: 0 });
  }

  private isToBeTold(feed: Feed, at: Micros): boolean {
    const run = this.unreadable.get(feed) ?? { count: 0, strays: 0, toldAt: 0 };
    this.unreadable.set(feed, run);
    if (++run.count <= run.strays || (run.count > AT_ONCE && at - run.toldAt < THEN_EVERY)) return false;
    run.toldAt = at;
    return true;
  }
}
