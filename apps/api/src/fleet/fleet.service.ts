import { reaches, type Principal } from '@cw/core/access/roles';
import { identifierSchema, type Configuration } from '@cw/core/configuration/index';
import { versionAt } from '@cw/core/engine/timeline';
import type { Micros } from '@cw/core/time';
import { now } from '@cw/runtime/clock';
import { audit } from '@cw/store/audit/write-audit';
import { CouplingStore } from '@cw/store/couplings/coupling-store';
import { Database } from '@cw/store/database/database';
import type { PrismaTransaction } from '@cw/store/database/sql';
import { commandsDone, addToInbox } from '@cw/store/inbox/inbox';
import {
  changesBetween,
  checkFleet,
  writeFleetCsv,
  type CheckedFleet,
  type FleetError,
  type FleetList,
} from '@cw/tables/fleet';
import { Injectable } from '@nestjs/common';
import { Problem } from '../http/problems';
import type { FleetReceipt } from './fleet.schemas';

type Counts = Pick<FleetReceipt, 'created' | 'updated' | 'unchanged' | 'changes'>;

const MAX_CHANGES_SHOWN = 1000;

/** Thrown to roll a dry run back. */
class Rehearsed extends Error {
  constructor(readonly receipt: Counts & { keptFields: string[] }) {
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
    const { columns, ignoredColumns, notes } = list;
    const receipt = { dryRun, columns, ignoredColumns, notes, errors: [] as [] };
    try {
      const { commands, ...counts } = await this.database.change(async (transaction) => {
        const { couplings, errors, keptFields } = await this.check(transaction, caller, list);
        refuse(422, errors);
        const { commands, ...result } = await this.configure(transaction, caller, couplings);
        if (dryRun) throw new Rehearsed({ ...result, keptFields });
        return { ...result, keptFields, commands };
      });
      await commandsDone(this.database, commands);
      return { ...counts, ...receipt };
    } catch (error) {
      if (error instanceof Rehearsed) return { ...error.receipt, ...receipt };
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

  /** Locks the couplings that exist, so that the fields which they keep are still theirs at the commit. */
  private async check(transaction: PrismaTransaction, caller: Principal, list: FleetList): Promise<CheckedFleet> {
    const ids = list.entries.map(({ id }) => id).filter((id) => identifierSchema.safeParse(id).success);
    const stored = new Map((await this.couplings.lockAll(transaction, ids, caller.sites)).map((one) => [one.id, one]));
    const storedOf = (id: string, at: Micros | undefined): Configuration | undefined =>
      stored.has(id) ? versionAt(stored.get(id)!.versions, at ?? now()).configuration : undefined;
    return checkFleet(list, storedOf);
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
    const changes = entries
      .filter(({ id }) => changed.has(id))
      .map((entry) => ({ ...entry, versions: stored.get(entry.id)!.versions }))
      .sort((a, b) => Number(a.versions.length === 0) - Number(b.versions.length === 0))
      .slice(0, MAX_CHANGES_SHOWN)
      .map(({ id, configuration, effectiveAt, versions }) => {
        const before = versions.length === 0 ? undefined : versionAt(versions, effectiveAt ?? createdAt).configuration;
        return { id, created: !before, fields: changesBetween(before, configuration) };
      });
    return { ...counts, changes, commands: await addToInbox(transaction, commands, createdAt) };
  }
}
