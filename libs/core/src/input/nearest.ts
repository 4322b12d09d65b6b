import { distance } from 'fastest-levenshtein';

const QUOTED_LENGTH = 60;

/** A user's text for a message: quoted, escaped and cut short. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > QUOTED_LENGTH ? `${text.slice(0, QUOTED_LENGTH)}…` : text);
}

/** The first of the items with the lowest cost. There must be at least one. */
export function cheapest<T>(items: readonly T[], cost: (item: T) => number): T {
  const costs = items.map(cost);
  return items[costs.indexOf(Math.min(...costs))];
}

/** The name that a mistyped or shortened text most likely means: `setpoint` is nearer to `setpointNm` than to `site`. */
export function nearest(text: string, names: readonly string[]): string {
  const typed = text.slice(0, QUOTED_LENGTH).toLowerCase();
  return cheapest(names, (name) => {
    const known = name.toLowerCase();
    const shortened = typed.length > 2 && known !== typed && known.includes(typed);
    return shortened ? 0.5 : distance(typed, known);
  });
}
