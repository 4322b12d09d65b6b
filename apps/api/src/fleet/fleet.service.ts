import { reaches, type Principal } from '@cw/core/access/roles';
import { versionAt } from '@cw/core/engine/timeline';
import { now } from '@cw/runtime/clock';
import { audit } from '@cw/store/audit/write-audit';
import { CouplingStore } from '@cw/store/couplings/coupling-store';
import { Database } from '@cw/store/database/database';
import type { PrismaTransaction } from '@cw/store/database/sql';
import { commandsDone, addToInbox } from '@cw/store/inbox/inbox';
import { checkFleet, writeFleetCsv, type CheckedFleet, type FleetError, type FleetList } from '@cw/tables/fleet';
import { Injectable } from '@nestjs/common';
import { Problem } from '../http/problems';
import type { FleetReceipt } from './fleet.schemas';

type Counts = Pick<FleetReceipt, 'created' | 'updated' | 'unchanged'>;

/** Thrown to roll a dry run back. */
class Rehearsed extends Error {
  constructor(readonly counts: Counts) {
    super();
  }
}

function refuse(status: number, errors: FleetError[]): void {
  if (errors.length === 0) return;
  const shown = errors.slice(0, 10).map(({ row, column, message }) => `Row ${row}, column ${column}: ${message}`);
  throw new Problem(status, `Nothing was imported. ${shown.join(' ')}`, { errors });
}

@Injectable()
export class FleetService {
  constructor(
    private readonly database: Database,
    private readonly couplings: CouplingStore,
  ) {}

  /** All or nothing. A dry run does all the same, and then undoes it. */
  async import(caller: Principal, list: FleetList, dryRun: boolean): Promise<FleetReceipt & { errors: [] }> {
    const { couplings, errors } = checkFleet(list);
    refuse(422, errors);
    const receipt = { dryRun, ignoredColumns: list.ignoredColumns, errors: [] as [] };
    try {
      const { commands, ...counts } = await this.database.change(async (transaction) => {
        const result = await this.configure(transaction, caller, couplings);
        if (dryRun)
          throw new Rehearsed({ created: result.created, updated: result.updated, unchanged: result.unchanged });
        return result;
      });
      await commandsDone(this.database, commands);
      return { ...counts, ...receipt };
    } catch (error) {
      if (error instanceof Rehearsed) return { ...error.counts, ...receipt };
      throw error;
    }
  }

  /** The configurations in force, as a file that `import` reads back. */
  async export(sites: string[] | null): Promise<string> {
    const at = now();
    const fleet = [];
    for (let cursor: string | null | undefined; cursor !== null;) {
      const page = await this.couplings.list({ sites, limit: 1000, cursor });
      fleet.push(
        ...page.items.map(({ id, versions }) => ({ id, configuration: versionAt(versions, at).configuration })),
      );
      cursor = page.nextCursor;
    }
    return writeFleetCsv(fleet.sort((a, b) => a.id.localeCompare(b.id, 'en', { numeric: true })));
  }

  private async configure(
    transaction: PrismaTransaction,
    caller: Principal,
    entries: CheckedFleet['couplings'],
  ): Promise<Counts & { commands: string[] }> {
    const createdAt = now();
    const stored = await this.couplings.lockOrCreateAll(
      transaction,
      entries.map(({ id, configuration: { site } }) => ({ id, site })),
      createdAt,
    );
    refuse(
      403,
      entries.flatMap(({ row, id, configuration: { site } }) => {
        if (!reaches(caller, site)) return { row, column: 'site', message: `site ${site} is not among this token's.` };
        return reaches(caller, stored.get(id)!.site)
          ? []
          : { row, column: 'id', message: `The id ${id} is taken on another site.` };
      }),
    );
    const commands = await this.couplings.addVersions(
      transaction,
      entries.map(({ id, configuration, effectiveAt }) => [
        stored.get(id)!,
        { from: effectiveAt ?? createdAt, configuration, createdAt, createdBy: caller.name },
      ]),
    );
    const changed = new Set(commands.map(({ couplingId }) => couplingId));
    const records = entries.flatMap(({ id, configuration }) =>
      changed.has(id)
        ? { action: 'coupling.imported', target: id, couplingId: id, site: configuration.site, details: configuration }
        : [],
    );
    for (let start = 0; start < records.length; start += 1000)
      await audit(transaction, caller, createdAt, ...records.slice(start, start + 1000));
    const created = [...stored.values()].filter(({ versions }) => versions.length === 0).length;
    const counts = { created, updated: changed.size - created, unchanged: entries.length - changed.size };
    return { ...counts, commands: await addToInbox(transaction, commands, createdAt) };
  }
}
