import { InvalidInput } from '@cw/core/invalid-input';
import { DAY, type Micros, toIso } from '@cw/core/time';
import { unguardText } from '../cells/formula-guard';
import { isNoValue, numberIn } from '../cells/numbers';
import { splitUnit } from '../cells/unit-text';
import { type DateOrder, parseStamp } from '../cells/stamps';
import type { WallClock } from '../cells/wall-clock';
import { type Cell, quoted, textOf } from '../sheets/sheet';
import type { Column } from './columns';
import { conversionTo } from './fields';
import { GERMAN_CHOICES } from './german';
import { SPREADSHEET_ERROR, SWITCHED_OFF, unwrapLiteral } from './literal-text';

/** What was settled for the whole file. */
export interface Conventions {
  dateOrder: DateOrder;
  wallClock: WallClock;
  numbers: Map<Column, (text: string) => number>;
}

/** Earlier than this, a bare number is a year or a count and not a serial date. */
const EARLIEST_SERIAL: Micros = Date.UTC(1950, 0, 1) * 1000;

function refusal({ field }: Column, cell: Cell, problem: string): InvalidInput {
  return new InvalidInput(field.path, `${field.path} ${quoted(cell)} ${problem}.`);
}

function text(cell: Cell, column: Column): string | undefined {
  if (typeof cell === 'object' && cell.format === 'unit') return textOf(cell);
  if (typeof cell === 'object') {
    throw refusal(
      column,
      cell,
      `was made a ${cell.format} by the spreadsheet. Format the column as text and retype it`,
    );
  }
  const written = textOf(cell);
  if (SPREADSHEET_ERROR.test(written)) throw refusal(column, cell, "is a spreadsheet's error. Correct the cell");
  // NA is a fair name for a site.
  if (['id', 'site'].includes(column.field.path) ? written === '' : isNoValue(cell)) return undefined;
  // ="02" is how some programs keep a spreadsheet from dropping the zero.
  return /^="([^"]*)"$/.exec(written)?.[1] ?? unwrapLiteral(unguardText(written));
}

function number(cell: Cell, column: Column, { numbers }: Conventions): number | null | undefined {
  const { path, suffix } = column.field;
  if (path.startsWith('limits.') && textOf(cell).toLowerCase() === SWITCHED_OFF) return null;
  if (typeof cell === 'object' && cell.format !== 'unit') {
    if (cell.format === 'percent' && suffix === 'Percent') return cell.value;
    throw refusal(column, cell, `was made a ${cell.format} by the spreadsheet. Format it as a number and retype it`);
  }
  const { figure, unit } = figureOf(cell, column);
  const value = numberIn(figure, numbers.get(column) ?? Number);
  if (value === undefined) throw refusal(column, cell, 'is not a number');
  if (Number.isNaN(value)) return undefined;
  const convert = unit === undefined ? column.convert : suffix && conversionTo(column.field, unit);
  if (!convert)
    throw refusal(column, cell, unit ? 'has a unit that does not fit' : `has no unit. Add it, or set unit.${path}`);
  // A format is often copied over a whole column, so it does not outrank the heading as a typed unit does.
  if (typeof cell === 'object' && !cell.scaled && column.unit !== undefined && convert !== column.convert) {
    throw refusal(column, cell, `is formatted in another unit than ${quoted(column.unit)}. Correct one of them`);
  }
  return convert(value);
}

/** A number's cell without the unit that it may hold. */
export function figureOf(cell: Cell, { field }: Pick<Column, 'field'>): { figure: string | number; unit?: string } {
  if (typeof cell === 'object') return { figure: cell.value, unit: cell.format === 'unit' ? cell.unit : undefined };
  if (typeof cell === 'number') return { figure: cell };
  const [, figure, unit] = /^(.{0,40}\d) ?([a-z%]+)$/i.exec(cell) ?? [];
  return splitUnit(cell) ?? (unit && field.suffix && conversionTo(field, unit) ? { figure, unit } : { figure: cell });
}

/** A date alone stays a date. A time without an offset is in the file's zone. */
function moment(cell: Cell, column: Column, { dateOrder, wallClock }: Conventions): string | undefined {
  if (isNoValue(cell)) return undefined;
  const stamp = parseStamp(cell);
  const written = (stamp?.date[dateOrder] ?? NaN) + (stamp?.clock?.sinceMidnight ?? 0);
  if (!stamp || !(Math.abs(written) < 100_000 * DAY) || (stamp.date.serial && written < EARLIEST_SERIAL)) {
    throw refusal(column, cell, 'is not a date like 2026-03-02 or 02.03.2026');
  }
  const { clock } = stamp;
  // A spreadsheet cannot tell a date from its midnight.
  if (!clock || (clock.sinceMidnight === 0 && clock.offset === undefined)) return toIso(written).slice(0, 10);
  const instant = clock.offset === undefined ? wallClock.instant(written) : written - clock.offset;
  if (Number.isNaN(instant)) throw refusal(column, cell, `was skipped in ${wallClock.zone.name}. Check timezone`);
  return toIso(instant);
}

/** A cell as the value of its field; undefined for none. Throws InvalidInput if it is unreadable. */
export function valueOf(cell: Cell, column: Column, conventions: Conventions): unknown {
  switch (column.field.kind) {
    case 'text':
      return text(cell, column);
    case 'choice':
      // "none" is a choice of its own.
      if (textOf(cell).toLowerCase() === 'none') return 'none';
      return (
        GERMAN_CHOICES.get(textOf(cell).toLowerCase()) ??
        text(cell, column)
          ?.toLowerCase()
          .replace(/[\s_]+/g, '-')
      );
    case 'number':
      return number(cell, column, conventions);
    case 'moment':
      return moment(cell, column, conventions);
  }
}
