import { InvalidInput } from '@cw/core/invalid-input';
import { type Heading, named, parseHeading } from '../cells/headings';
import { isNoValue } from '../cells/numbers';
import { type Cell, isComment, quoted, type Row, textOf } from '../sheets/sheet';
import { columnList, sampleOf, type Table } from '../sheets/table';
import type { Mapping } from './mapping';

export type Use = 'time' | 'zone' | 'value' | 'tag' | 'unit' | 'quality' | 'coupling' | 'series' | 'ignored';

/** A table's columns, and what each is used for. One that nothing has claimed is free. */
export class Columns {
  readonly headings: Heading[];
  readonly uses = new Map<number, Use>();
  /** The rows between the header and the first reading: units, descriptions. */
  under: Row[] = [];

  constructor(
    readonly table: Table,
    { ignore }: Pick<Mapping, 'ignore'>,
  ) {
    const { names } = table.header;
    const width = table.delimiter
      ? names.length
      : Math.max(names.length, ...table.sample.map(({ cells }) => cells.length));
    this.headings = Array.from({ length: width }, (_, column) => parseHeading(names[column] ?? ''));
    const ignored = ignore === undefined ? [] : this.all(ignore).length > 0 ? [ignore] : ignore.split(/\s*[,;]\s*/);
    for (const name of ignored) {
      const found = this.all(name);
      for (const column of found.length > 0 ? found : [this.one('ignore', name)]) {
        this.uses.set(column, 'ignored');
        this.headings[column] = { ...this.headings[column], name: '?', key: '?' };
      }
    }
  }

  get free(): number[] {
    return [...this.headings.keys()].filter((column) => !this.uses.has(column));
  }

  /** The first rows that may hold readings. */
  get rows(): Row[] {
    const last = this.under.at(-1)?.number ?? 0;
    const { sample, header } = this.table;
    const isHeader = ({ cells }: Row): boolean => header.names.every((name, at) => name === textOf(cells[at]));
    return sample.filter((row) => row.number > last && !isComment(row) && !isHeader(row));
  }

  sample(column: number): Cell[] {
    return sampleOf(this.rows, column).filter((cell) => !isNoValue(cell));
  }

  claim(column: number | undefined, use: Use): void {
    if (column !== undefined) this.uses.set(column, use);
  }

  /** What messages and options call a column. */
  nameOf(column: number): string {
    return this.headings[column].text || `column ${column + 1}`;
  }

  all(wanted: string): number[] {
    const found = named(wanted, this.headings);
    const number = Number(/^column (\d+)$/i.exec(wanted)?.[1]);
    return found.length === 0 && this.headings[number - 1] ? [number - 1] : found;
  }

  /** The one column that an option names. */
  one(option: string, wanted: string): number {
    const found = this.all(wanted);
    if (found.length === 1) return found[0];
    const problem = found.length === 0 ? 'There is no column' : 'More than one column is named';
    throw new InvalidInput(option, `${problem} ${quoted(wanted)}. Correct ${option}. ${columnList(this.table)}`);
  }
}
