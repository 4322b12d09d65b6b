import { quoted as quotedText } from '@cw/core/input/nearest';
import { toIso } from '@cw/core/time';
import { serialToWallTime } from '../cells/serial-dates';

/** A workbook's number that is shown as something else. A date's `value` is its serial number in the 1900 system. */
export interface Formatted {
  format: 'date' | 'percent';
  value: number;
}

/** Text comes trimmed. Only a workbook holds anything but text. */
export type Cell = string | number | Formatted;

export interface Row {
  /** As a spreadsheet shows it: from 1, empty rows counted. */
  number: number;
  /** May be shorter than the header. */
  cells: Cell[];
  /** The file ends in this row, with no line end. */
  unterminated?: boolean;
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
  delimiter?: string;
  batches(): AsyncGenerator<Batch>;
}

export function textOf(cell: Cell | undefined): string {
  if (typeof cell !== 'object') return String(cell ?? '');
  if (cell.format === 'percent') return `${cell.value}%`;
  const shown = cell.value >= 0 && cell.value < 1e6;
  return shown ? toIso(serialToWallTime(cell.value)).replace(/(T00:00:00)?\.000Z$|Z$/, '') : String(cell.value);
}

/** Whether a row starts with # or //, and not with a spreadsheet's error such as #N/A. */
export function isComment({ cells: [first] }: Row): boolean {
  return typeof first === 'string' && /^(#|\/\/)/.test(first) && !/^#(#+|N\/A|NV|[A-Z/0]+[!?])$/.test(first);
}

/** A cell or a name for use in a message: in quotes, on one line and of bounded length. */
export function quoted(cell: Cell | undefined): string {
  return quotedText(textOf(cell));
}

export function listed(names: readonly string[], most = 200): string {
  const rest = names.length > most ? ` and ${names.length - most} more` : '';
  return names.slice(0, most).map(quoted).join(', ') + rest;
}
