import { quoted as quotedText } from '@cw/core/input/nearest';
import { toIso } from '@cw/core/time';
import { serialToWallTime } from '../cells/serial-dates';
import { MAX_COLUMNS, MAX_ROW_CHARS, MAX_ROWS_ABOVE_HEADER } from '../limits';

/** A workbook's number that is shown as something else. A date's `value` is its serial number in the 1900 system. */
export type Formatted =
  | { format: 'date' | 'percent'; value: number }
  /** `scaled`: the sheet shows thousands, as does `value`, so the unit is this cell's and not the column's. */
  | { format: 'unit'; value: number; unit: string; scaled: boolean };

/** Text comes trimmed. Only a workbook holds anything but text. */
export type Cell = string | number | Formatted;

export interface Row {
  /** As a spreadsheet shows it: from 1, empty rows counted. */
  number: number;
  /** May be shorter than the header. */
  cells: Cell[];
  /** The file ends in this row, with no line end. */
  unterminated?: boolean;
  /** Why the row that this one was made from does not fit its header. */
  problem?: string;
}

export interface Batch {
  /** Empty rows are left out. */
  rows: Row[];
  /** The share of the sheet that has been read, 0 to 1. */
  progress: number;
}

/** One way to see a file as rows: a workbook's sheet, or text split at one delimiter. It can be read many times. */
export interface Sheet {
  name?: string;
  hidden?: boolean;
  delimiter?: string;
  /** Where the first rows are known without reading. */
  head?: Head;
  batches(): AsyncGenerator<Batch>;
}

/** A sheet's first rows, within bounds on the work that looking for the header may take. */
export class Head {
  readonly rows: Row[] = [];
  private cells = 0;
  private chars = 0;

  /** False once it is full. */
  add(row: Row): boolean {
    if (this.rows.length > MAX_ROWS_ABOVE_HEADER + 1 || this.cells > 10 * MAX_COLUMNS) return false;
    if (this.chars > 8 * MAX_ROW_CHARS) return false;
    this.rows.push(row);
    for (const cell of row.cells) if (typeof cell === 'string') this.chars += cell.length;
    this.cells += row.cells.length;
    return true;
  }
}

const TOTAL =
  /^((grand |sub-? ?)?totals?|sum|(gesamt|zwischen|tages)?summe|(ins)?gesamt|(gesamt)?ergebnis|average|avg|mean|mittel(wert)?|durchschnitt|m(ax|in)(imum)?|count|anzahl|[ø∑σ])[.:]?( .*)?$/i;

export function textOf(cell: Cell | undefined): string {
  if (typeof cell === 'string') return cell;
  if (typeof cell !== 'object') return String(cell ?? '');
  if (cell.format === 'unit') return `${cell.value} ${cell.unit}`;
  if (cell.format === 'percent') return `${cell.value}%`;
  const shown = cell.value >= 0 && cell.value < 1e6;
  return shown ? toIso(serialToWallTime(cell.value)).replace(/(T00:00:00)?\.000Z$|Z$/, '') : String(cell.value);
}

/** Whether a row starts with # or //, and not with a spreadsheet's error such as #N/A. */
export function isComment({ cells: [first] }: Row): boolean {
  return typeof first === 'string' && /^(#|\/\/)/.test(first) && !/^#(#+|N\/A|NV|[A-Z/0]+[!?])$/.test(first);
}

/** A row as one line of text. */
export function lineOf({ cells }: Row): string {
  return cells.map(textOf).filter(Boolean).join(' ').slice(0, 500);
}

/** Whether a cell labels a row that sums up the others. */
export function isTotalLabel(cell: Cell | undefined): boolean {
  return typeof cell === 'string' && TOTAL.test(cell);
}

/** A cell or a name for use in a message: in quotes, on one line and of bounded length. */
export function quoted(cell: Cell | undefined): string {
  return quotedText(textOf(cell));
}

export function listed(names: readonly string[], most = 200): string {
  const rest = names.length > most ? ` and ${names.length - most} more` : '';
  return names.slice(0, most).map(quoted).join(', ') + rest;
}
