import { check } from '@cw/core/input/fields';
import { grantSchema } from '@cw/api/tokens/tokens.controller';
import { now } from '@cw/runtime/clock';
import { findRunningPostgres } from '@cw/runtime/embedded-postgres/index';
import { readSettings } from '@cw/runtime/settings';
import { TokenStore } from '@cw/store/tokens/tokens';
import { openDatabase } from '../service/storage';
import { withLifetime } from '../service/with-lifetime';

export interface TokenOptions {
  name: string;
  role: string;
  site?: string[];
}

/** Goes straight to the database, so it also helps when every admin token is lost. */
export function token({ name, role, site }: TokenOptions): Promise<void> {
  const settings = readSettings();
  const { sites = null, ...grant } = check(grantSchema, { name, role, sites: site }, 'The token');
  return withLifetime(settings, async (lifetime) => {
    const url = settings.CW_DATABASE_URL ?? (await findRunningPostgres(settings.CW_DATA_DIR));
    const tokens = new TokenStore(await openDatabase(settings, lifetime, url), undefined);
    console.log((await tokens.create({ ...grant, sites }, now())).token);
  });
}
