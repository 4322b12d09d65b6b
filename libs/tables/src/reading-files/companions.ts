import { parseEither } from '../cells/numbers';
import { textOf } from '../sheets/sheet';
import type { Columns } from './columns';
import { stemOf } from './time-columns';

/** A column that says more about a column of values. */
export interface Companion {
  column: number;
  /** It belongs to that column alone. */
  isOwn: boolean;
  /** The part of its heading that marks it, such as `quality`. */
  word: string;
}

/** Words before `Quality` or `Unit` that name no other column. */
const GENERAL = /^(|data|daten|signal|sensor|value|tag|point|sample|mess|messwert|measurement|ua|ww)$/;
/** The end of a heading like `M1 Value`. */
const VALUE_WORD = /(valuey?|val|wert)$/;

/**
 * The free columns whose heading holds `word` and that are about the column `value`: by its name (`M1 Quality`), by
 * following it where the heading repeats (`M1, Quality, N1, Quality`), or by being the only one.
 */
export function companionsOf(columns: Columns, value: number, word: RegExp): Companion[] {
  const { headings, free } = columns;
  const { key, text } = headings[value];
  const owners = [key, key.replace(VALUE_WORD, '')].filter(Boolean);
  const [atEnd, atStart] = [`^(.*?)(${word.source})$`, `^(${word.source})(.*)$`].map((source) => new RegExp(source));
  const stems = headings.map(stemOf);
  const hasValues = (other: number): boolean =>
    columns.uses.get(other) === 'value' ||
    (!columns.uses.has(other) && columns.sample(other).some((cell) => !Number.isNaN(parseEither(textOf(cell)))));
  /** Of the columns with one heading, that of `value`: the next one, unless they stand before their values. */
  const nearestOf = (stem: string): { column?: number; isOwn: boolean } => {
    const twins = stems.flatMap((other, column) => (other === stem ? column : []));
    if (twins.length === 1) return { column: twins[0], isOwn: false };
    const leads = ![...stems.keys()].slice(0, twins[0]).some(hasValues);
    return { column: leads ? twins.findLast((twin) => twin < value) : twins.find((twin) => twin > value), isOwn: true };
  };
  const nearest = new Map<string, ReturnType<typeof nearestOf>>();
  return free.flatMap((column): Companion | [] => {
    const heading = headings[column];
    const [ending, beginning] = [atEnd.exec(heading.key), atStart.exec(heading.key)];
    if (ending && owners.includes(ending[1])) return { column, isOwn: true, word: ending[2] };
    if (beginning && [...owners, text].includes(beginning.at(-1) || (heading.unit ?? '').toLowerCase())) {
      return { column, isOwn: true, word: beginning[1] };
    }
    const general = atEnd.exec(stems[column]);
    if (!general || !GENERAL.test(general[1]) || (ending && !GENERAL.test(ending[1]))) return [];
    const found = nearest.get(stems[column]) ?? nearestOf(stems[column]);
    nearest.set(stems[column], found);
    return column === found.column ? { column, isOwn: found.isOwn, word: general[2] } : [];
  });
}
