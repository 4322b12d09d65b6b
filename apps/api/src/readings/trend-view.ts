import { tidy } from '@cw/core/compare';
import { SIGNALS, type Signal } from '@cw/core/readings/signals';
import type { Trend } from '@cw/core/readings/trend';
import { toIso } from '@cw/core/time';
import { z } from 'zod';

const FIGURES = ['min', 'max', 'mean'] as const;
const spread = z.object({ min: z.number(), max: z.number(), mean: z.number(), count: z.number() });

const bucketSchema = z.object({
  ts: z.iso.datetime().describe("The bucket's start. Empty buckets are left out."),
  ...Object.fromEntries(SIGNALS.map((signal) => [signal, spread.optional()])),
});
export const trendSchema = z.object({
  items: z.array(bucketSchema),
  nextCursor: z.string().nullable(),
  bucketS: z.number().nullable().describe("A bucket's width."),
});
export type Bucket = { ts: string } & Partial<Record<Signal, z.infer<typeof spread>>>;

export const BUCKET_COLUMNS = ['ts', ...SIGNALS.flatMap((signal) => FIGURES.map((figure) => `${signal}.${figure}`))];

export function bucketsOf({ from, width, buckets }: Trend): Bucket[] {
  return [...buckets]
    .sort(([a], [b]) => a - b)
    .map(([index, spreads]) => {
      const bucket: Bucket = { ts: toIso(from + index * width) };
      spreads.forEach(
        (of, signal) =>
          of &&
          (bucket[SIGNALS[signal]] = { min: of.min, max: of.max, mean: tidy(of.sum / of.count), count: of.count }),
      );
      return bucket;
    });
}

export function flatBucket(bucket: Bucket): { ts: string } {
  const cells = SIGNALS.flatMap((signal) =>
    FIGURES.map((figure) => [`${signal}.${figure}`, bucket[signal]?.[figure]] as const),
  );
  return { ts: bucket.ts, ...Object.fromEntries(cells) };
}
