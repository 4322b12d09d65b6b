import type { Configuration } from '@cw/core/configuration/index';
import type { Severity } from '@cw/core/findings/findings';
import { versionAt, type Intervention, type VoidedRange } from '@cw/core/engine/timeline';
import type { ServiceRecord } from '@cw/core/maintenance/service-record';
import type { Micros } from '@cw/core/time';
import { Injectable } from '@nestjs/common';
import { isDeepStrictEqual } from 'node:util';
import { Database } from '../database/database';
import { announce } from '../database/listener';
import { inSites, newestFirst, pageOf, type ListFilter, type Page } from '../database/pages';
import { insertAll, sqlOf, type PrismaTransaction } from '../database/sql';
import type { Status, Void } from '../generated/client';
import { lockCouplings, type CouplingRow } from '../findings/findings';
import type { InboxCommand } from '../inbox/inbox';

export interface StoredVersion {
  version: number;
  from: Micros;
  configuration: Configuration;
  createdAt: Micros;
  createdBy: string;
}

type NewVersion = Omit<StoredVersion, 'version'>;

export interface StoredCoupling extends CouplingRow {
  /** In the order in which they take effect; of two at one time, the later entry holds. */
  versions: StoredVersion[];
  status: Status;
  replacements: { at: Micros; serialNumber: string | null }[];
}

export interface Tally {
  worstActive: Severity | null;
  /** An alert about the monitoring itself is active, or one about a sensor. */
  impaired: boolean;
  /** A living Sparkplug node reports on it. */
  linked: boolean;
  /** About when a gateway's reading last arrived, where the status does not say. */
  arrivedAt: Micros | null;
  disengagements: number;
  disengagementsSinceInspection: number;
}

export type StoredVoid = Void & VoidedRange;

type Parts = Pick<StoredCoupling, 'versions' | 'status' | 'replacements'>;

/** One statement however many there are: Prisma would keep a plan for each length of the list. */
async function whole(within: PrismaTransaction, rows: CouplingRow[]): Promise<StoredCoupling[]> {
  const parts = await sqlOf(within).query<Parts>(
    `SELECT (SELECT to_json(s) FROM statuses s WHERE "couplingId" = c.id) AS status,
       (SELECT coalesce(json_agg(v ORDER BY "from", version), '[]') FROM (
          SELECT version, "from", body AS configuration, "createdAt", "createdBy"
          FROM configurations WHERE "couplingId" = c.id) v) AS versions,
       (SELECT coalesce(json_agg(r ORDER BY at), '[]') FROM (
          SELECT at, "serialNumber" FROM interventions WHERE "couplingId" = c.id AND kind = 'replacement') r) AS replacements
     FROM unnest($1::text[]) WITH ORDINALITY c (id, place) ORDER BY place`,
    [rows.map(({ id }) => id)],
  );
  return rows.map((row, index) => ({ ...row, ...parts[index] }));
}

@Injectable()
export class CouplingStore {
  constructor(private readonly database: Database) {}

  /** Finds only a coupling of one of the `sites` (null: any). */
  async find(
    id: string,
    sites: string[] | null,
    within: PrismaTransaction = this.database.prisma,
  ): Promise<StoredCoupling | undefined> {
    const row = await within.coupling.findFirst({ where: { id, ...inSites(sites) } });
    return row ? (await whole(within, [row]))[0] : undefined;
  }

  /** Those of the ids that are couplings of one of the `sites`. */
  async findAll(
    ids: string[],
    sites: string[] | null,
    within: PrismaTransaction = this.database.prisma,
  ): Promise<StoredCoupling[]> {
    const rows = await sqlOf(within).query<CouplingRow>(
      'SELECT * FROM couplings WHERE id = ANY ($1) AND ($2::text[] IS NULL OR site = ANY ($2)) ORDER BY id',
      [ids, sites],
    );
    return whole(within, rows);
  }

  async lockAll(transaction: PrismaTransaction, ids: string[], sites: string[] | null): Promise<StoredCoupling[]> {
    await lockCouplings(sqlOf(transaction), ids);
    return this.findAll(ids, sites, transaction);
  }

  async list(filter: ListFilter): Promise<Page<StoredCoupling>> {
    const query = newestFirst('createdAt', filter, { id: filter.coupling });
    const page = pageOf('createdAt', filter, await this.database.prisma.coupling.findMany(query));
    return { ...page, items: await whole(this.database.prisma, page.items) };
  }

  async sitesOf(ids: string[]): Promise<Map<string, string>> {
    const rows = await this.database.query<{ id: string; site: string }>(
      'SELECT id, site FROM couplings WHERE id = ANY ($1)',
      [ids],
    );
    return new Map(rows.map(({ id, site }) => [id, site]));
  }

  /** The disengagements leave out the prior ones. */
  async tally(couplings: { id: string; record: ServiceRecord }[]): Promise<Map<string, Tally>> {
    const count = 'SELECT count(*)::int FROM disengagements WHERE "couplingId" = c.id AND NOT withdrawn AND at >=';
    const rows = await this.database.query<Tally & { id: string }>(
      `SELECT id, (${count} c.unit) AS disengagements, (${count} c.inspected) AS "disengagementsSinceInspection",
         (SELECT min(severity) FROM alerts WHERE "couplingId" = c.id AND "clearedAt" IS NULL AND NOT withdrawn) AS "worstActive",
         EXISTS (SELECT FROM alerts WHERE "couplingId" = c.id AND "clearedAt" IS NULL AND NOT withdrawn
                   AND (monitoring OR kind = 'sensor-fault')) AS impaired,
         c.id IN (SELECT "couplingId" FROM sparkplug_links) AS linked,
         (SELECT "usedAt" FROM monitors WHERE id = c.id) AS "arrivedAt"
       FROM json_to_recordset($1) c (id text, unit float8, inspected float8)`,
      [
        JSON.stringify(
          couplings.map(({ id, record }) => ({ id, unit: record.unit.from, inspected: record.sinceInspection.from })),
        ),
      ],
    );
    return new Map(rows.map((row) => [row.id, row]));
  }

  /** Locks the coupling, creating it on `site` if it is new. A new one has no versions yet. */
  async lockOrCreate(transaction: PrismaTransaction, id: string, site: string, now: Micros): Promise<StoredCoupling> {
    return (await this.lockOrCreateAll(transaction, [{ id, site }], now)).get(id)!;
  }

  async lockOrCreateAll(
    transaction: PrismaTransaction,
    wanted: { id: string; site: string }[],
    now: Micros,
  ): Promise<Map<string, StoredCoupling>> {
    const sql = sqlOf(transaction);
    await sql.query(
      `WITH created AS (
         INSERT INTO couplings (id, site, "createdAt") SELECT id, site, $2::float8 FROM json_to_recordset($1::json) n (id text, site text)
         WHERE NOT EXISTS (SELECT FROM couplings WHERE id = n.id) ORDER BY id ON CONFLICT (id) DO NOTHING RETURNING id)
       INSERT INTO statuses ("couplingId") SELECT id FROM created`,
      [JSON.stringify(wanted), now],
    );
    const ids = wanted.map(({ id }) => id);
    const locked = await lockCouplings(sql, ids);
    return new Map((await whole(transaction, [...locked.values()])).map((coupling) => [coupling.id, coupling]));
  }

  async lock(transaction: PrismaTransaction, id: string, sites: string[] | null): Promise<StoredCoupling | undefined> {
    await lockCouplings(sqlOf(transaction), [id]);
    return this.find(id, sites, transaction);
  }

  /** Adds a version to a locked coupling. Returns what analysis has to do; nothing if that version is in force anyway. */
  async addVersion(
    transaction: PrismaTransaction,
    coupling: StoredCoupling,
    version: NewVersion,
  ): Promise<InboxCommand | undefined> {
    return (await this.addVersions(transaction, [[coupling, version]])).at(0);
  }

  async addVersions(transaction: PrismaTransaction, changes: [StoredCoupling, NewVersion][]): Promise<InboxCommand[]> {
    const data: (Omit<StoredVersion, 'configuration'> & { couplingId: string; body: string })[] = [];
    for (const [{ id: couplingId, site, versions }, { from, configuration, ...made }] of changes) {
      const body = JSON.stringify(configuration);
      if (configuration.site !== site) await this.move(transaction, couplingId, configuration.site);
      const first = versions.length === 0;
      if (!first && isDeepStrictEqual(versionAt(versions, from).configuration, JSON.parse(body))) continue;
      data.push({ couplingId, version: versions.length + 1, from: first ? 0 : Math.max(0, from), body, ...made });
    }
    await insertAll(sqlOf(transaction), 'configurations', data);
    return data.map(({ couplingId, version, from }) => ({
      couplingId,
      replay: version === 1 ? undefined : { from, change: { version } },
    }));
  }

  /** Returns what analysis has to replay. */
  async addIntervention(
    transaction: PrismaTransaction,
    data: Intervention & { couplingId: string; jobId: string; serialNumber?: string },
  ): Promise<InboxCommand['replay']> {
    const { id } = await transaction.intervention.create({ data });
    return { from: data.at, to: data.at, change: { intervention: id } };
  }

  /** Work entered late does not undo later work of its kind. */
  async noteWork(
    transaction: PrismaTransaction,
    coupling: CouplingRow,
    work: 'replacedAt' | 'inspectedAt' | 'wearCheckedAt',
    at: Micros,
  ): Promise<void> {
    await transaction.coupling.update({
      where: { id: coupling.id },
      data: { [work]: Math.max(coupling[work] ?? 0, at) },
    });
  }

  async addVoid(transaction: PrismaTransaction, data: Omit<StoredVoid, 'id'>): Promise<StoredVoid> {
    return (await transaction.void.create({ data })) as StoredVoid;
  }

  async voids(couplingId: string): Promise<StoredVoid[]> {
    return (await this.database.prisma.void.findMany({
      where: { couplingId },
      orderBy: { id: 'desc' },
    })) as StoredVoid[];
  }

  /** The history moves with the coupling. */
  private async move(transaction: PrismaTransaction, couplingId: string, site: string): Promise<void> {
    const change = { where: { couplingId }, data: { site } };
    await transaction.coupling.update({ where: { id: couplingId }, data: { site } });
    await transaction.alert.updateMany(change);
    await transaction.disengagement.updateMany(change);
    await transaction.job.updateMany(change);
    await announce(sqlOf(transaction), 'couplings', [couplingId]);
  }
}
