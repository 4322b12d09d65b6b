import { InvalidInput } from '@cw/core/invalid-input';
import { isWrittenDate } from '../cells/stamps';
import { quoted, textOf } from '../sheets/sheet';
import type { Columns } from './columns';
import { isClockText, isTimeName, ownerOfTime, stemOf, type TimeColumns } from './time-columns';

/** Trend exports give each signal a time column of its own: `M1 Time, M1 Value, N1 Time, N1 Value`. */
export function findOwnTimes(
  columns: Columns,
  main: TimeColumns,
  valueColumns: number[],
): { times: TimeColumns[]; of: number[] } {
  const { headings, rows } = columns;
  const mainHeading = headings[main.stamp];
  const isDated = (column: number): boolean => columns.sample(column).some(isWrittenDate);
  const isTwin = (column: number): boolean =>
    stemOf(headings[column]) === stemOf(mainHeading) && (stemOf(mainHeading) !== '' || isDated(column));
  const ownerOf = (column: number): string | undefined => ownerOfTime(headings[column]);
  const candidates = [main.stamp, ...columns.free]
    .filter((column) => column === main.stamp || isTwin(column) || (ownerOf(column) !== undefined && isDated(column)))
    .sort((a, b) => a - b);
  const followsValues =
    candidates[0] > 0 && candidates.at(-1) === headings.length - 1 && valueColumns[0] < candidates[0];

  const stampFor = (value: number): number => {
    const owners = candidates.filter((column) => {
      const owner = ownerOf(column);
      return owner && (headings[value].key.startsWith(owner) || headings[value].key.endsWith(owner));
    });
    if (owners.length > 0) return owners.reduce((a, b) => (ownerOf(b)!.length > ownerOf(a)!.length ? b : a));
    const nearest = followsValues ? candidates.find((at) => at > value) : candidates.findLast((at) => at < value);
    if (nearest === undefined || nearest === main.stamp) return main.stamp;
    // Two times side by side are two ways to write one time.
    const [from, to] = [Math.min(main.stamp, nearest), Math.max(main.stamp, nearest)];
    const between = headings.slice(from + 1, to).map((_, at) => from + 1 + at);
    const hasValuesBetween = between.some(
      (at) => at !== main.clock && /^[-+]?\d/.test(textOf(columns.sample(at)[0])) && !isDated(at),
    );
    if (!hasValuesBetween || (Math.abs(nearest - value) > 1 && !isTwin(nearest))) return main.stamp;
    if (isTwin(nearest) || !isTimeName(mainHeading)) return nearest;
    if (rows.every(({ cells }) => textOf(cells[nearest]) === textOf(cells[main.stamp]))) return main.stamp;
    const name = columns.nameOf(nearest);
    throw new InvalidInput(
      'ts',
      `Column ${quoted(name)} may be the time of ${quoted(columns.nameOf(value))}. If it is, import that signal on its ` +
        `own, with ts=${name}. If not, set ignore=${name}.`,
    );
  };

  const stamps = valueColumns.map(stampFor);
  const distinct = stamps.length > 0 ? [...new Set(stamps)] : [main.stamp];
  const times = distinct.map((stamp): TimeColumns => {
    if (stamp === main.stamp) return main;
    const clock =
      columns.free.includes(stamp + 1) && columns.sample(stamp + 1).some(isClockText) ? stamp + 1 : undefined;
    columns.claim(stamp, 'time');
    columns.claim(clock, 'time');
    return { stamp, clock };
  });
  if (!distinct.includes(main.stamp)) columns.claim(main.stamp, 'ignored');
  return { times, of: stamps.map((stamp) => distinct.indexOf(stamp)) };
}
