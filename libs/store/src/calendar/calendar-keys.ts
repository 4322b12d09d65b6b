import type { Principal } from '@cw/core/access/roles';
import type { Micros } from '@cw/core/time';
import { createHmac, randomBytes, randomUUID } from 'node:crypto';
import { audit, type AuditRecord } from '../audit/write-audit';
import type { Database } from '../database/database';
import type { CalendarKey as Row } from '../generated/client';
import type { TokenStore } from '../tokens/tokens';

export type CalendarKey = Omit<Row, 'hash' | 'sites'> & Pick<Principal, 'sites'>;

function keyOf({ hash, sites, ...row }: Row): CalendarKey {
  return { ...row, sites: sites.length > 0 ? sites : null };
}

function hashOf(key: string, boundTo = ''): string {
  return createHmac('sha256', key).update(boundTo).digest('hex');
}

function record(action: string, { id, name, sites }: CalendarKey): AuditRecord {
  return { action, target: id, site: sites?.length === 1 ? sites[0] : undefined, details: { name, sites } };
}

/**
 * Keeps only the hashes of keys. A key holds as long as the token that made it. The admin token of the settings has no
 * row that could be revoked, so it goes into the hash of its keys: changing the setting ends them.
 */
export class CalendarKeyStore {
  constructor(
    private readonly database: Database,
    private readonly tokens: TokenStore,
    private readonly adminToken: string | undefined,
  ) {}

  async identify(key: string): Promise<CalendarKey | undefined> {
    return (await this.valid({ hash: { in: [hashOf(key), hashOf(key, this.adminToken)] } }))[0];
  }

  /** Newest first: those of one token, or of all. */
  list(tokenId?: string): Promise<CalendarKey[]> {
    return this.valid({ tokenId });
  }

  async create(
    caller: Principal,
    { name, sites }: Pick<CalendarKey, 'name' | 'sites'>,
    now: Micros,
  ): Promise<CalendarKey & { key: string }> {
    const key = `cwcal_${randomBytes(32).toString('base64url')}`;
    const bySetting = this.adminToken !== undefined && (await this.tokens.identify(this.adminToken))?.id === caller.id;
    const hash = hashOf(key, bySetting ? this.adminToken : undefined);
    const data = {
      id: randomUUID(),
      hash,
      name,
      sites: sites ?? [],
      tokenId: caller.id,
      createdAt: now,
      createdBy: caller.name,
    };
    await this.database.change(async (transaction) => {
      await transaction.calendarKey.create({ data });
      await audit(transaction, caller, now, record('calendar-key.created', keyOf(data)));
    });
    return { ...keyOf(data), key };
  }

  async revoke(caller: Principal, key: CalendarKey, now: Micros): Promise<void> {
    await this.database.change(async (transaction) => {
      const { count } = await transaction.calendarKey.deleteMany({ where: { id: key.id } });
      if (count > 0) await audit(transaction, caller, now, record('calendar-key.revoked', key));
    });
  }

  private async valid(where: { hash?: { in: string[] }; tokenId?: string }): Promise<CalendarKey[]> {
    const rows = await this.database.prisma.calendarKey.findMany({ where, orderBy: { createdAt: 'desc' } });
    const valid = await this.tokens.stillValid([...new Set(rows.map(({ tokenId }) => tokenId))]);
    return rows.filter(({ tokenId }) => valid.has(tokenId)).map(keyOf);
  }
}
