import { InvalidInput } from '@cw/core/invalid-input';
import { keyOf } from '../cells/headings';
import { MAX_SHEETS, TooLarge } from '../limits';
import type { Archive } from './archive';
import { delimitedSheets } from './delimited';
import { guessHeader, type Header, type HeaderGuess, numberColumns, type Recognise } from './header';
import { isOpenDocument, openDocumentSheets } from './open-document';
import { type Batch, type Cell, Head, listed, quoted, type Row, type Sheet } from './sheet';
import type { TableFile } from './table-file';
import type { TextOptions } from './text';
import { workbookSheets } from './workbook';

export interface TableOptions extends TextOptions {
  sheet?: string;
  /** `none`, or the number of the header's row. */
  header?: string;
  recognise: Recognise;
}

export interface Table {
  header: Header;
  /** Titles and notes. */
  above: Row[];
  /** The first rows below the header. */
  sample: Row[];
  /** Absent for a workbook. */
  delimiter?: string;
  /** Only for a workbook. */
  sheetName?: string;
  /** The rows below the header, from the start each time. */
  batches(): AsyncGenerator<Batch>;
}

type Candidate = HeaderGuess & { sheet: Sheet; head: Row[] };

const MAX_HEAD_BATCHES = 128;

async function headOf(sheet: Sheet): Promise<Row[]> {
  if (sheet.head) return sheet.head.rows;
  const head = new Head();
  let batches = 0;
  for await (const { rows } of sheet.batches()) {
    if (!rows.every((row) => head.add(row)) || ++batches >= MAX_HEAD_BATCHES) break;
  }
  return head.rows;
}

async function choose(sheets: Sheet[], { header, recognise }: TableOptions): Promise<Candidate> {
  let best: Candidate | undefined;
  const fitting: string[] = [];
  for (const sheet of sheets) {
    const head = await headOf(sheet);
    const guess =
      header === 'none'
        ? numberColumns(head, sheet.delimiter)
        : guessHeader(head, recognise, Number(header) || undefined);
    if (guess?.enough && sheet.name !== undefined) fitting.push(sheet.name);
    if (guess && (!best || guess.rank > best.rank)) best = { ...guess, sheet, head };
  }
  if (!best && Number(header))
    throw new InvalidInput('header', `Row ${header} is empty or too far down. Correct header.`);
  if (!best) throw new InvalidInput('file', 'The file is empty. Export it again.');
  if (fitting.length > 1) {
    throw new InvalidInput(
      'sheet',
      `The sheets ${listed(fitting)} each hold such a table. Choose one with sheet=NAME.`,
    );
  }
  return best;
}

async function sheetsOf(archive: Archive, wanted: string | undefined): Promise<Sheet[]> {
  const sheets = await (isOpenDocument(archive) ? openDocumentSheets(archive) : workbookSheets(archive));
  if (wanted === undefined && sheets.length > MAX_SHEETS) {
    throw new TooLarge(`The workbook has more than ${MAX_SHEETS} sheets. Choose one with sheet=NAME.`);
  }
  if (wanted === undefined) return sheets.filter(({ hidden }) => !hidden);
  const sheet =
    sheets.find(({ name }) => name === wanted) ??
    sheets.find(({ name = '' }) => keyOf(name) === keyOf(wanted)) ??
    sheets[Number(wanted) - 1];
  if (sheet) return [sheet];
  const names = listed(sheets.map(({ name = '' }) => name));
  throw new InvalidInput('sheet', `The workbook has no sheet ${quoted(wanted)}. Set sheet to one of: ${names}.`);
}

/** Finds the table in a file: the sheet, the delimiter and the header. */
export async function findTable({ path, sizeBytes, workbook }: TableFile, options: TableOptions): Promise<Table> {
  const sheets = workbook
    ? await sheetsOf(workbook, options.sheet)
    : delimitedSheets(path, sizeBytes, options, options.header === 'none');
  const { sheet, head, header } = await choose(sheets, options);
  const below = (rows: Row[]): Row[] =>
    rows[0]?.number > header.number ? rows : rows.filter(({ number }) => number > header.number);
  return {
    header,
    above: head.filter(({ number }) => number < header.number + (header.numbered ? 1 : 0)),
    sample: below(head),
    delimiter: sheet.delimiter,
    sheetName: sheet.name,
    async *batches() {
      for await (const { rows, progress } of sheet.batches()) yield { rows: below(rows), progress };
    },
  };
}

/** The table with its rows changed on the way. `changer` makes the change for one pass over them. */
export function withRows(table: Table, changer: () => (rows: Row[]) => Row[]): Table {
  return {
    ...table,
    sample: changer()(table.sample),
    async *batches() {
      const change = changer();
      for await (const { rows, progress } of table.batches()) yield { rows: change(rows), progress };
    },
  };
}

/** The cells of one column in the first rows, without the empty ones. */
export function sampleOf(rows: readonly Row[], column: number): Cell[] {
  return rows.map(({ cells }) => cells[column] ?? '').filter((cell) => cell !== '');
}

/** Why a row's cells cannot be matched to the header's columns, or undefined if they can. */
export function misfit({ cells, problem }: Row, { header, delimiter }: Table): string | undefined {
  const width = header.names.length;
  if (!delimiter || cells.length <= width || cells.slice(width).every((cell) => cell === '')) return problem;
  const cure = delimiter === ',' ? 'Put numbers and text that hold a comma in quotes.' : 'Check for a stray delimiter.';
  return `The row has ${cells.length} cells, but the header has ${width}. ${cure}`;
}

/** The sentence that ends a message about a missing column. */
export function columnList({ header }: Table): string {
  if (header.numbered) return `The columns are numbered from 1 to ${header.names.length}.`;
  return `The columns in row ${header.number} are: ${listed(header.names.filter(Boolean))}.`;
}
