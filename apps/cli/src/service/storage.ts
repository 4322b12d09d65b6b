import { startEmbeddedPostgres } from '@cw/runtime/embedded-postgres/index';
import type { Lifetime } from '@cw/runtime/lifetime';
import { MIGRATIONS } from '@cw/runtime/package-files';
import { shown, type Settings } from '@cw/runtime/settings';
import { StartupError } from '@cw/runtime/startup-error';
import { Database } from '@cw/store/database/database';
import { applyMigrations, UnusableDatabase } from '@cw/store/database/migrate';
import { existsSync } from 'node:fs';
import { join } from 'node:path';

/** For a command that must not make an empty database where a setting is mistyped. */
export function requireDatabase(settings: Settings): void {
  if (!settings.CW_DATABASE_URL && !existsSync(join(settings.CW_DATA_DIR, 'postgres'))) {
    throw new StartupError(`There is no database in ${settings.CW_DATA_DIR}. Set CW_DATA_DIR or CW_DATABASE_URL.`);
  }
}

/** Connects to the database at `url`, or else starts the embedded one. */
export async function connectDatabase(
  settings: Settings,
  lifetime: Lifetime,
  url = settings.CW_DATABASE_URL,
): Promise<Database> {
  const { log } = lifetime;
  if (url === undefined) {
    const embedded = await startEmbeddedPostgres(settings.CW_DATA_DIR, (message) => log.warn(message));
    lifetime.onStop(() => embedded.stop());
    url = embedded.url;
  }
  const database = new Database(url, (error) =>
    log.warn('Lost a connection to the database', { cause: error.message }),
  );
  lifetime.onStop(() => database.close());
  try {
    await database.query('SELECT');
  } catch (error) {
    const { message, code } = error as NodeJS.ErrnoException;
    throw new StartupError(`Cannot use the database at ${shown(url)} (${message || code}). Check CW_DATABASE_URL.`);
  }
  return database;
}

/** Connects, and brings the database up to this release. */
export async function openDatabase(settings: Settings, lifetime: Lifetime, url?: string): Promise<Database> {
  const database = await connectDatabase(settings, lifetime, url);
  try {
    await database.transaction((sql) => applyMigrations(sql, MIGRATIONS));
  } catch (error) {
    throw error instanceof UnusableDatabase ? new StartupError(error.message) : error;
  }
  return database;
}
