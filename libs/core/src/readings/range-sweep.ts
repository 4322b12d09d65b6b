import type { Micros } from '../time';

/** Finds the ranges that touch each of many stretches, without going through all ranges for each. */
export class RangeSweep<Range extends { from: Micros; to: Micros }> {
  private readonly ordered: Range[];
  private next = 0;
  private begun: Range[] = [];

  constructor(ranges: readonly Range[]) {
    this.ordered = ranges.toSorted((a, b) => a.from - b.from);
  }

  /** Both ends are included. Ask for the stretches in order: none may begin before the one before it ends. */
  touching(from: Micros, to: Micros): Range[] {
    const begun = this.begun.slice();
    for (; this.next < this.ordered.length && this.ordered[this.next].from <= to; this.next++)
      begun.push(this.ordered[this.next]);
    return (this.begun = begun.filter((range) => range.to >= from));
  }
}
