import { MAX_COLUMNS, MAX_ROW_CHARS, rowTooLong, tooManyColumns } from '../limits';
import type { Batch, Row, Sheet } from './sheet';
import { readText, type TextOptions } from './text';

const LINE_END = /[\r\n]/g;

function lineEnd(text: string, from: number): number {
  LINE_END.lastIndex = from;
  return LINE_END.test(text) ? LINE_END.lastIndex - 1 : text.length;
}

function closingQuote(text: string, opening: number): number {
  let at = text.indexOf('"', opening + 1);
  while (at >= 0 && text[at + 1] === '"') at = text.indexOf('"', at + 2);
  return at;
}

function afterSpaces(text: string, from: number): number {
  while (text[from] === ' ') from++;
  return from;
}

/**
 * Splits text into rows by RFC 4180, except that a stray quote is an ordinary character. A general CSV parser either
 * stops at one or lets it swallow the rows that follow, and here a swallowed row may be a trip.
 */
export class RowSplitter {
  private rest = '';
  private rowNumber = 0;
  private lastWidth = 0;

  constructor(private readonly delimiter: string) {}

  /** The rows that `more` completes. With `last`, all that remain. */
  push(more: string, last: boolean): Row[] {
    const text = this.rest + more;
    const rows: Row[] = [];
    let start = 0;
    while (start < text.length) {
      let end = lineEnd(text, start);
      const line = text.slice(start, end);
      let cells: string[] | undefined;
      if (line.includes('"')) [cells, end] = this.quotedRow(text, start, last);
      else cells = line === '' ? [] : this.split(line);
      if (end - start > MAX_ROW_CHARS) throw rowTooLong(this.rowNumber + 1);
      // A final CR may be the first half of CRLF.
      if (!cells || (!last && end >= text.length - (text[end] === '\r' ? 1 : 0))) break;
      this.addRow(rows, cells, end === text.length);
      start = end + (text[end] === '\r' && text[end + 1] === '\n' ? 2 : 1);
    }
    this.rest = text.slice(start);
    return rows;
  }

  /** Columns that are lined up with spaces have any number between them. */
  private split(line: string): string[] {
    if (this.delimiter === ' ') return line.trim().split(/ +/);
    // For short rows this is faster than String.split.
    const cells: string[] = [];
    let from = 0;
    for (let at = line.indexOf(this.delimiter); at >= 0; at = line.indexOf(this.delimiter, from)) {
      cells.push(line.slice(from, at));
      from = at + 1;
    }
    cells.push(line.slice(from));
    return cells;
  }

  private addRow(rows: Row[], cells: string[], unterminated: boolean): void {
    const number = ++this.rowNumber;
    if (cells.length > MAX_COLUMNS) throw tooManyColumns(number);
    let filled = false;
    for (let index = 0; index < cells.length; index++) {
      cells[index] = cells[index].trim();
      filled ||= cells[index] !== '';
    }
    if (!filled) return;
    this.lastWidth = cells.length;
    rows.push({ number, cells, unterminated });
  }

  /** The row's cells and where it ends. No cells while a quote is open that later text may close. */
  private quotedRow(text: string, start: number, last: boolean): [string[] | undefined, number] {
    const cells: string[] = [];
    let end = lineEnd(text, start);
    for (let at = start; ; at++) {
      const opening = afterSpaces(text, at);
      const closing = text[opening] === '"' ? closingQuote(text, opening) : undefined;
      if (closing === -1 && !last && text.length - start <= MAX_ROW_CHARS) return [undefined, end];
      const after = closing !== undefined && closing >= 0 ? afterSpaces(text, closing + 1) : -1;
      const closed = after === text.length || (after >= 0 && `${this.delimiter}\r\n`.includes(text[after]));
      if (closed && (after <= end || !this.swallowsRow(text, start, end))) {
        cells.push(text.slice(opening + 1, closing).replaceAll('""', '"'));
        at = after;
        if (at > end) end = lineEnd(text, at);
      } else {
        const from = at;
        while (at < end && text[at] !== this.delimiter) at++;
        cells.push(text.slice(from, at));
      }
      if (at >= end || cells.length > MAX_COLUMNS) return [cells, end];
    }
  }

  /** Whether the line up to `end` and the next are each a full row, so that a quote across them is a stray one. */
  private swallowsRow(text: string, start: number, end: number): boolean {
    const isFull = (from: number, to: number): boolean =>
      to - from <= MAX_ROW_CHARS && text.slice(from, to).split(this.delimiter).length === this.lastWidth;
    return (
      this.lastWidth > 1 &&
      end === lineEnd(text, start) &&
      isFull(start, end) &&
      isFull(end + 1, lineEnd(text, end + 2))
    );
  }
}

/** A text file as seen with each delimiter that is in use. The header decides between them. */
export function delimitedSheets(path: string, sizeBytes: number, options: TextOptions, bySpaces: boolean): Sheet[] {
  return [',', ';', '\t', '|', ...(bySpaces ? [' '] : [])].map((delimiter) => ({
    delimiter,
    async *batches(): AsyncGenerator<Batch> {
      const splitter = new RowSplitter(delimiter);
      for await (const { text, bytes } of readText(path, options)) {
        yield { rows: splitter.push(text, false), progress: Math.min(1, bytes / (sizeBytes || 1)) };
      }
      yield { rows: splitter.push('', true), progress: 1 };
    },
  }));
}
