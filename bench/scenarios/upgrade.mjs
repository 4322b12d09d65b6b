import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { releasedCommand } from '../../scripts/checkout/released.mjs';
import { median, milliseconds, rounded, until } from '../support/figures.mjs';
import { DAY_MS, named, openLoad } from '../support/load.mjs';
import { ownFolder, scoped } from '../support/owned.mjs';
import { startProduct } from '../support/product.mjs';
import { columns, single } from '../support/signals.mjs';

const IDS = named('mill', 20);
const PAST = { messages: 250, form: columns(4000, 1000) };
const TICKS_A_SECOND = 100;

/** The first start after an upgrade against the plain restart that follows it, with a million readings a coupling. */
export default async function upgrade({ runs }) {
  const [bin, written] = [await releasedCommand(), ownFolder()];
  const readings = await scoped(async () => {
    const product = await startProduct({ folder: written, bin });
    await product.configure(IDS);
    const load = await openLoad(product, IDS, { from: Date.now() - 30 * DAY_MS });
    await load.flatOut(PAST.form, PAST);
    await product.judged(load.sent);
    await until('compacted', async () => (await product.number('SELECT count(*) FROM journal')) === 0);
    return load.sent;
  });

  const [first, again] = [[], []];
  for (let run = 0; run < runs; run++) {
    await scoped(async () => {
      const folder = ownFolder();
      // Node's own copy would not keep PostgreSQL's account as the owner.
      execFileSync('cp', ['-a', `${written}/.`, folder]);
      first.push(await scoped(() => start(folder, readings + IDS.length)));
      again.push(await scoped(() => start(folder, readings + 2 * IDS.length)));
    });
  }
  const row = (figure) => Object.fromEntries(Object.keys(first[0]).map((name) => [name, rounded(figure(name))]));
  const middle = (samples, name) => median(samples.map((sample) => sample[name]));
  console.log(`${IDS.length} couplings with ${readings / IDS.length} readings each, written by the released commit`);
  console.table({
    'first start': row((name) => middle(first, name)),
    restart: row((name) => middle(again, name)),
    ratio: row((name) => middle(first, name) / middle(again, name)),
  });
}

/** Starts the service, and has it judge one reading of each coupling. */
async function start(folder, readings) {
  let product;
  const readyMs = await milliseconds(async () => (product = await startProduct({ folder })));
  const load = await openLoad(product, IDS, { from: Date.now() });
  const acknowledgedMs = await milliseconds(() => load.flatOut(single(1000), { messages: 1 }));
  await product.judged(readings);
  const [, peakKb] = /VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${product.pid}/status`, 'utf8'));
  const [user, system] = readFileSync(`/proc/${product.pid}/stat`, 'utf8').split(') ')[1].split(' ').slice(11, 13);
  return {
    'ready, ms': readyMs,
    'all acknowledged, ms': acknowledgedMs,
    'service CPU, s': (Number(user) + Number(system)) / TICKS_A_SECOND,
    'service peak MB': peakKb / 1024,
  };
}
