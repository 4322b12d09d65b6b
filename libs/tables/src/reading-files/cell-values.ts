import { NONE } from '@cw/core/readings/readings';
import { conversion, QUANTITY } from '@cw/core/readings/units';
import { isNoValue, numberIn, parseSwitch, typedNumber } from '../cells/numbers';
import { type Cell, quoted, textOf } from '../sheets/sheet';
import type { Channel } from './channels';
import type { Plan } from './survey';

/** Loggers write the largest number that they can where they have no value. Nothing on a shaft comes near this one. */
const BEYOND_MEASURE = 1e12;

function inOwnUnit(number: number | undefined, unit: string, { signal }: Channel): number | undefined {
  const quantity = QUANTITY[signal];
  return number === undefined || !quantity ? undefined : conversion(quantity, unit)?.(number);
}

function numberOf(cells: readonly Cell[], channel: Channel, { numbers }: Plan): number | undefined {
  const { column, unit } = channel.values;
  const cell = cells[column] ?? '';
  if (typeof cell === 'object') return cell.format === 'unit' ? inOwnUnit(cell.value, cell.unit, channel) : undefined;
  let number = numberIn(cell, numbers[column]);
  if (number === undefined) {
    const typed = typedNumber(String(cell));
    number = typed && numberIn(typed.figure, numbers[column]);
    if (typed?.unit) return inOwnUnit(number, typed.unit, channel);
  }
  if (number === undefined || Number.isNaN(number)) return number;
  return channel.units.get(unit === undefined ? '' : textOf(cells[unit]))?.convert(number);
}

/** A cell's value in the signal's unit, NONE for no value, or what is wrong with it. */
export function valueOf(cells: readonly Cell[], channel: Channel, plan: Plan): number | string {
  const cell = cells[channel.values.column] ?? '';
  if (channel.signal === 'disengaged') {
    const state = typeof cell === 'object' ? undefined : parseSwitch(String(cell));
    return state !== undefined
      ? Number(state)
      : isNoValue(cell)
        ? NONE
        : unreadable(cell, channel, 'true, false, 1 or 0');
  }
  const value = numberOf(cells, channel, plan);
  if (value === undefined) return unreadable(cell, channel, 'a number');
  return Math.abs(value) >= BEYOND_MEASURE ? unreadable(cell, channel, 'a measurement: it is far too large') : value;
}

function unreadable(cell: Cell, { signal, name }: Channel, wanted: string): string {
  const unit = typeof cell === 'string' ? typedNumber(cell)?.unit : undefined;
  const shown =
    typeof cell === 'object' ? `, but formatted as a ${cell.format}` : unit ? ` in a unit of ${signal}` : '';
  return `${quoted(name)}: ${quoted(cell)} is not ${wanted}${shown}. Correct the cell or leave it empty.`;
}

export function isMarkedBad(cells: readonly Cell[], { values }: Channel, { badCodes }: Plan): boolean {
  for (const { column } of values.qualities) if (badCodes[column].has(textOf(cells[column]))) return true;
  return false;
}

/** Whether a cell says `<0,5` or `ca. 2`. */
export function isRough(cell: Cell | undefined): boolean {
  return typeof cell === 'string' && cell.charCodeAt(0) > 57 && typedNumber(cell)?.rough === true;
}
