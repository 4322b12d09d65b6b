import { appendFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { releasedCommand } from '../../scripts/checkout/released.mjs';
import { megabytesOf, milliseconds, rounded } from '../support/figures.mjs';
import { DAY_MS } from '../support/load.mjs';
import { ownFolder, ownProcess, scoped } from '../support/owned.mjs';
import { BIN, startProduct } from '../support/product.mjs';
import { mill } from '../support/signals.mjs';

const BLOCK = 10_000;

/** Linux only. The kernel counts in hundredths of a second. */
function cpuSecondsOf(pid) {
  if (process.platform !== 'linux') return NaN;
  const [user, system] = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ').slice(11, 13);
  return (Number(user) + Number(system)) / 100;
}

function fileOf(rows) {
  const file = join(ownFolder(), 'readings.csv');
  const next = mill(3);
  let time = Date.now() - 120 * DAY_MS;
  const line = () => `${new Date((time += 1000)).toISOString()},${Object.values(next())}\n`;
  appendFileSync(file, 'ts,torqueNm,speedRpm\n');
  for (let written = 0; written < rows; written += BLOCK)
    appendFileSync(file, Array.from({ length: BLOCK }, line).join(''));
  return file;
}

async function importRows(file, rows, bin) {
  const product = await startProduct({ bin });
  await product.configure(['mill']);
  let highest = 0;
  const sampler = setInterval(() => (highest = Math.max(highest, megabytesOf(product.pid))), 100);
  const args = [bin, 'import', file, '--coupling', 'mill', '--url', product.url];
  const cpuBefore = cpuSecondsOf(product.pid);
  const elapsed = await milliseconds(async () => {
    await ownProcess(args, { env: { CW_TOKEN: product.token }, ready: /Imported/ });
    await product.judged(rows);
  }).finally(() => clearInterval(sampler));
  return {
    seconds: rounded(elapsed / 1000),
    'service CPU s': rounded(cpuSecondsOf(product.pid) - cpuBefore),
    'service MB, highest': rounded(highest),
  };
}

/** The time of an import against the released commit's, and its memory at ten times the rows. */
export default async function importing() {
  const [small, large] = [1_000_000, 10_000_000];
  const file = fileOf(small);
  const bin = await releasedCommand();
  const released = await scoped(() => importRows(file, small, bin));
  const million = await scoped(() => importRows(file, small, BIN));
  const tenMillion = await scoped(() => importRows(fileOf(large), large, BIN));
  console.table({ '1 million rows, released': released, '1 million rows': million, '10 million rows': tenMillion });
  const ratio = (a, b, name) => rounded(a[name] / b[name]);
  console.log(
    `Against the released commit: ${ratio(million, released, 'seconds')} of the time, ${ratio(million, released, 'service CPU s')} of the CPU.`,
  );
  console.log(
    `Ten times the rows: ${ratio(tenMillion, million, 'service MB, highest')} of the memory. The aim is at most 1.2.`,
  );
}
