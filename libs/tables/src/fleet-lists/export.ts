import type { Configuration } from '@cw/core/configuration';
import { toCsv } from '../csv';
import { FIELDS } from './fields';
import { SWITCHED_OFF, wrapLiteral } from './literal-text';
import { flatFields } from './update';

const ALWAYS = ['id', 'site', 'type', 'size'];

function cellsOf(values: object): [string, unknown][] {
  return flatFields(values).flatMap(([path, value]): [string, unknown][] => {
    if (path === 'size' && value === '') return [];
    if (value === null) return [[path, SWITCHED_OFF]];
    const isText = FIELDS.some((field) => field.path === path && field.kind === 'text');
    return [[path, isText ? wrapLiteral(String(value)) : value]];
  });
}

/** A fleet as CSV that reads back to the same configurations. It has the columns that any coupling uses. */
export function writeFleetCsv(couplings: readonly { id: string; configuration: Configuration }[]): string {
  const rows = couplings.map(({ id, configuration }) => Object.fromEntries(cellsOf({ id, ...configuration })));
  const columns = FIELDS.map(({ path }) => path).filter(
    (path) => ALWAYS.includes(path) || rows.some((row) => path in row),
  );
  const csv = toCsv(rows, columns);
  // Excel takes a file without the mark for Windows-1252.
  return /[^\p{ASCII}]/u.test(csv) ? `\ufeff${csv}` : csv;
}
