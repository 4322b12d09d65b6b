/** Repeatable draws (mulberry32). The same seed and labels give the same draws. */
export class Random {
  private state: number;

  constructor(seed: number, ...labels: (string | number)[]) {
    this.state = 0x811c9dc5 | 0;
    for (const letter of [seed, ...labels].join('/'))
      this.state = Math.imul(this.state ^ letter.charCodeAt(0), 0x01000193);
  }

  private bits(): number {
    this.state = (this.state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 15), this.state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return mixed ^ (mixed >>> 14);
  }

  between(low: number, high: number): number {
    return low + ((high - low) * (this.bits() >>> 0)) / 2 ** 32;
  }

  /** For a figure that spans a decade or more: each factor of two is as likely as the next. */
  spread(low: number, high: number): number {
    return low * (high / low) ** this.between(0, 1);
  }

  /** Both ends included. */
  whole(low: number, high: number): number {
    return Math.floor(this.between(low, high + 1));
  }

  chance(share: number): boolean {
    return this.between(0, 1) < share;
  }

  sign(): number {
    return this.chance(0.5) ? 1 : -1;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.whole(0, choices.length - 1)];
  }

  /** Bell-shaped around 0 with a standard deviation of 1, and never beyond 3.5: the sum of four bytes. */
  noise(): number {
    const bits = this.bits();
    return ((bits & 255) + ((bits >>> 8) & 255) + ((bits >>> 16) & 255) + (bits >>> 24) - 510) / 147.8;
  }
}
