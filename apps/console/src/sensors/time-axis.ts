import { amount } from '../text/numbers';

const DAY_S = 86_400;

/** A hoist's run takes months, and all others minutes. */
export function axisOf(runS: number): { unit: string; seconds: number; text: (second: number) => string } {
  const [unit, seconds] = runS > DAY_S ? ['days', DAY_S] : ['s', 1];
  return { unit, seconds, text: (second) => amount(Number((second / seconds).toFixed(1)), unit) };
}
