import { createHash, randomUUID } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Sql } from './sql';

/** The lock that Prisma's own tools take. */
const MIGRATION_LOCK = 72707369;
const OLDEST_SERVER = 15;

/** The database cannot be used by this release. The message says what to do. */
export class UnusableDatabase extends Error {}

const LEDGER = `
  CREATE TABLE IF NOT EXISTS _prisma_migrations (
    id VARCHAR(36) PRIMARY KEY,
    checksum VARCHAR(64) NOT NULL,
    finished_at TIMESTAMPTZ,
    migration_name VARCHAR(255) NOT NULL,
    logs TEXT,
    rolled_back_at TIMESTAMPTZ,
    started_at TIMESTAMPTZ NOT NULL DEFAULT now(),
    applied_steps_count INTEGER NOT NULL DEFAULT 0
  )`;

export function migrationNames(folder: string): string[] {
  const entries = readdirSync(folder, { withFileTypes: true });
  return entries.flatMap((entry) => (entry.isDirectory() ? [entry.name] : [])).sort();
}

/** The migrations that the database has had. Refuses one that has had any beyond the `known`. */
export async function appliedMigrations(sql: Sql, known: string[]): Promise<string[]> {
  const [{ ledger }] = await sql.query<{ ledger: string | null }>("SELECT to_regclass('_prisma_migrations') AS ledger");
  const select = 'SELECT migration_name AS name FROM _prisma_migrations WHERE finished_at IS NOT NULL ORDER BY 1';
  const applied = ledger ? (await sql.query<{ name: string }>(select)).map(({ name }) => name) : [];
  const unknown = applied.find((name) => !known.includes(name));
  if (unknown === undefined) return applied;
  throw new UnusableDatabase(
    `The database is from a newer release of Coupling Watch (it has the migration ${unknown}). ` +
      'Run that release, or restore a backup made with this one.',
  );
}

/** Applies those of the migrations that are missing, and records them as Prisma does. Call it in a transaction. */
export async function applyMigrations(sql: Sql, folder: string, names = migrationNames(folder)): Promise<void> {
  const [{ version }] = await sql.query<{ version: number }>(
    `SELECT current_setting('server_version_num')::int / 10000 AS version, pg_advisory_xact_lock(${MIGRATION_LOCK})`,
  );
  if (version < OLDEST_SERVER)
    throw new UnusableDatabase(`The database is PostgreSQL ${version}. Use ${OLDEST_SERVER} or later.`);
  const applied = await appliedMigrations(sql, names);
  if (applied.length === 0) await sql.query(LEDGER);
  else await checkUnchanged(sql, folder);
  for (const name of names.filter((candidate) => !applied.includes(candidate))) {
    const script = scriptOf(folder, name);
    await sql.query(script);
    await sql.query(
      `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
       VALUES ($1, $2, $3, now(), 1)`,
      [randomUUID(), checksumOf(script), name],
    );
  }
}

/** A checkout on Windows may have other line ends. */
function scriptOf(folder: string, name: string): string {
  return readFileSync(join(folder, name, 'migration.sql'), 'utf8').replaceAll('\r\n', '\n');
}

function checksumOf(script: string): string {
  return createHash('sha256').update(script).digest('hex');
}

/** A migration that was edited after it ran has left the database with another schema than the code expects. */
async function checkUnchanged(sql: Sql, folder: string): Promise<void> {
  const rows = await sql.query<{ name: string; checksum: string }>(
    'SELECT migration_name AS name, checksum FROM _prisma_migrations WHERE finished_at IS NOT NULL ORDER BY 1',
  );
  for (const { name, checksum } of rows) {
    const script = scriptOf(folder, name);
    // Prisma's tools and release 0.1.0 record the file as it is.
    if ([script, script.replaceAll('\n', '\r\n')].map(checksumOf).includes(checksum)) continue;
    throw new UnusableDatabase(
      `The migration ${name} is not the one that this database has had: its checksum differs. ` +
        `Put ${join(folder, name, 'migration.sql')} back as it was, and make the change in a new migration.`,
    );
  }
}
