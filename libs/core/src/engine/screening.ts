import { SIGNALS } from '../readings/signals';
import type { Micros } from '../time';

/** One reading on its way to the rules. `values` is by signal number, and means something only where `good` says. */
export interface Row {
  time: Micros;
  good: number;
  bad: number;
  values: number[];
}

/** A screen's answer when only later readings can tell. Until then, they all wait, so the rules see them in order. */
export const WAIT = -1;

export function emptyRow(): Row {
  return { time: 0, good: 0, bad: 0, values: SIGNALS.map(() => 0.5) };
}

export function copyRow({ time, good, bad, values }: Row): Row {
  return { time, good, bad, values: values.map((value, signal) => (good & (1 << signal) ? value : 0)) };
}

export function lowestSignal(bits: number): number {
  return 31 - Math.clz32(bits & -bits);
}
