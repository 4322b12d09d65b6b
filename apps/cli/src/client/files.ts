import { StartupError } from '@cw/runtime/startup-error';
import type { FileAccount } from '@cw/tables/readings';
import { statSync } from 'node:fs';

/** Returns the file's size in bytes. */
export function requireFile(path: string): number {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isFile()) throw new StartupError(`There is no file ${path}.`);
  return stats.size;
}

const NAMES_SHOWN = 20;

function shortList(names: string[]): string {
  return names.slice(0, NAMES_SHOWN).join(', ') + (names.length > NAMES_SHOWN ? ', ...' : '');
}

type Told = Pick<FileAccount, 'ignoredColumns' | 'notes'> &
  Partial<Pick<FileAccount, 'ignoredTags' | 'timezone' | 'otherRows'>> & {
    columns: { name: string; use: string; unit?: string }[];
  };

/** Says how a file was read, and what of it was not. */
export function printAccount({ columns, ignoredColumns, ignoredTags = [], timezone, otherRows, notes }: Told): void {
  const used = columns.map(({ name, use, unit }) => `${name} as ${use}${unit ? ` in ${unit}` : ''}`);
  const lines = [
    used.length > 0 && `Read: ${used.join('; ')}.`,
    timezone && `Times without an offset are in ${timezone}.`,
    ignoredColumns.length > 0 && `Columns that were not used: ${shortList(ignoredColumns)}.`,
    ignoredTags.length > 0 && `Tags that were not used: ${shortList(ignoredTags)}.`,
    otherRows && `Rows of other couplings, machines or tags: ${otherRows}.`,
    ...notes,
  ];
  for (const line of lines) if (line) console.log(line);
}

const ERRORS_SHOWN = 20;

/** Ends the command with the rows that could not be used, if there are any. */
export function failOnRows(
  count: number,
  errors: { row: number; column?: string; message: string }[],
  outcome: string,
): void {
  if (count === 0) return;
  const lines = errors
    .slice(0, ERRORS_SHOWN)
    .map(({ row, column, message }) => `Row ${row}${column ? `, ${column}` : ''}: ${message}`);
  throw new StartupError(
    [outcome, ...lines, ...(count > lines.length ? [`... and ${count - lines.length} more.`] : [])].join('\n'),
  );
}
