import { tidy } from '@cw/core/compare';
import { DAY } from '@cw/core/time';
import { parseEither } from '../cells/numbers';
import { SERIAL_OF_1970 } from '../cells/serial-dates';
import { splitUnit } from '../cells/unit-text';
import {
  MAX_COLUMNS,
  MAX_REPEATED_CELLS,
  MAX_ROW_CHARS,
  MAX_SHEETS,
  rowTooLong,
  TooLarge,
  tooManyColumns,
} from '../limits';
import type { Archive, XmlHandlers } from './archive';
import { Merges, setCell } from './merged-cells';
import { type Cell, Head, type Row, type Sheet } from './sheet';

type Attributes = Record<string, string | undefined>;

const CONTENT = 'content.xml';
const DAY_MS = DAY / 1000;

function count(text: string | undefined): number {
  return Math.max(1, Math.floor(Number(text)) || 1);
}

/** The file keeps beside each number the text that the sheet shows, and so its unit and its leading zeros. */
function numberCell(value: number, shown: string): Cell {
  const { figure, unit } = splitUnit(shown) ?? {};
  if (!figure || !unit) return /^0\d+$/.test(shown) ? shown : value;
  const isNear = (number: number): boolean => Math.abs(number - value / 1000) < Math.abs(number - value);
  const scaled = Math.abs(value) >= 1000 && isNear(parseEither(figure)) && isNear(parseEither(figure, 'comma'));
  return { format: 'unit', unit, scaled, value: scaled ? tidy(value / 1000) : value };
}

function cellOf(attributes: Attributes, shown: string): Cell {
  const type = attributes['calcext:value-type'] ?? attributes['office:value-type'];
  const value = Number(attributes['office:value']);
  if (type === 'boolean') return attributes['office:boolean-value'] ?? shown;
  if (type === 'date') {
    const text = attributes['office:date-value'] ?? shown;
    const ms = Date.parse(text.includes('T') ? `${text}Z` : text);
    return Number.isNaN(ms) ? text : { format: 'date', value: ms / DAY_MS + SERIAL_OF_1970 };
  }
  const time = type === 'time' && /^PT(\d+)H(\d+)M([\d.]+)S$/.exec(attributes['office:time-value'] ?? '');
  if (time) return { format: 'date', value: ((+time[1] * 60 + +time[2]) * 60 + +time[3]) / 86_400 };
  if (type === 'string' || type === 'error' || !Number.isFinite(value)) return shown;
  return type === 'percentage' ? { format: 'percent', value: tidy(value * 100) } : numberCell(value, shown);
}

/** Hands on each sheet's name, and then its rows. A run of equal cells or rows is written once, with its length. */
function contentReader(onSheet: (name: string, hidden: boolean) => void, onRow: (row: Row) => void): XmlHandlers {
  const hiddenStyles = new Set<string | undefined>();
  let [style, shown, attributes]: [string | undefined, string, Attributes] = [undefined, '', {}];
  let [number, rowRepeats, column, chars, repeated, inText, inNote] = [1, 1, 0, 0, 0, false, false];
  let cells: Cell[] = [];
  let merges = new Merges();
  let fill = merges.filler();

  const repeat = (more: number): void => {
    if ((repeated += more) <= MAX_REPEATED_CELLS) return;
    throw new TooLarge(`The workbook repeats more than ${MAX_REPEATED_CELLS} cells. Save the sheet as CSV.`);
  };
  const endCell = (): void => {
    const [cell, repeats] = [cellOf(attributes, shown.trim()), count(attributes['table:number-columns-repeated'])];
    if (cell !== '') {
      if (column + repeats > MAX_COLUMNS) throw tooManyColumns(number);
      repeat(repeats - 1);
      for (let at = column; at < column + repeats; at++) setCell(cells, at, cell);
      merges.add(number, { column, lastRow: number + count(attributes['table:number-rows-spanned']) - 1 });
    }
    column += repeats;
  };
  const endRow = (): void => {
    repeat(cells.length * (rowRepeats - 1));
    for (let at = 0; cells.length > 0 && at < rowRepeats; at++) {
      const row = { number: number + at, cells: [...cells] };
      fill(row);
      onRow(row);
    }
    number += rowRepeats;
  };
  return {
    open(name, given) {
      if (name === 'table-cell' || name === 'covered-table-cell') [attributes, shown] = [given, ''];
      else if (name === 'p' && !inNote) [inText, shown] = [true, shown && `${shown}\n`];
      else if (name === 's' && inText) shown += ' ';
      else if (name === 'annotation') inNote = true;
      else if (name === 'table-row')
        [cells, column, chars, rowRepeats] = [[], 0, 0, count(given['table:number-rows-repeated'])];
      else if (name === 'style') style = given['style:name'];
      else if (name === 'table-properties' && given['table:display'] === 'false') hiddenStyles.add(style);
      else if (name === 'table') {
        [number, merges] = [1, new Merges()];
        fill = merges.filler();
        onSheet(given['table:name'] ?? '', hiddenStyles.has(given['table:style-name'] ?? ''));
      }
    },
    text(text) {
      if (!inText) return;
      shown += text;
      if ((chars += text.length) > MAX_ROW_CHARS) throw rowTooLong(number);
    },
    close(name) {
      if (name === 'p') inText = false;
      else if (name === 'annotation') inNote = false;
      else if (name === 'table-cell' || name === 'covered-table-cell') endCell();
      else if (name === 'table-row') endRow();
    },
  };
}

export function isOpenDocument(archive: Archive): boolean {
  return archive.has(CONTENT);
}

/** The sheets of an ODS workbook. They share one part, so one pass over it keeps the first rows of each. */
export async function openDocumentSheets(archive: Archive): Promise<Sheet[]> {
  const sheets: (Sheet & { head: Head })[] = [];
  const onSheet = (name: string, hidden: boolean): void => {
    const wanted = sheets.length;
    if (wanted >= MAX_SHEETS) throw new TooLarge(`The workbook has over ${MAX_SHEETS} sheets. Save one as CSV.`);
    sheets.push({
      name,
      hidden,
      head: new Head(),
      async *batches() {
        let [index, rows]: [number, Row[]] = [-1, []];
        const reader = contentReader(
          () => index++,
          (row) => index === wanted && rows.push(row),
        );
        for await (const progress of archive.stream(CONTENT, reader)) {
          yield { rows, progress };
          rows = [];
        }
      },
    });
  };
  const pieces = archive.stream(
    CONTENT,
    contentReader(onSheet, (row) => sheets.at(-1)?.head.add(row)),
  );
  while (!(await pieces.next()).done);
  return sheets;
}
