import { BAD, lastTime, NONE, type Readings, rowAfter, standingValue } from './readings';

export interface ValueCounts {
  /** The readings that have a good value. */
  readings: number;
  good: number;
  bad: number;
}

export function countValues({ times, columns }: Readings): ValueCounts {
  const hasGood = new Uint8Array(times.length);
  const counts = { readings: 0, good: 0, bad: 0 };
  for (const column of columns) {
    for (let row = 0; column && row < column.length; row++) {
      if (column[row] === BAD) counts.bad++;
      else if (!Number.isNaN(column[row])) counts.good += hasGood[row] = 1;
    }
  }
  for (let row = 0; row < hasGood.length; row++) counts.readings += hasGood[row];
  return counts;
}

/** The readings without the values that give way to one in `stored` at the same time. */
export function withoutOutranked(readings: Readings, stored: Readings): Readings {
  if (stored.times.length === 0 || stored.times[0] > lastTime(readings)) return readings;
  const { times } = readings;
  const columns = readings.columns.map((column) => column?.slice());
  const end = rowAfter(readings, lastTime(stored));
  for (let row = rowAfter(readings, stored.times[0] - 1); row < end; row++) {
    const storedRow = rowAfter(stored, times[row]) - 1;
    if (stored.times[storedRow] !== times[row]) continue;
    columns.forEach((column, signal) => {
      const held = stored.columns[signal]?.[storedRow] ?? NONE;
      if (column && standingValue(held, column[row]) !== column[row]) column[row] = NONE;
    });
  }
  return { times, columns };
}
