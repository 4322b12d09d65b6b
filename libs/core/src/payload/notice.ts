import { z } from 'zod';
import { signalsOf } from '../readings/readings';
import { SIGNAL, SIGNALS } from '../readings/signals';
import { DEAD_LETTER_REASONS, type DeadLetterReason, type Decoded, type SignalValue } from './decoded';

/** What analysis must know of a gateway's message besides its readings. It is plain JSON. */
export interface Notice {
  /** A broker's stored copy, which is no sign of life. */
  retained?: boolean;
  /** A bit for each signal that came as null. */
  nulls?: number;
  refusal?: {
    reason: DeadLetterReason;
    /** Names the cause and the cure. */
    message: string;
    /** Of the values that were refused for their time. */
    values: SignalValue[];
  };
}

const MAX_MESSAGE_LENGTH = 300;
const LAST_VALUES = 32;

export const noticeSchema: z.ZodType<Notice> = z.object({
  retained: z.boolean().optional(),
  nulls: z.int().optional(),
  refusal: z
    .object({
      reason: z.enum(DEAD_LETTER_REASONS).catch('malformed'),
      message: z.string().transform(storable),
      values: z.array(
        z.tuple([
          z
            .int()
            .min(0)
            .max(SIGNALS.length - 1),
          z.number(),
        ]),
      ),
    })
    .optional(),
});

/** Undefined for the usual message, of which the readings say all. */
export function noticeOf(decoded: Decoded, retained = false): Notice | undefined {
  if (retained) return { retained };
  const { readings, fault, misdated } = decoded;
  const nulls = decoded.nulls && decoded.nulls & ~signalsOf(readings);
  if (misdated) return { nulls, refusal: refusalOf(misdated.problem, misdated.values) };
  if (fault && readings.times.length === 0) return { nulls, refusal: refusalOf(fault) };
  return nulls ? { nulls } : undefined;
}

export function refusalOf(
  { reason, message }: { reason: DeadLetterReason; message: string },
  misdated: SignalValue[] = [],
): Notice['refusal'] {
  return { reason, message: storable(message), values: telling(misdated) };
}

/** PostgreSQL stores neither NUL nor half of a surrogate pair. */
function storable(message: string): string {
  return message.slice(0, MAX_MESSAGE_LENGTH).replace(/[\p{Cc}\p{Cs}]/gu, ' ');
}

/** Of many values, those that could show a trip: each signal's largest, the smallest after it, and the last few. */
function telling(values: SignalValue[]): SignalValue[] {
  if (values.length <= LAST_VALUES) return values;
  const extremes: { largest: number; smallest: number }[] = [];
  const size = (index: number): number => Math.abs(values[index][1]);
  values.forEach(([signal], index) => {
    const found = extremes[signal];
    if (!found || size(index) > size(found.largest)) extremes[signal] = { largest: index, smallest: index };
    else if (size(index) < size(found.smallest) && signal !== SIGNAL.outputSpeedRpm) found.smallest = index;
  });
  const kept = new Set(extremes.flatMap(({ largest, smallest }) => [largest, smallest]));
  return values.filter((_, index) => kept.has(index) || index >= values.length - LAST_VALUES);
}
