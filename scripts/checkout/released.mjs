import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { root, run, say } from './steps.mjs';

/** Release 0.1.0. Whatever it stored, every later commit must open. */
const RELEASED = '146a6f656ea3eab12f9112d05d1381e177788893';

/** Builds the released commit from git's history, once, in the user's cache. Returns its `coupling-watch` command. */
export async function releasedCommand() {
  const cache = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'coupling-watch');
  const folder = join(cache, `released-${RELEASED.slice(0, 12)}`);
  const built = join(folder, '.built');
  if (!existsSync(built)) {
    if (spawnSync('git', ['cat-file', '-e', `${RELEASED}^{commit}`], { cwd: root }).status !== 0) {
      say(
        `This checkout lacks the released commit ${RELEASED}. If it is a shallow clone, run "git fetch --unshallow".`,
      );
      process.exit(1);
    }
    say(`Building the released commit in ${folder}...`);
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder, { recursive: true });
    const archive = join(folder, 'source.tar');
    await run('git archive', 'git', ['archive', '--output', archive, RELEASED]);
    await run('tar', 'tar', ['-xf', archive], { cwd: folder });
    await run('Building the released commit', process.execPath, ['scripts/setup.mjs'], { cwd: folder });
    writeFileSync(built, '');
  }
  return join(folder, 'bin', 'coupling-watch.js');
}
