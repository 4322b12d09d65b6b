import type { Principal } from '@cw/core/access/roles';
import { InvalidInput } from '@cw/core/invalid-input';
import { toIso, type Micros } from '@cw/core/time';
import { needsUpgrade, startingBy } from '@cw/core/upgrade/rules-in-use';
import { now } from '@cw/runtime/clock';
import { audit } from '@cw/store/audit/write-audit';
import { loadCouplingFacts, type CouplingFacts } from '@cw/store/couplings/coupling-facts';
import type { StoredCoupling } from '@cw/store/couplings/coupling-store';
import { Database } from '@cw/store/database/database';
import { sqlOf } from '@cw/store/database/sql';
import { isoOrNull } from '@cw/store/findings/views';
import { addToInbox, commandsDone } from '@cw/store/inbox/inbox';
import { saveJudging } from '@cw/store/judging/judging';
import { previewRejudging } from '@cw/store/replay/preview';
import { Injectable } from '@nestjs/common';
import { Problem } from '../http/problems';
import type { Rejudged, RejudgeRequest } from './rejudge.schemas';

/** Each one may read a coupling's whole history. */
const AT_ONCE = 2;

@Injectable()
export class RejudgeService {
  private running = 0;

  constructor(private readonly database: Database) {}

  async rejudge(caller: Principal, { id, site }: StoredCoupling, request: RejudgeRequest): Promise<Rejudged> {
    const [from, to, dryRun] = [request.from ?? 0, request.to ?? undefined, request.dryRun ?? false];
    if (to !== undefined && to < from) throw new InvalidInput('to', 'to is before from. Swap them.');
    const facts = await this.upgradedFacts(id);
    const rules = { ...facts.rules!, ruleStarts: startingBy(facts.rules!.ruleStarts, from) };
    const counts = await this.preview(
      { ...facts, timeline: { ...facts.timeline, ruleStarts: rules.ruleStarts } },
      from,
      to,
    );
    const answer = { ...counts, dryRun, closedUntil: isoOrNull(facts.frozenUntil || null) };
    if (dryRun) return { ...answer, pending: false };

    const commands = await this.database.change(async (transaction) => {
      const details = { from: toIso(from), to: isoOrNull(to ?? null), ...counts };
      await audit(transaction, caller, now(), {
        action: 'coupling.rejudged',
        target: id,
        couplingId: id,
        site,
        details,
      });
      await saveJudging(sqlOf(transaction), [{ couplingId: id, rules }]);
      return addToInbox(transaction, [{ couplingId: id, replay: { from, to, change: null } }], now());
    });
    return { ...answer, pending: !(await commandsDone(this.database, commands)) };
  }

  private async preview(facts: CouplingFacts, from: Micros, to?: Micros): ReturnType<typeof previewRejudging> {
    if (this.running >= AT_ONCE)
      throw new Problem(429, `${AT_ONCE} couplings are being judged again. Try again shortly.`);
    this.running++;
    try {
      return await previewRejudging(this.database, facts, from, to ?? null);
    } finally {
      this.running--;
    }
  }

  /** Today's rules take over when analysis first looks at a coupling, which it may not have done since the upgrade. */
  private async upgradedFacts(couplingId: string): Promise<CouplingFacts> {
    let [facts] = await loadCouplingFacts(this.database, [couplingId]);
    if (needsUpgrade(facts.rules)) {
      const commands = await this.database.change((transaction) => addToInbox(transaction, [{ couplingId }], now()));
      await commandsDone(this.database, commands);
      [facts] = await loadCouplingFacts(this.database, [couplingId]);
    }
    if (facts.setAside) throw new Problem(409, `${couplingId} is set aside after an error. See its not-judged alert.`);
    if (needsUpgrade(facts.rules))
      throw new Problem(503, 'Analysis is not running, or is of another release. Try again later.');
    return facts;
  }
}
