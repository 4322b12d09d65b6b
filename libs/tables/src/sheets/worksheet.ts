import { tidy } from '@cw/core/compare';
import { MAX_COLUMNS, MAX_ROW_CHARS, rowTooLong, tooManyColumns } from '../limits';
import { type Archive, damagedWorkbook } from './archive';
import { Merges, setCell } from './merged-cells';
import type { Batch, Cell, Row } from './sheet';

/** How a number is shown, where that changes its meaning. `digits` pads with zeros: 2 is shown as 02. */
export type CellFormat = 'date' | 'percent' | { digits: number } | { unit: string; divisor: number } | undefined;

export interface WorkbookContext {
  texts: string[];
  formats: CellFormat[];
  /** Dates count from 1904, as in old Mac workbooks. */
  from1904: boolean;
}

const DAYS_1900_TO_1904 = 1462;

/** Gathers a cell's value from its elements, without the formula and the phonetic guide. */
export class TextRuns {
  private gathered = '';
  private inValue = false;
  private inGuide = false;

  get length(): number {
    return this.gathered.length;
  }

  open(name: string): void {
    if (name === 'rPh') this.inGuide = true;
    this.inValue = (name === 'v' || name === 't') && !this.inGuide;
  }

  text(text: string): void {
    if (this.inValue) this.gathered += text;
  }

  close(name: string): void {
    if (name === 'rPh') this.inGuide = false;
    this.inValue = false;
  }

  take(): string {
    const text = this.gathered;
    this.gathered = '';
    if (!text.includes('_x')) return text.trim();
    return text.replace(/_x([0-9a-f]{4})_/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16))).trim();
  }
}

function columnIndex(reference: string): number {
  let column = 0;
  for (let at = 0; reference.charCodeAt(at) >= 65; at++) column = column * 26 + (reference.charCodeAt(at) & 31);
  return column - 1;
}

function cellOf(raw: string, type: string, style: number, { texts, formats, from1904 }: WorkbookContext): Cell {
  if (raw === '') return '';
  if (type === 'b') return raw === '1' || raw === 'true' ? 'true' : 'false';
  if (type === 's') {
    const text: string | undefined = texts[Number(raw)];
    if (text === undefined) throw damagedWorkbook('a cell refers to text that is missing');
    return text;
  }
  const value = type === 'n' ? Number(raw) : NaN;
  if (!Number.isFinite(value)) return raw;
  const format = formats[style];
  if (format === 'date') return { format, value: from1904 && value >= 1 ? value + DAYS_1900_TO_1904 : value };
  if (format === 'percent') return { format, value: tidy(value * 100) };
  if (format && 'unit' in format) {
    const scaled = format.divisor > 1;
    return { format: 'unit', unit: format.unit, scaled, value: scaled ? tidy(value / format.divisor) : value };
  }
  return format && Number.isInteger(value) && value >= 0 ? String(value).padStart(format.digits, '0') : value;
}

const MERGE = /mergeCell\s+ref=["']([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})["']/g;
const MERGE_CHARS = 100;

/** A worksheet lists its merged cells after its rows. Searching for them takes a fraction of the time of parsing. */
export async function mergesOf(archive: Archive, part: string): Promise<Merges> {
  const merges = new Merges();
  let rest = '';
  for await (const chunk of archive.bytes(part)) {
    const text = rest + chunk.toString('latin1');
    let end = text.length - MERGE_CHARS;
    for (const { 0: whole, 1: letters, 2: firstRow, 3: lastRow, index } of text.matchAll(MERGE)) {
      merges.add(+firstRow, { column: columnIndex(letters), lastRow: +lastRow });
      end = Math.max(end, index + whole.length);
    }
    rest = text.slice(Math.max(0, end));
  }
  return merges;
}

/** Streams a worksheet's rows. A formula gives the result that was saved with it. */
export async function* worksheetBatches(
  archive: Archive,
  part: string,
  context: WorkbookContext,
  merges: Merges,
): AsyncGenerator<Batch> {
  const fill = merges.filler();
  const runs = new TextRuns();
  let rows: Row[] = [];
  let row: Row = { number: 0, cells: [] };
  let [column, type, style, rowChars, hasFormula] = [-1, 'n', 0, 0, false];

  const endCell = (): void => {
    const raw = runs.take();
    // Programs write formulas that no spreadsheet has worked out yet. Such a cell is not an empty one.
    const cell = raw === '' && hasFormula && type !== 'str' ? '#NOT-CALCULATED!' : cellOf(raw, type, style, context);
    if (cell === '') return;
    if (column < 0) throw damagedWorkbook(`a cell in row ${row.number} has no column`);
    if (column >= MAX_COLUMNS) throw tooManyColumns(row.number);
    rowChars += typeof cell === 'string' ? cell.length : 1;
    setCell(row.cells, column, cell);
  };

  const pieces = archive.stream(part, {
    open(name, { r, t, s }) {
      if (name === 'c')
        [column, type, style, hasFormula] = [r ? columnIndex(r) : column + 1, t ?? 'n', +(s ?? 0), false];
      else if (name === 'row') [row, column, rowChars] = [{ number: Number(r) || row.number + 1, cells: [] }, -1, 0];
      else if (name === 'f') hasFormula = true;
      runs.open(name);
    },
    text: (text) => runs.text(text),
    close(name) {
      runs.close(name);
      if (name === 'c') endCell();
      if (rowChars + runs.length > MAX_ROW_CHARS) throw rowTooLong(row.number);
      if (name !== 'row' || row.cells.length === 0) return;
      fill(row);
      rows.push(row);
    },
  });
  for await (const progress of pieces) {
    yield { rows, progress };
    rows = [];
  }
}
