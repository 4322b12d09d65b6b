import type { Micros } from '@cw/core/time';

/** How one column's values go along the rows of one signal. */
export class Trace {
  readonly counts = new Map<string, number>();
  private last = '';
  private lastTime = NaN;
  private rows = 0;
  private changes = 0;
  private returns = 0;
  /** Steps in time from one row to the next, with the same value and with another. */
  private readonly within = [0, 0, 0];
  private readonly across = [0, 0, 0];

  /** Gives 1 for a value that is new, else 0. */
  see(value: string, time: Micros): number {
    const count = this.counts.get(value) ?? 0;
    // A copy, because a slice would keep its whole piece of the file in memory.
    this.counts.set(count === 0 ? structuredClone(value) : value, count + 1);
    const way = time > this.lastTime ? 2 : time < this.lastTime ? 0 : 1;
    if (value === this.last) this.within[way]++;
    else if (this.rows > 0) {
      this.across[way]++;
      this.changes++;
      if (count > 0) this.returns++;
    }
    this.last = value;
    this.lastTime = time;
    this.rows++;
    return count === 0 ? 1 : 0;
  }

  get recurs(): boolean {
    return this.counts.size <= this.rows / 2;
  }

  /** Values share a time, or time starts over with each value. */
  get overlaps(): boolean {
    const [[down, same, up], [back, shared, on]] = [this.within, this.across];
    const startsOver = (up > 0 && down === 0 && back > 0) || (down > 0 && up === 0 && on > 0);
    return (shared > same && shared >= this.changes / 4) || (startsOver && this.returns === 0);
  }

  /** Values take turns. */
  get alternates(): boolean {
    return this.returns > 0 && this.changes >= this.rows / 2;
  }

  /** Values differ only in a number, and one comes back. */
  get areNumbered(): boolean {
    return this.returns > 0 && new Set([...this.counts.keys()].map((name) => name.replace(/\d+/g, '#'))).size === 1;
  }
}
