import { nearest } from '@cw/core/input/nearest';
import { InvalidInput } from '@cw/core/invalid-input';
import { encodingExists } from 'iconv-lite';
import type { DecimalMark } from './cells/numbers';
import { DATE_ORDERS, type DateOrder } from './cells/stamps';
import { WallClock, zoneNamed } from './cells/wall-clock';
import { quoted } from './sheets/sheet';

/** What a file may leave open. */
export interface FileOptions {
  timezone?: string;
  dateOrder?: DateOrder;
  decimal?: DecimalMark;
  encoding?: string;
  sheet?: string;
  /** `none`, or the number of the header's row. */
  header?: string;
}

export interface OptionDescription {
  name: string;
  description: string;
  /** Where only a few values are allowed. */
  values?: readonly string[];
}

export const FILE_OPTIONS: readonly OptionDescription[] = [
  { name: 'timezone', description: 'The zone of times that have no offset, such as Europe/Berlin or UTC+1' },
  { name: 'dateOrder', description: 'The order of day, month and year, if no row settles it', values: DATE_ORDERS },
  { name: 'decimal', description: 'The decimal mark, if no row settles it', values: ['comma', 'point'] },
  { name: 'encoding', description: 'The character set, if it is not UTF-8, UTF-16 or Windows-1252' },
  {
    name: 'sheet',
    description: 'The name or number of the sheet, if a workbook has several that fit; or a file in a zip',
  },
  { name: 'header', description: "The number of the header's row; none names the columns by number, from 1" },
];

const SYNONYMS = new Map(Object.entries({ dot: 'point', period: 'point', '.': 'point', ',': 'comma' }));
/** iconv-lite knows these too, but they are no character sets. */
const BYTE_CODINGS = /base64|hex|internal/i;

/** The couplings of a site share its clock, which remembers the offsets that it has looked up. */
let lastClock: { timezone: string; clock: WallClock } | undefined;

export function wallClockIn(timezone: string): WallClock {
  if (lastClock?.timezone === timezone) return lastClock.clock;
  const zone = zoneNamed(timezone);
  if (zone) return (lastClock = { timezone, clock: new WallClock(zone) }).clock;
  throw new InvalidInput(
    'timezone',
    `timezone ${quoted(timezone)} is not known. Use a name like Europe/Berlin, or UTC+1.`,
  );
}

function checked({ name, values }: OptionDescription, value: string): string {
  if (name === 'timezone') wallClockIn(value);
  if (name === 'encoding' && (BYTE_CODINGS.test(value) || !encodingExists(value))) {
    throw new InvalidInput(name, `encoding ${quoted(value)} is not known. Use a name like utf-8 or windows-1250.`);
  }
  if (name === 'header') {
    if (/^(none|[1-9]\d{0,6})$/i.test(value)) return value.toLowerCase();
    throw new InvalidInput(name, `header cannot be ${quoted(value)}. Use none, or the number of a row.`);
  }
  if (!values) return value;
  const choice = SYNONYMS.get(value.toLowerCase()) ?? value.toLowerCase();
  const known = values.find((candidate) => candidate.toLowerCase() === choice);
  if (known) return known;
  throw new InvalidInput(name, `${name} cannot be ${quoted(value)}. Use one of: ${values.join(', ')}.`);
}

/** Checks options from a query string or a command line. An empty one counts as not given. */
export function parseOptions(
  query: Record<string, unknown>,
  known: readonly OptionDescription[],
): Record<string, string | undefined> {
  const options: Record<string, string> = {};
  for (const [name, value] of Object.entries(query)) {
    const option = known.find((candidate) => candidate.name === name);
    if (!option) {
      const names = known.map((candidate) => candidate.name);
      throw new InvalidInput(
        name.slice(0, 60),
        `${quoted(name)} is not an option. Did you mean ${nearest(name, names)}?`,
      );
    }
    if (value === undefined) continue;
    if (typeof value !== 'string') throw new InvalidInput(name, `Give ${name} once, as text.`);
    if (value.trim() !== '') options[name] = checked(option, value.trim());
  }
  return options;
}
