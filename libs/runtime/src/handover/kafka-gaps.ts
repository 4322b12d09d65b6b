/** Records of one partition that analysis will never read. */
export interface Gap {
  firstOffset: string;
  lastOffset: string;
  /** How many of those offsets are gone. */
  records: number;
  cause: 'retention' | 'compaction' | 'damage';
}

/** Follows each partition's offsets, and finds the records that Kafka has deleted before they were read. */
export class GapFinder {
  private readonly next = new Map<number, bigint>();

  /** `earliest` asks Kafka for the first offset that it still has, by partition. */
  constructor(
    private readonly earliest: () => Promise<Map<number, bigint>>,
    private readonly compacted: boolean,
  ) {}

  /** These are the partitions to follow, each with the offset that should come next. */
  follow(offsets: Map<number, bigint>): void {
    this.next.clear();
    for (const [partition, offset] of offsets) this.next.set(partition, offset);
  }

  /** For offsets that held no records to read, such as the markers of a transaction. */
  passed(partition: number, lastOffset: string): void {
    if (this.next.has(partition)) this.next.set(partition, BigInt(lastOffset) + 1n);
  }

  /** What retention has taken, by partition, also where no record follows. Each gap is told once. */
  async deleted(): Promise<Map<number, Gap>> {
    const gaps = new Map<number, Gap>();
    for (const [partition, earliest] of await this.earliest()) {
      const gap = this.upTo(partition, earliest);
      if (gap) gaps.set(partition, gap);
    }
    return gaps;
  }

  /** What is missing before and within a batch that has `count` of the offsets from `first` to `last`. */
  async before(
    partition: number,
    { first, last, count }: { first: bigint; last: bigint; count: number },
  ): Promise<Gap[]> {
    const gaps: Gap[] = [];
    if (first > (this.next.get(partition) ?? first)) {
      const earliest = (await this.earliest()).get(partition) ?? 0n;
      const gap = this.upTo(partition, earliest < first ? earliest : first);
      if (gap) gaps.push(gap);
    }
    const expected = this.next.get(partition) ?? first;
    const records = Number(last + 1n - expected) - count;
    if (this.compacted && expected <= first && records > 0)
      gaps.push({ firstOffset: String(expected), lastOffset: String(last - 1n), records, cause: 'compaction' });
    this.passed(partition, String(last));
    return gaps;
  }

  private upTo(partition: number, earliest: bigint): Gap | undefined {
    const expected = this.next.get(partition);
    if (expected === undefined || expected >= earliest) return undefined;
    this.next.set(partition, earliest);
    const records = Number(earliest - expected);
    return { firstOffset: String(expected), lastOffset: String(earliest - 1n), records, cause: 'retention' };
  }
}
