import { now } from '@cw/runtime/clock';
import type { Settings } from '@cw/runtime/settings';
import type { TokenStore } from '@cw/store/tokens/tokens';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export function firstTokenFile({ CW_DATA_DIR }: Settings): string {
  return join(CW_DATA_DIR, 'admin-token');
}

/** Makes the first token if there is no admin yet. Beside an embedded database, a file keeps it for the commands. */
export function makeFirstToken(tokens: TokenStore, settings: Settings): Promise<string | undefined> {
  return tokens.createFirst(now(), (token) => {
    if (!settings.CW_DATABASE_URL) writeFileSync(firstTokenFile(settings), `${token}\n`, { mode: 0o600 });
  });
}

export function readFirstToken(settings: Settings): string | undefined {
  const file = firstTokenFile(settings);
  return existsSync(file) ? readFileSync(file, 'utf8').trim() : undefined;
}
