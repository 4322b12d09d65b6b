import { conversion, type Quantity, QUANTITY } from '@cw/core/readings/units';
import { endings, type Heading, keyOf, parseHeading, statedUnit } from '../cells/headings';
import { isNoValue, parseEither } from '../cells/numbers';
import { isDoubtfulUnit, isRealUnit } from '../cells/unit-text';
import { type Cell, lineOf, type Row, textOf } from '../sheets/sheet';
import type { Columns } from './columns';
import { companionsOf } from './companions';
import type { Mapping } from './mapping';
import { matchSignals } from './signal-columns';

const UNIT_NAME = /(eng(ineering)?)?units?(ofmeasure(ment)?)?|uom|(maß|mass)?einheit/;
const UNIT_LABEL = /unit|einheit/i;

/** The unit that a cell of a header states: `kNm`, `[kNm]`, `Torque [kNm]` or `Torque in kNm`. */
export function unitIn(cell: Cell | undefined): string | undefined {
  if (typeof cell !== 'string') return undefined;
  const { name, unit } = parseHeading(cell);
  const afterIn = endings(name).filter(({ stem }) => /^\s+in\s/.test(name.slice(stem.length)));
  return [statedUnit(cell), unit, ...afterIn.map(({ ending }) => ending)].find((text) => text && isRealUnit(text));
}

/** The column that gives the unit of each of a column's values. */
export function findUnitColumn(
  columns: Columns,
  value: number,
  mapping: Mapping,
  hasTags: boolean,
): number | undefined {
  const [signal] = [...matchSignals(columns.headings, mapping)].find(([, found]) => found.includes(value)) ?? [];
  const quantity = signal && QUANTITY[signal];
  const textsOf = (column: number): string[] =>
    columns.sample(column).flatMap((cell) => statedUnit(textOf(cell)) ?? []);
  const named = companionsOf(columns, value, UNIT_NAME).find(({ column, isOwn }) => {
    const texts = textsOf(column);
    // A plant has units too: Unit 1, Unit 2.
    if (texts.length > 0 && texts.every((text) => /\d/.test(text) && !isRealUnit(text))) return false;
    if (hasTags || isOwn || (quantity && texts.some((text) => conversion(quantity, text)))) return true;
    return column === value + 1 && columns.headings[value].unit === undefined;
  });
  if (named) return named.column;
  return columns.free.find((column) => {
    const isBeside = column === value + 1 || (column === value - 1 && columns.uses.get(column - 1) === 'time');
    const texts = isBeside || hasTags ? textsOf(column) : [];
    const fits = (text: string): boolean => (quantity ? !!conversion(quantity, text) : isRealUnit(text));
    const isNameless = columns.headings[column].key === '';
    return texts.filter(fits).length > texts.length / 2 && (isNameless || !texts.every(isDoubtfulUnit));
  });
}

/** What the rows under the header state for a column. Other text than a unit counts only if no unit is stated at all. */
export function unitsBelow({ under, headings }: Columns, column: number): { unit: string; row: number }[] {
  const heading = headings[column];
  const texts = under.flatMap(({ cells, number: row }) => {
    const cell = cells[column] ?? '';
    const text = isNoValue(cell) || cell === heading.text ? undefined : statedUnit(textOf(cell));
    return text === undefined ? [] : { unit: unitIn(cell) ?? text, row, next: cells[column + 1] };
  });
  const units = texts.filter(({ unit }) => isRealUnit(unit));
  if (units.length > 0)
    return units.length > 1 ? units.filter(({ unit }, at) => at === 0 || !isDoubtfulUnit(unit)) : units;
  // Under a heading that was merged over several columns stand their names, of which one must be chosen.
  const isShared = headings[column + 1]?.text === '' && texts.some(({ next }) => next);
  return heading.unit !== undefined && isRealUnit(heading.unit) && !isShared ? [] : texts.slice(0, 1);
}

function hasNoFigure({ cells }: Row): boolean {
  return cells.every((cell) => typeof cell === 'string' && Number.isNaN(parseEither(cell)));
}

/** The unit that stands above a column's heading. In a row of units it counts even if it does not fit. */
export function unitAbove({ table }: Columns, column: number, quantity: Quantity): string | undefined {
  for (const row of table.above.filter(hasNoFigure).toReversed()) {
    const unit = unitIn(row.cells[column]);
    const label = textOf(row.cells[0]);
    const isUnitRow = UNIT_LABEL.test(label) && (row.cells.length > 2 || /label/i.test(label));
    if (unit && (isUnitRow || (conversion(quantity, unit) && (unit !== row.cells[column] || !isDoubtfulUnit(unit)))))
      return unit;
    if (unit && conversion(quantity, unit) && UNIT_LABEL.test(label)) return unit;
  }
  return undefined;
}

/** The units of a quantity in a line of text, but not those of a figure, such as a setpoint. */
function mentions(line: string, quantity: Quantity): string[] {
  const words = line.matchAll(
    /(\d\s*)?(\bin\s+|[[(:=]\s*|(?:unit|einheit)\w*\s+)?([\p{L}°µ][\p{L}°·*/.-]*|1\/\w+)(?=([\])]?[\s:=]*[-+]?\d|))/giu,
  );
  return [...words].flatMap(([, before, lead, word, after]) => {
    const unit = word.replace(/\.$/, '');
    const isSure = !isDoubtfulUnit(unit) || (lead !== undefined && unit !== 'in');
    return (!before || lead) && !after && isSure && conversion(quantity, unit) ? unit : [];
  });
}

/** The units that the lines above the header mention: in a heading merged over the column, beside its name, or at all. */
export function unitsMentioned({ table }: Columns, column: number, { key }: Heading, quantity: Quantity): string[] {
  const last = table.above.at(-1);
  const merged = last && hasNoFigure(last) ? unitIn(last.cells.slice(1, column + 1).findLast(Boolean)) : undefined;
  if (merged && conversion(quantity, merged) && !isDoubtfulUnit(merged)) return [merged];
  const lines = table.above.map(lineOf).filter((line) => mentions(line, quantity).length > 0);
  const own = lines.filter((line) => keyOf(line).includes(key));
  return (own.length > 0 ? own : lines).flatMap((line) => mentions(line, quantity));
}
