import { MAX_MERGED_CELLS, TooLarge } from '../limits';
import type { Cell, Row } from './sheet';

/** A cell that is merged with those below it. */
export interface Merge {
  column: number;
  lastRow: number;
}

/** By the number of their first row. */
export class Merges {
  private readonly byRow = new Map<number, Merge[]>();
  private count = 0;

  add(firstRow: number, merge: Merge): void {
    if (merge.lastRow <= firstRow) return;
    if (++this.count > MAX_MERGED_CELLS) {
      throw new TooLarge(`The sheet has more than ${MAX_MERGED_CELLS} merged cells. Unmerge them, or split it.`);
    }
    const merges = this.byRow.get(firstRow) ?? [];
    this.byRow.set(firstRow, merges);
    merges.push(merge);
  }

  /** For one pass over the rows: repeats a merged cell in each row that it covers, as a reader of the sheet does. */
  filler(): (row: Row) => void {
    const open = new Map<number, { lastRow: number; cell: Cell }>();
    return ({ number, cells }) => {
      if (this.count === 0) return;
      for (const [column, { lastRow, cell }] of open) {
        if (lastRow < number) open.delete(column);
        else setCell(cells, column, cell);
      }
      for (const { column, lastRow } of this.byRow.get(number) ?? []) {
        if ((cells[column] ?? '') !== '') open.set(column, { lastRow, cell: cells[column] });
      }
    };
  }
}

export function setCell(cells: Cell[], column: number, cell: Cell): void {
  while (cells.length < column) cells.push('');
  cells[column] = cell;
}
