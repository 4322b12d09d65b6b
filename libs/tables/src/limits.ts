const MIB = 1024 * 1024;

export const MAX_FILE_BYTES = 512 * MIB;
export const MAX_ROW_CHARS = 256 * 1024;
export const MAX_COLUMNS = 4096;
/** The header is looked for among this many rows that are not empty. */
export const MAX_ROWS_ABOVE_HEADER = 200;
/** In a file with a row for each tag and time. */
export const MAX_TAGS = 50_000;
/** In one file of readings. */
export const MAX_COUPLINGS = 20_000;

/** All the parts of a workbook together, unpacked. */
export const MAX_XLSX_EXPANDED_BYTES = 1024 * MIB;
/** Real workbooks unpack to 5 to 30 times their size. */
export const MAX_XLSX_EXPANSION_RATIO = 200;
/** A part that is held in memory: the shared text, the styles, the list of sheets. */
export const MAX_XLSX_TEXT_BYTES = 64 * MIB;
export const MAX_XLSX_PARTS = 2000;
/** In one sheet: cells that are merged with those below them. */
export const MAX_MERGED_CELLS = 200_000;
/** ODS writes a run of equal cells once. */
export const MAX_REPEATED_CELLS = 2_000_000;
/** This many sheets are searched for the table. */
export const MAX_SHEETS = 100;

export const MAX_FLEET_BYTES = 16 * MIB;
export const MAX_FLEET_ROWS = 20_000;

/** A file is past one of the stated limits. The message names the limit and the cure. */
export class TooLarge extends Error {}

export function inMebibytes(bytes: number): string {
  return `${Math.ceil(bytes / MIB)} MiB`;
}

export function rowTooLong(row: number): TooLarge {
  return new TooLarge(`Row ${row} is longer than ${MAX_ROW_CHARS} characters. Check that the file is a table.`);
}

export function tooManyColumns(row: number): TooLarge {
  return new TooLarge(`Row ${row} has more than ${MAX_COLUMNS} columns. Export only the columns that are needed.`);
}
