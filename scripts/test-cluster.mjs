// Runs the end-to-end and cluster tests against a real PostgreSQL, Redis, Mosquitto and Kafka. Arguments go to Jest.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { root, say } from './checkout/steps.mjs';
import { requireTypeScript } from './checkout/typescript.mjs';

const { startCluster } = requireTypeScript('test/support/servers/index.ts');
const jestBin = createRequire(import.meta.url).resolve('jest/bin/jest');

const interrupted = new AbortController();
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => interrupted.abort());

let cluster;
process.exitCode = 1;
try {
  say('Starting PostgreSQL, Redis, Mosquitto and Kafka...');
  cluster = await startCluster();
  interrupted.signal.throwIfAborted();
  // Jest would take a path after a list of projects for one more project.
  const args = ['--selectProjects', 'e2e', 'long-e2e', 'cluster', '--watchAll=false', ...process.argv.slice(2)];
  const jest = spawn(process.execPath, [jestBin, ...args], {
    cwd: root,
    env: { ...process.env, CW_TEST_CLUSTER: JSON.stringify(cluster.addresses) },
    stdio: 'inherit',
    signal: interrupted.signal,
  });
  const [code] = await once(jest, 'exit');
  process.exitCode = code ?? 1;
} catch (error) {
  say(interrupted.signal.aborted ? 'Interrupted.' : error.message);
} finally {
  await cluster?.remove();
}
