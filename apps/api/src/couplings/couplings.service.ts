import { reaches, type Principal } from '@cw/core/access/roles';
import { parseConfiguration, type ParsedConfiguration } from '@cw/core/configuration/index';
import { toIso } from '@cw/core/time';
import { now } from '@cw/runtime/clock';
import { audit } from '@cw/store/audit/write-audit';
import { CouplingStore, type StoredCoupling } from '@cw/store/couplings/coupling-store';
import { Database } from '@cw/store/database/database';
import type { ListFilter, Page } from '@cw/store/database/pages';
import type { PrismaTransaction } from '@cw/store/database/sql';
import { outagesOf } from '@cw/store/outages/outage-queries';
import { commandsDone, addToInbox } from '@cw/store/inbox/inbox';
import { Injectable } from '@nestjs/common';
import { found, Problem } from '../http/problems';
import { couplingView, recordOf, type CouplingView } from './coupling-view';

@Injectable()
export class CouplingsService {
  constructor(
    private readonly database: Database,
    private readonly couplings: CouplingStore,
  ) {}

  /** The coupling, if it is on one of the caller's sites. */
  async stored(caller: Principal, id: string): Promise<StoredCoupling> {
    return found(await this.couplings.find(id, caller.sites), 'coupling', id);
  }

  async get(caller: Principal, id: string): Promise<CouplingView> {
    return (await this.views([await this.stored(caller, id)]))[0];
  }

  async list(filter: ListFilter): Promise<Page<CouplingView>> {
    const { items, nextCursor } = await this.couplings.list(filter);
    return { items: await this.views(items), nextCursor };
  }

  async put(caller: Principal, id: string, body: unknown): Promise<CouplingView> {
    const parsed = parseConfiguration(id, body);
    await commandsDone(
      this.database,
      await this.database.change((transaction) => this.configure(transaction, caller, id, parsed)),
    );
    return this.get(caller, id);
  }

  /** Returns the commands that it has left for analysis. */
  async configure(
    transaction: PrismaTransaction,
    caller: Principal,
    id: string,
    { configuration, effectiveAt }: ParsedConfiguration,
  ): Promise<string[]> {
    const { site } = configuration;
    if (!reaches(caller, site))
      throw new Problem(403, `site ${site} is not among this token's: ${caller.sites?.join(', ')}.`);
    const createdAt = now();
    const coupling = await this.couplings.lockOrCreate(transaction, id, site, createdAt);
    if (!reaches(caller, coupling.site))
      throw new Problem(403, `The id ${id} is taken on another site. Choose another.`);
    const version = { from: effectiveAt ?? createdAt, configuration, createdAt, createdBy: caller.name };
    const command = await this.couplings.addVersion(transaction, coupling, version);
    if (command || site !== coupling.site) {
      await audit(transaction, caller, createdAt, {
        action: coupling.versions.length === 0 ? 'coupling.created' : 'coupling.configured',
        target: id,
        site,
        couplingId: id,
        details: { effectiveAt: toIso(version.from), configuration },
      });
    }
    return command ? addToInbox(transaction, [command], createdAt) : [];
  }

  private async views(couplings: StoredCoupling[]): Promise<CouplingView[]> {
    const at = now();
    const tallies = await this.couplings.tally(
      couplings.map((coupling) => ({ id: coupling.id, record: recordOf(coupling, at) })),
    );
    const outages = await outagesOf(this.database, [...tallies.keys()]);
    return couplings.map((coupling) => couplingView(coupling, tallies.get(coupling.id)!, at, outages.get(coupling.id)));
  }
}
