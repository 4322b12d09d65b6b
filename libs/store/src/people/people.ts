import type { Principal } from '@cw/core/access/roles';
import type { Micros } from '@cw/core/time';
import { Injectable } from '@nestjs/common';
import { randomUUID } from 'node:crypto';
import { audit } from '../audit/write-audit';
import { Database } from '../database/database';
import { announce } from '../database/listener';
import { sqlOf, type PrismaTransaction } from '../database/sql';
import { nameKey, principalOf, type Person } from './person';
import { hashOf, newSecret } from './secrets';

export type NewPerson = Pick<Person, 'name' | 'passwordHash' | 'role' | 'sites'>;
export type PersonChange = Partial<Omit<NewPerson, 'name'>>;

const PEOPLE_LOCK = 72707391;
const ADMINS = { role: 'admin', sites: { isEmpty: true } };
const LINK_LIFE = 24 * 3600e6;

/** People, and the links that let them in without a password. */
@Injectable()
export class PeopleStore {
  constructor(private readonly database: Database) {}

  list(): Promise<Person[]> {
    return this.database.prisma.person.findMany({ orderBy: { createdAt: 'desc' } });
  }

  named(name: string): Promise<Person | null> {
    return this.database.prisma.person.findUnique({ where: { nameKey: nameKey(name) } });
  }

  create(caller: Principal, person: NewPerson, now: Micros): Promise<Person | 'taken'> {
    return this.exclusively((transaction) => insert(transaction, caller, person, now));
  }

  /** Signs the person out everywhere. Null if there is no such person, or none that `allowed` accepts. */
  change(
    caller: Principal,
    id: string,
    allowed: (person: Person) => boolean,
    change: PersonChange | 'remove' | 'sign-out',
    now: Micros,
  ): Promise<Person | null> {
    return this.exclusively(async (transaction) => {
      const before = await transaction.person.findUnique({ where: { id } });
      if (!before || !allowed(before)) return null;
      await transaction.session.deleteMany({ where: { personId: id } });
      await transaction.signInLink.deleteMany({ where: { personId: id } });
      const fields = typeof change === 'string' ? {} : change;
      const after =
        change === 'remove'
          ? await transaction.person.delete({ where: { id } })
          : await transaction.person.update({ where: { id }, data: { ...fields, revision: { increment: 1 } } });
      const action = change === 'remove' ? 'removed' : change === 'sign-out' ? 'signed-out' : 'changed';
      const details = { ...detailsOf(after), ...(fields.passwordHash && { newPassword: true }) };
      await audit(transaction, caller, now, { action: `person.${action}`, target: id, details });
      await announce(sqlOf(transaction), 'tokens', [principalOf(before).id]);
      return after;
    });
  }

  async hasAdmin(): Promise<boolean> {
    return (await this.database.prisma.person.count({ where: ADMINS })) > 0;
  }

  /** The key of a link that, for a day, signs this person in; without one, that creates the first admin. */
  async makeLink(personId: string | null, now: Micros): Promise<string> {
    const key = newSecret();
    const { signInLink } = this.database.prisma;
    await signInLink.deleteMany({ where: { expiresAt: { lt: now } } });
    await signInLink.create({ data: { hash: hashOf(key), personId, expiresAt: now + LINK_LIFE } });
    return key;
  }

  findLink(
    key: string,
    now: Micros,
    client: PrismaTransaction = this.database.prisma,
  ): Promise<{ person: Person | null } | null> {
    return client.signInLink.findFirst({
      where: { hash: hashOf(key), expiresAt: { gt: now } },
      select: { person: true },
    });
  }

  createFirstAdmin(
    key: string,
    login: Pick<Person, 'name' | 'passwordHash'>,
    now: Micros,
  ): Promise<Person | 'taken' | 'spent'> {
    return this.exclusively(async (transaction) => {
      const link = await this.findLink(key, now, transaction);
      if (!link || link.person || (await transaction.person.count({ where: ADMINS }))) return 'spent';
      return insert(transaction, undefined, { ...login, role: 'admin', sites: [] }, now);
    });
  }

  private exclusively<Result>(work: (transaction: PrismaTransaction) => Promise<Result>): Promise<Result> {
    return this.database.change(async (transaction) => {
      await sqlOf(transaction).query(`SELECT pg_advisory_xact_lock(${PEOPLE_LOCK})::text`);
      const result = await work(transaction);
      // However an admin came to be, the links for the first one are spent.
      if (await transaction.person.count({ where: ADMINS }))
        await transaction.signInLink.deleteMany({ where: { personId: null } });
      return result;
    });
  }
}

function detailsOf(person: Person): object {
  const { name, role, sites } = principalOf(person);
  return { name, role, sites };
}

async function insert(
  transaction: PrismaTransaction,
  caller: Principal | undefined,
  fields: NewPerson,
  now: Micros,
): Promise<Person | 'taken'> {
  const key = nameKey(fields.name);
  if (await transaction.person.count({ where: { nameKey: key } })) return 'taken';
  const person = await transaction.person.create({
    data: { ...fields, id: randomUUID(), nameKey: key, revision: 1, createdAt: now },
  });
  const record = { action: 'person.created', target: person.id, details: detailsOf(person) };
  await audit(transaction, caller ?? principalOf(person), now, record);
  return person;
}
