import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

const HOME =
  process.env.CW_TEST_SENDERS ??
  join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'coupling-watch/senders');

/** The Python that has this package, such as `paho-mqtt-2.1.0`. */
export function pythonWith(name) {
  const python = join(HOME, name, 'bin/python');
  if (!existsSync(python)) throw new Error(`${name} is not installed. Run scripts/install-test-senders.sh.`);
  return python;
}

/** The block of code in a page of the manual that holds `mark`, with the reader's own values filled in. */
export function fromManual(page, mark, values = {}) {
  const text = readFileSync(join(__dirname, '../../docs', page), 'utf8');
  const block = [...text.matchAll(/^```\w+\n([^]*?)^```/gm)]
    .map(([, code]) => code)
    .find((code) => code.includes(mark));
  if (!block) throw new Error(`docs/${page} has no example with ${mark}.`);
  return Object.entries(values).reduce((code, [name, value]) => code.replaceAll(name, String(value)), block);
}

export const portOf = (url) => new URL(url).port;
