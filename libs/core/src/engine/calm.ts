import type { Readings } from '../readings/readings';

/** Fewer readings are quicker to judge one by one. */
const MIN_READINGS = 16;

/**
 * Readings in which every signal has a good value in every row, under one configuration. Most fast samples come so,
 * and lie far from any limit. A rule can tell that from their highest magnitudes, and be passed over for the rows from
 * `first` to `last`. The rows at both ends are judged as usual.
 */
export interface Stretch extends Readings {
  first: number;
  last: number;
  /** By signal number: the extreme magnitudes. Undefined for a signal that is not in these readings. */
  lowest: (number | undefined)[];
  highest: (number | undefined)[];
}

export function stretchOf({ times, columns }: Readings): Stretch | undefined {
  if (times.length < MIN_READINGS) return undefined;
  const lowest: (number | undefined)[] = [];
  const highest: (number | undefined)[] = [];
  for (let signal = 0; signal < columns.length; signal++) {
    const column = columns[signal];
    let least = Infinity;
    let most = 0;
    for (let row = 0; column && row < column.length; row++) {
      const size = Math.abs(column[row]);
      if (size < least) least = size;
      if (size <= most) continue;
      if (!Number.isFinite(size)) return undefined;
      most = size;
    }
    lowest.push(column && least);
    highest.push(column && most);
  }
  return { times, columns, first: 1, last: times.length - 2, lowest, highest };
}
