import { toIso, type Micros } from '../time';
import { RangeSweep } from './range-sweep';
import { BAD, type Readings } from './readings';
import { SIGNAL, SIGNALS, type Signal } from './signals';

export type SignalValue = number | boolean;

/** One reading as users see it, which is also the first form that gateways send. */
export type ReadingItem = { ts: string; bad?: Signal[]; doubted?: Signal[] } & Partial<Record<Signal, SignalValue>>;

export function signalValue(signal: number, value: number): SignalValue {
  return signal === SIGNAL.disengaged ? value !== 0 : value;
}

/** The readings that have a good value, at most `limit` of them. Values within `doubts` are marked. */
export function toItems(
  { times, columns }: Readings,
  limit = Infinity,
  doubts: readonly { signal: Signal; from: Micros; to: Micros }[] = [],
): ReadingItem[] {
  const sweep = doubts.length > 0 ? new RangeSweep(doubts) : undefined;
  const items: ReadingItem[] = [];
  for (let row = 0; row < times.length && items.length < limit; row++) {
    if (!columns.some((column) => Number.isFinite(column?.[row]))) continue;
    const item: ReadingItem = { ts: toIso(times[row]) };
    columns.forEach((column, signal) => {
      if (column?.[row] === BAD) (item.bad ??= []).push(SIGNALS[signal]);
      else if (column && !Number.isNaN(column[row])) item[SIGNALS[signal]] = signalValue(signal, column[row]);
    });
    for (const { signal } of sweep?.touching(times[row], times[row]) ?? [])
      if (signal in item && !item.doubted?.includes(signal)) (item.doubted ??= []).push(signal);
    items.push(item);
  }
  return items;
}
