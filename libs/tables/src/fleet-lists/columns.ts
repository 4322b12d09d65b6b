import { InvalidInput } from '@cw/core/invalid-input';
import { conversion, type Convert, unitNames } from '@cw/core/readings/units';
import { type Heading, parseHeading, statedUnit } from '../cells/headings';
import { isNoValue } from '../cells/numbers';
import { isRealUnit, splitUnit } from '../cells/unit-text';
import { type Cell, listed, quoted, type Row, textOf } from '../sheets/sheet';
import { columnList, sampleOf, type Table } from '../sheets/table';
import { conversionTo, type Field, same } from './fields';
import { findMeanings, type Meaning, refuseMisspelling } from './headings';
import type { FleetOptions } from './mapping';

export interface Column {
  index: number;
  name: string;
  field: Field;
  /** As the header or the mapping states it. */
  unit?: string;
  /** Absent where each cell has to state its unit. */
  convert?: Convert;
}

/** What the file and the mapping say of a column's unit. */
interface UnitEvidence {
  /** In the heading's brackets, under it, and in the mapping. */
  stated: string[];
  /** Above the heading, or in a column of units beside it. */
  nearby?: string;
  inCells: string[];
}

function columnOf(heading: Heading, index: number, meaning: Meaning, evidence: UnitEvidence, place: string): Column {
  const { fields, unit: unitInName, exact } = meaning;
  const { stated, nearby, inCells } = evidence;
  const weak = [nearby, unitInName].find(
    (unit) => unit && fields.some((field) => field.suffix && conversionTo(field, unit)),
  );
  const units = stated.length > 0 || !weak ? stated : [weak];
  const fits = (field: Field, all: string[]): boolean => all.every((unit) => conversionTo(field, unit));
  const field =
    fields.find((one) => fits(one, [...units, ...inCells.slice(0, 1)])) ?? fields.find((one) => fits(one, units));
  const conversions = new Set(units.map((unit) => field && conversionTo(field, unit)));
  if (field && conversions.size === 1) {
    return { index, name: heading.text, field, unit: field.suffix && units[0], convert: [...conversions][0] };
  }
  if (field && conversions.size === 0 && (exact || inCells.length > 0)) {
    const isOwn = inCells.every(
      (unit) =>
        !field.quantity || conversionTo(field, unit) === conversion(field.quantity, unitNames(field.quantity)[0]),
    );
    return { index, name: heading.text, field, convert: exact && isOwn ? same : undefined };
  }
  const allowed = fields.flatMap(({ quantity, suffix = '' }) =>
    quantity ? unitNames(quantity) : suffix.toLowerCase(),
  );
  const problem = units.length === 0 ? 'states no unit' : `cannot be in ${units.map(quoted).join(' and ')}`;
  throw new InvalidInput(
    fields[0].path,
    `${place} ${problem}. Write it as "${heading.name} [${allowed[0]}]", with one of: ${allowed.join(', ')}.`,
  );
}

function unitEvidence(
  table: Table,
  rows: Row[],
  under: Row[],
  index: number,
  heading: Heading,
  given: string | undefined,
): UnitEvidence {
  const unitOf = (cell: Cell = ''): string | undefined =>
    isNoValue(cell) || cell === heading.text ? undefined : statedUnit(textOf(cell));
  const below = under.flatMap(({ cells }) => unitOf(cells[index]) ?? []);
  const stated = [
    heading.unit ?? [],
    below.length > 1 && below.some(isRealUnit) ? below.filter(isRealUnit) : below,
  ].flat();
  const above = unitOf(table.above.at(-1)?.cells[index]);
  return {
    stated: given === undefined ? stated : [...stated.filter(isRealUnit), given],
    nearby: above && (parseHeading(above).unit ?? above),
    inCells: sampleOf(rows, index).flatMap((cell) => splitUnit(textOf(cell))?.unit ?? []),
  };
}

/** Joins each figure with the unit that a column `Unit` beside it gives, as if one cell held both. Gives those columns. */
function joinUnitColumns(headings: Heading[], meaningOf: Map<number, Meaning>, rows: Row[]): number[] {
  return headings.flatMap(({ key }, index) => {
    if (meaningOf.has(index) || !/(unit|uom|einheit)\d*$/.test(key)) return [];
    const units = sampleOf(rows, index).map(textOf);
    const fits = (column: number): boolean =>
      !!meaningOf
        .get(column)
        ?.fields.some((field) => field.quantity && units.some((unit) => conversionTo(field, unit)));
    const fitting = [...meaningOf.keys()].filter(fits);
    const column = fits(index - 1) ? index - 1 : fitting[0];
    if (column === undefined) return [];
    for (const { cells } of rows) {
      const [figure, unit] = [cells[column] ?? '', textOf(cells[index])];
      if (typeof figure === 'object' || isNoValue(figure) || isNoValue(unit)) continue;
      cells[column] =
        typeof figure === 'number' ? { format: 'unit', value: figure, unit, scaled: true } : `${figure} ${unit}`;
    }
    return index;
  });
}

/** Which field each column is, and the names of the columns that are none. */
export function findColumns(
  table: Table,
  rows: Row[],
  under: Row[],
  options: FleetOptions,
): { columns: Column[]; ignored: string[] } {
  const headings = table.header.names.map(parseHeading);
  const meaningOf = findMeanings(table, headings, options);
  const unitColumns = joinUnitColumns(headings, meaningOf, rows);
  const columns: Column[] = [];
  const ignored: string[] = [];
  headings.forEach((heading, index) => {
    const place = `Row ${table.header.number}, column ${quoted(heading.text)}`;
    const meaning = meaningOf.get(index);
    if (!meaning) {
      refuseMisspelling(heading, place);
      const isBlank = heading.text === '' && sampleOf(rows, index).length === 0;
      if (!isBlank && !unitColumns.includes(index)) ignored.push(heading.text || `column ${index + 1}`);
      return;
    }
    const given = meaning.fields.map(({ path }) => options.units?.[path]).find(Boolean);
    const column = columnOf(heading, index, meaning, unitEvidence(table, rows, under, index, heading, given), place);
    const twin = columns.find(({ field }) => field === column.field);
    if (twin) {
      const names = listed([twin.name, heading.text]);
      throw new InvalidInput(twin.field.path, `The columns ${names} are both ${twin.field.path}. Remove one.`);
    }
    columns.push(column);
  });
  if (columns.some(({ field }) => field.path === 'id')) return { columns, ignored };
  throw new InvalidInput('id', `No column is named id. Rename one, or map it with id=NAME. ${columnList(table)}`);
}
