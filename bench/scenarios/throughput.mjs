import { startAedes, startNodeRed } from '../rivals/start.mjs';
import { releasedCommand } from '../../scripts/checkout/released.mjs';
import { median, milliseconds, rounded, until } from '../support/figures.mjs';
import { named, openLoad } from '../support/load.mjs';
import { scoped } from '../support/owned.mjs';
import { startKafka, startProduct } from '../support/product.mjs';
import { columns, list, single } from '../support/signals.mjs';

export const FLEET = named('mill', 200);
export const FORMS = { single: single(), columns: columns(100), list: list(100) };
const WARM_UP_S = 3;

/** Readings a second after a warm-up. The time runs until `stored` has seen the last of them. */
export async function topRate(load, form, { warmUp = { seconds: WARM_UP_S }, ...extent }, stored = () => {}) {
  const run = async (howLong) => {
    await load.flatOut(form, howLong);
    await stored(load.sent);
  };
  await run(warmUp);
  const before = load.sent;
  const elapsed = await milliseconds(() => run(extent));
  return ((load.sent - before) * 1000) / elapsed;
}

async function ofProduct(form, seconds, kafka, bin) {
  const product = await startProduct({ kafka, bin });
  await product.configure(FLEET);
  const load = await openLoad(product, FLEET);
  const rate = await topRate(load, form, { seconds }, product.committed);
  await product.judged(load.sent);
  return rate;
}

/** Its broker acknowledges at once, so only a count can bound the load. */
async function ofNodeRed(form) {
  const target = await startNodeRed();
  const stored = (sent) =>
    until('all rows inserted', async () => +(await target.query('SELECT count(*) FROM readings'))[0].count === sent, {
      everyMs: 250,
    });
  const messages = form.size === 1 ? 150 : 30;
  return topRate(await openLoad(target, FLEET), form, { messages, warmUp: { messages: messages / 6 } }, stored);
}

export default async function throughput({ runs, seconds, wanted, wantedForm }) {
  const kafka = wanted('kafka') && (await startKafka());
  const bin = wanted('released') && (await releasedCommand());
  const contenders = Object.entries({
    floor: async (form) => topRate(await openLoad(await startAedes('floor'), FLEET), form, { seconds }),
    'node-red': ofNodeRed,
    ...(bin && { released: (form) => ofProduct(form, seconds, undefined, bin) }),
    embedded: (form) => ofProduct(form, seconds),
    ...(kafka && { kafka: (form) => ofProduct(form, seconds, kafka) }),
  }).filter(([name]) => wanted(name));

  for (const [title, form] of Object.entries(FORMS).filter(([name]) => wantedForm(name))) {
    const rates = Object.fromEntries(contenders.map(([name]) => [name, []]));
    // In turns, so that a slow minute of the machine falls on all alike.
    for (let run = 0; run < runs; run++) {
      for (const [name, measure] of contenders) rates[name].push(await scoped(() => measure(form)));
    }
    const row = (own) => ({
      'readings/s': rounded(median(own)),
      ...(rates.floor && { 'of floor': rounded(median(own) / median(rates.floor)) }),
      ...(rates['node-red'] && { 'times Node-RED': rounded(median(own) / median(rates['node-red'])) }),
      ...(rates.released && { 'of released': rounded(median(own) / median(rates.released)) }),
      runs: own.map(rounded).join(' '),
    });
    console.log(`${title}: ${form.size} in a message`);
    console.table(Object.fromEntries(Object.entries(rates).map(([name, own]) => [name, row(own)])));
  }
}
