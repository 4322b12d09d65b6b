import type { Principal, Role } from '@cw/core/access/roles';
import type { Micros } from '@cw/core/time';
import { randomUUID } from 'node:crypto';
import { audit } from '../audit/write-audit';
import type { Database } from '../database/database';
import { announce } from '../database/listener';
import { sqlOf } from '../database/sql';
import type { Token } from '../generated/client';
import { personIdOf, principalOf } from '../people/person';
import { hashOf, newSecret } from '../people/secrets';

export type TokenHolder = Principal & { createdAt: Micros };

const SETTING_ADMIN: Principal = { id: 'CW_ADMIN_TOKEN', name: 'admin', role: 'admin', sites: null };
const COMMAND_LINE: Principal = { id: 'command-line', name: 'command line', role: 'admin', sites: null };
const FIRST_TOKEN_LOCK = 72707372;

function holderOf({ id, name, role, sites, createdAt }: Token): TokenHolder {
  return { id, name, role: role as Role, sites: sites.length > 0 ? sites : null, createdAt };
}

function newToken({ name, role, sites }: Omit<Principal, 'id'>, now: Micros): { token: string; data: Token } {
  const token = `cw_${newSecret()}`;
  return { token, data: { id: randomUUID(), hash: hashOf(token), name, role, sites: sites ?? [], createdAt: now } };
}

/** Keeps only the hashes of tokens. The admin token of the settings is not stored, so changing the setting revokes it. */
export class TokenStore {
  private readonly adminHash?: string;

  constructor(
    private readonly database: Database,
    adminToken: string | undefined,
  ) {
    this.adminHash = adminToken && hashOf(adminToken);
  }

  async identify(token: string): Promise<Principal | undefined> {
    const hash = hashOf(token);
    if (hash === this.adminHash) return SETTING_ADMIN;
    const row = await this.database.prisma.token.findUnique({ where: { hash } });
    return row ? holderOf(row) : undefined;
  }

  /** Those of the principals' ids that still hold: a token not revoked, a person neither removed nor changed. */
  async stillValid(ids: string[]): Promise<Set<string>> {
    const rows = await this.database.prisma.token.findMany({ where: { id: { in: ids } }, select: { id: true } });
    const people = await this.database.prisma.person.findMany({ where: { id: { in: ids.map(personIdOf) } } });
    return new Set([SETTING_ADMIN, ...rows, ...people.map(principalOf)].map(({ id }) => id));
  }

  async create(
    grant: Omit<Principal, 'id'>,
    now: Micros,
    caller = COMMAND_LINE,
  ): Promise<TokenHolder & { token: string }> {
    const { token, data } = newToken(grant, now);
    await this.database.change(async (transaction) => {
      await transaction.token.create({ data });
      await audit(transaction, caller, now, { action: 'token.created', target: data.id, details: grant });
    });
    return { ...holderOf(data), token };
  }

  /** Makes an admin token if there is no way in yet. `keep` gets it before the commit, so it cannot be lost. */
  async createFirst(now: Micros, keep: (token: string) => void): Promise<string | undefined> {
    if (this.adminHash) return undefined;
    return this.database.change(async (transaction) => {
      await sqlOf(transaction).query(`SELECT pg_advisory_xact_lock(${FIRST_TOKEN_LOCK})::text`);
      if (await transaction.token.count({ where: { role: 'admin', sites: { isEmpty: true } } })) return undefined;
      const { token, data } = newToken({ name: 'first admin', role: 'admin', sites: null }, now);
      await transaction.token.create({ data });
      keep(token);
      return token;
    });
  }

  async list(): Promise<TokenHolder[]> {
    return (await this.database.prisma.token.findMany({ orderBy: { createdAt: 'desc' } })).map(holderOf);
  }

  async revoke({ id, name }: Pick<Principal, 'id' | 'name'>, now: Micros, caller: Principal): Promise<void> {
    await this.database.change(async (transaction) => {
      const { count } = await transaction.token.deleteMany({ where: { id } });
      if (count > 0) await audit(transaction, caller, now, { action: 'token.revoked', target: id, details: { name } });
      await announce(sqlOf(transaction), 'tokens', [id]);
    });
  }
}
