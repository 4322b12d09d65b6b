import type { Principal } from '@cw/core/access/roles';
import { merge } from '@cw/core/readings/readings';
import { Feed, filterOf } from '@cw/core/sources/feed';
import { matches } from '@cw/core/sources/filters';
import { isChatter } from '@cw/core/sources/formats/index';
import { mappingsOf } from '@cw/core/sources/source';
import { now } from '@cw/runtime/clock';
import { audit } from '@cw/store/audit/write-audit';
import { CouplingStore } from '@cw/store/couplings/coupling-store';
import { Database } from '@cw/store/database/database';
import { groupBy } from '@cw/store/database/sql';
import { DeadLetterStore, type DeadLetter, type DeadLetterFilter } from '@cw/store/dead-letters/dead-letters';
import { commandsDone, addToInbox } from '@cw/store/inbox/inbox';
import { sourceOf, SourceStore } from '@cw/store/sources/sources';
import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { attempt, isForSources, type Attempt } from './attempts';

export const redeliverySchema = z.object({
  replayed: z.number().describe('Letters that were used whole, and have left the list.'),
  remaining: z.number().describe('Letters that still cannot be used, or only in part.'),
});
export type Redelivery = z.infer<typeof redeliverySchema>;

const PAGE = 500;

/** Judges dead letters again, as of the time when they arrived: a wrong clock does not become right by waiting. */
@Injectable()
export class RedeliveryService {
  constructor(
    private readonly database: Database,
    private readonly letters: DeadLetterStore,
    private readonly couplings: CouplingStore,
    private readonly sources: SourceStore,
  ) {}

  async replay(caller: Principal, filter: Omit<DeadLetterFilter, 'limit'>): Promise<Redelivery> {
    const result: Redelivery = { replayed: 0, remaining: 0 };
    let keepingUp = true;
    for (let { cursor } = filter, more = true; more;) {
      const page = await this.letters.list({ ...filter, cursor, limit: PAGE });
      const feeds = await this.feedsFor(page.items);
      const mapped = feeds.flatMap(({ source }) => mappingsOf(source).map(([, { coupling }]) => coupling));
      const named = page.items.flatMap(({ couplingId }) => couplingId ?? []);
      const sites = await this.couplings.sitesOf([...new Set([...named, ...mapped])]);
      const attempts = page.items.map((letter) => attempt(letter, feeds, sites));
      const commands = await this.store(caller, attempts);
      keepingUp &&= await commandsDone(this.database, commands);
      for (const { refusal } of attempts) result[refusal ? 'remaining' : 'replayed']++;
      cursor = page.nextCursor ?? undefined;
      more = cursor !== undefined;
    }
    return result;
  }

  private async feedsFor(letters: DeadLetter[]): Promise<Feed[]> {
    const topics = [...new Set(letters.filter(isForSources).map(({ topic }) => topic))];
    if (topics.length === 0) return [];
    const concerned = (await this.sources.heads()).filter((head) =>
      topics.some((topic) => matches(filterOf(head), topic) || isChatter(head.format, topic)),
    );
    return (await this.sources.load(concerned.map(({ id }) => id))).map((row) => new Feed(row.id, sourceOf(row)));
  }

  private store(caller: Principal, attempts: Attempt[]): Promise<string[]> {
    const usable = attempts.flatMap(({ readings }) => readings).filter(([, { times }]) => times.length > 0);
    const commands = [...groupBy(usable, ([couplingId]) => couplingId)].map(([couplingId, parts]) => ({
      couplingId,
      readings: merge(parts.map(([, readings]) => readings)),
    }));
    const used = (some: Attempt[]): string[] => some.flatMap(({ letter, refusal }) => (refusal ? [] : [letter.id]));
    const records = [...groupBy(attempts, ({ letter }) => letter.site ?? undefined)].map(([site, own]) => ({
      ...{ action: 'dead-letters.replayed', target: own.length === 1 ? own[0].letter.id : 'dead-letters', site },
      details: { replayed: used(own).length, remaining: own.length - used(own).length },
    }));
    return this.database.change(async (transaction) => {
      await this.letters.remove(transaction, used(attempts));
      for (const { letter, refusal } of attempts)
        if (refusal && refusal.reason !== letter.reason) await this.letters.restate(transaction, letter.id, refusal);
      await audit(transaction, caller, now(), ...records);
      return addToInbox(transaction, commands, now());
    });
  }
}
