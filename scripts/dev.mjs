// Runs the service from the checkout, and builds it again whenever a source is saved. Arguments replace `serve`.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { root, say } from './checkout/steps.mjs';

const LOOK_EVERY_MS = 300;
const CONSOLE = join('apps', 'console');
const GENERATED = /\bgenerated\b/;
const command = process.argv.length > 2 ? process.argv.slice(2) : ['serve'];

const stopped = new AbortController();
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => stopped.abort());

let service;
let seen = {};
let serviceIsStale = true;
while (!stopped.signal.aborted) {
  const current = { service: fingerprint(serviceFolders()), console: fingerprint([CONSOLE]) };
  if (current.service !== seen.service || current.console !== seen.console) {
    serviceIsStale ||= current.service !== seen.service;
    seen = current;
    await update();
  }
  await sleep(LOOK_EVERY_MS);
}
await service?.stop();

async function update() {
  const built = (await start('scripts/setup.mjs').exited) === 0;
  if (stopped.signal.aborted) return;
  if (!built) return say('Waiting for a change.');
  if (!serviceIsStale && service.running()) return say('The console is built. Reload the page.');
  await service?.stop();
  serviceIsStale = false;
  service = start('bin/coupling-watch.js', command);
  void service.exited.then((code) => code === 0 || say('The service has ended. Waiting for a change.'));
}

function start(script, args = []) {
  const child = spawn(process.execPath, ['--enable-source-maps', join(root, script), ...args], { stdio: 'inherit' });
  const exited = once(child, 'exit').then(([code]) => code);
  const running = () => child.exitCode === null && child.signalCode === null;
  const stop = () => (child.kill(), exited);
  return { exited, running, stop };
}

function serviceFolders() {
  const projects = ['apps', 'libs'].flatMap((group) => readdirSync(join(root, group)).map((name) => join(group, name)));
  return ['prisma', ...projects.filter((project) => project !== CONSOLE).map((project) => join(project, 'src'))];
}

/** Polling also sees what `fs.watch` misses: files that an editor replaces, and folders shared with a container. */
function fingerprint(folders) {
  try {
    return folders
      .filter((folder) => existsSync(join(root, folder)))
      .flatMap((folder) => readdirSync(join(root, folder), { recursive: true }).map((name) => join(folder, name)))
      .filter((path) => /\.(tsx?|css|html|svg|prisma|sql)$/.test(path) && !GENERATED.test(path))
      .map((path) => `${path} ${statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs}`)
      .join();
  } catch (error) {
    // A folder went away while it was being listed, as when a branch is checked out.
    if (error.code !== 'ENOENT') throw error;
    return fingerprint(folders);
  }
}
