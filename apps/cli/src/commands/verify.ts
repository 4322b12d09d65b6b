import type { Principal } from '@cw/core/access/roles';
import { now } from '@cw/runtime/clock';
import { findRunningPostgres } from '@cw/runtime/embedded-postgres/index';
import { readSettings } from '@cw/runtime/settings';
import { StartupError } from '@cw/runtime/startup-error';
import { couplingIdsByKey } from '@cw/store/couplings/coupling-keys';
import { discard, findDamage } from '@cw/store/readings/verify';
import { openDatabase, requireDatabase } from '../service/storage';
import { unless, withLifetime } from '../service/with-lifetime';

const OPERATOR: Principal = { id: 'command-line', name: 'command line', role: 'admin', sites: null };

/** Lists the damaged readings, and fails if any are left. */
export function verify(options: { discard?: boolean }): Promise<void> {
  const settings = readSettings();
  requireDatabase(settings);
  return withLifetime(settings, async (lifetime, stopped) => {
    const url = settings.CW_DATABASE_URL ?? (await findRunningPostgres(settings.CW_DATA_DIR));
    const database = await openDatabase(settings, lifetime, url);
    const { readings, damage } = await unless(stopped, findDamage(database));
    const ids = await couplingIdsByKey(
      database,
      damage.map(({ coupling }) => coupling),
    );
    let left = 0;
    for (const one of damage) {
      const discarded = options.discard && (await discard(database, one, OPERATOR, now()));
      if (!discarded) left++;
      const what = `${one.rows ?? 'the'} readings ${one.stretch}`;
      const coupling = ids.get(one.coupling) ?? `number ${one.coupling}`;
      console.log(`${coupling}: ${what} are damaged (${one.fault}).${discarded ? ' Discarded.' : ''}`);
    }
    console.log(`${readings} stored readings are sound.`);
    if (left === 0) return;
    throw new StartupError(
      options.discard
        ? 'Some damaged readings have changed meanwhile, and were left alone. Run this again.'
        : 'Restore a backup to get the damaged readings back, or give them up with "coupling-watch verify --discard".',
    );
  });
}
