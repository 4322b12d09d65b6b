import { InvalidInput } from '@cw/core/invalid-input';
import { unitNames } from '@cw/core/readings/units';
import { DateOrderSurvey } from '../cells/date-order';
import { DecimalSurvey } from '../cells/decimal-mark';
import { parseStamp } from '../cells/stamps';
import { inMebibytes, MAX_FLEET_BYTES, TooLarge } from '../limits';
import { type FileOptions, wallClockIn } from '../options';
import { isComment, isTotalLabel, type Row, textOf } from '../sheets/sheet';
import { misfit, type Table } from '../sheets/table';
import { type Column, findColumns } from './columns';
import { withoutDesignation } from './designation';
import { isUnitRow } from './headings';
import { type FleetEntry, type FleetError, type FleetList, requireFleetSize } from './list';
import type { FleetOptions } from './mapping';
import { setField } from './update';
import { type Conventions, figureOf, valueOf } from './values';

/** The rows that may be couplings: no comments, and not the header again. */
async function rowsOf(table: Table): Promise<Row[]> {
  const kept: Row[] = [];
  let chars = 0;
  for await (const { rows } of table.batches()) {
    for (const row of rows) {
      // A coupling takes three cells, and its name may begin with #.
      if (isComment(row) && row.cells.filter((cell) => cell !== '').length < 3) continue;
      if (table.header.names.every((name, index) => name === textOf(row.cells[index]))) continue;
      requireFleetSize(kept.push(row));
      for (const cell of row.cells) chars += textOf(cell).length + 1;
    }
    if (chars > MAX_FLEET_BYTES) throw new TooLarge(`The list holds over ${inMebibytes(MAX_FLEET_BYTES)}. Split it.`);
  }
  return kept;
}

function settle(rows: Row[], columns: Column[], table: Table, options: FileOptions): Conventions {
  const decimals = new DecimalSurvey(options.decimal, table.delimiter);
  const dates = new DateOrderSurvey(options.dateOrder);
  for (const { cells, number } of rows.filter((row) => !misfit(row, table))) {
    for (const { index, name, field } of columns) {
      const cell = cells[index] ?? '';
      if (field.kind === 'number') decimals.see(name, figureOf(cell, { field }).figure, number);
      const stamp = field.kind === 'moment' ? parseStamp(cell) : undefined;
      if (stamp) dates.see(stamp.date, number, name, cell);
    }
  }
  const numeric = columns.filter(({ field }) => field.kind === 'number');
  return {
    numbers: new Map(numeric.map((column) => [column, decimals.reader(column.name)])),
    dateOrder: dates.settle(),
    wallClock: wallClockIn(options.timezone ?? 'UTC'),
  };
}

function entryOf(
  row: Row,
  columns: Column[],
  conventions: Conventions,
  errors: FleetError[],
): Omit<FleetEntry, 'columnOf'> {
  const values: Record<string, unknown> = {};
  const attempt = (column: Column | undefined, read: () => void): void => {
    try {
      read();
    } catch (error) {
      if (!(error instanceof InvalidInput)) throw error;
      errors.push({ row: row.number, column: column?.name ?? '', message: error.message });
    }
  };
  for (const column of columns) {
    attempt(column, () => {
      const value = valueOf(row.cells[column.index] ?? '', column, conventions);
      if (value !== undefined) setField(values, column.field.path, value);
    });
  }
  attempt(
    columns.find(({ field }) => field.path === 'size'),
    () => Object.assign(values, withoutDesignation(values)),
  );
  const { id = '', ...body } = values;
  return { row: row.number, id: String(id), body };
}

/** A row that begins with `Total` and has neither site nor type. */
function isTotal({ cells }: Row, columns: Column[]): boolean {
  const label = cells.findIndex((cell) => cell !== '');
  const names = columns.filter(({ field }) => ['id', 'site', 'type', 'orderNumber'].includes(field.path));
  const isBlank = ({ index }: Column): boolean => index === label || !/\p{L}|\//u.test(textOf(cells[index]));
  // In a list of ids alone, Max 1 is a coupling.
  return isTotalLabel(cells[label]) && names.every(isBlank) && (names.length > 1 || !/\d/.test(textOf(cells[label])));
}

export async function fleetFromTable(table: Table, options: FleetOptions): Promise<FleetList> {
  const all = await rowsOf(table);
  const firstCoupling = all.findIndex((row) => !isUnitRow(row, table, options));
  const under = all.splice(0, firstCoupling < 0 ? 1 : firstCoupling);
  const { columns, ignored } = findColumns(table, all, under, options);
  const totals = new Set(all.filter((row) => isTotal(row, columns)));
  const rows = all.filter((row) => !totals.has(row));
  const conventions = settle(rows, columns, table, options);
  const columnOf = Object.fromEntries(columns.map(({ field, name }) => [field.path, name]));
  const cellUnits = (column: Column): string | undefined => {
    return (
      [...new Set(rows.flatMap(({ cells }) => figureOf(cells[column.index] ?? '', column).unit ?? []))].join(', ') ||
      undefined
    );
  };
  const list: FleetList = {
    entries: [],
    errors: [],
    ignoredColumns: ignored,
    columns: columns.map((column) => {
      const {
        name,
        unit,
        field: { path, quantity },
      } = column;
      return { name, use: path, ...(quantity && { unit: unit ?? cellUnits(column) ?? unitNames(quantity)[0] }) };
    }),
    notes: [...totals].slice(0, 20).map(({ number }) => `Row ${number} is a total, and was left out.`),
  };
  for (const row of rows) {
    const problem = misfit(row, table);
    if (problem) list.errors.push({ row: row.number, column: '', message: problem });
    else if (columns.some(({ index }) => (row.cells[index] ?? '') !== '')) {
      list.entries.push({ ...entryOf(row, columns, conventions, list.errors), columnOf });
    }
  }
  return list;
}
