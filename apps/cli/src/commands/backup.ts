import { findRunningPostgres } from '@cw/runtime/embedded-postgres/index';
import { MIGRATIONS, VERSION } from '@cw/runtime/package-files';
import { readSettings } from '@cw/runtime/settings';
import { StartupError } from '@cw/runtime/startup-error';
import { writeBackup } from '@cw/store/backup/backup';
import { BackupProblem } from '@cw/store/backup/format';
import { restoreBackup } from '@cw/store/backup/restore';
import { UnusableDatabase } from '@cw/store/database/migrate';
import { rmSync } from 'node:fs';
import { requireFile } from '../client/files';
import { firstTokenFile } from '../service/first-token';
import { connectDatabase, requireDatabase } from '../service/storage';
import { unless, withLifetime } from '../service/with-lifetime';

function explained(error: unknown): never {
  const known =
    error instanceof BackupProblem || error instanceof UnusableDatabase || (error as NodeJS.ErrnoException).syscall;
  throw known ? new StartupError((error as Error).message) : error;
}

/** It migrates nothing, so that it is safe as the first step of an upgrade. */
export function backup(
  file = `coupling-watch-${new Date().toISOString().slice(0, 19).replaceAll(':', '')}.backup`,
): Promise<void> {
  const settings = readSettings();
  requireDatabase(settings);
  return withLifetime(settings, async (lifetime, stopped) => {
    const url = settings.CW_DATABASE_URL ?? (await findRunningPostgres(settings.CW_DATA_DIR));
    const database = await connectDatabase(settings, lifetime, url);
    const rows = await unless(stopped, writeBackup(database, file, MIGRATIONS, VERSION).catch(explained));
    console.log(`Wrote ${rows} rows to ${file}.`);
  });
}

export function restore(file: string): Promise<void> {
  const settings = readSettings();
  requireFile(file);
  return withLifetime(settings, async (lifetime, stopped) => {
    const database = await connectDatabase(settings, lifetime);
    const { madeAt } = await unless(stopped, restoreBackup(database, file, MIGRATIONS).catch(explained));
    if (!settings.CW_DATABASE_URL) rmSync(firstTokenFile(settings), { force: true });
    console.log(`Restored the backup of ${madeAt}. Its tokens and passwords work as they did.`);
  });
}
