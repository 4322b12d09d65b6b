// Measures the built product on this machine, over loopback only. docs/performance.md gives the method.
import { cpus, totalmem } from 'node:os';
import { parseArgs } from 'node:util';
import { endAll } from './support/owned.mjs';

const USUAL = ['throughput', 'latency', 'storage'];
const ALL = [...USUAL, 'memory', 'restart', 'upgrade', 'lists', 'history', 'import'];

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    runs: { type: 'string', default: '3' },
    seconds: { type: 'string', default: '10' },
    minutes: { type: 'string', default: '10' },
    only: { type: 'string' },
    forms: { type: 'string' },
  },
});
const names = positionals.length === 0 ? USUAL : positionals.flatMap((name) => (name === 'all' ? ALL : name));
const [runs, seconds, minutes] = [values.runs, values.seconds, values.minutes].map(Number);
if (names.some((name) => !ALL.includes(name)) || ![runs, seconds, minutes].every((count) => count > 0 && count <= 60)) {
  console.error(
    `Usage: npm run bench -- [all|${ALL.join('|')}]... [--runs N] [--seconds N] [--minutes N] ` +
      '[--only floor,node-red,released,embedded,kafka] [--forms single,columns,list]\nEach N is at most 60.',
  );
  process.exit(1);
}

for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => endAll().finally(() => process.exit(1)));

const among = (names) => (name) => names?.split(',').includes(name) ?? true;
const options = { runs, seconds, minutes, wanted: among(values.only), wantedForm: among(values.forms) };
console.log(`${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}`);
for (const name of names) {
  try {
    console.log(`\n== ${name}`);
    await (await import(`./scenarios/${name}.mjs`)).default(options);
  } finally {
    await endAll();
  }
}
