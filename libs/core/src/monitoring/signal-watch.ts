import { SIGNAL } from '../readings/signals';
import { seconds, type Micros } from '../time';

/** So many unchanged values at an even pace show that a signal is sent on an interval, and not by exception. */
const REPEATS = 3;
const GAPS = 3;
const [NULLS, NULL_FOR] = [3, seconds(5)];
/** A gap is forgotten over a thousand times its length. */
const FADING = 0.001;
/** A signal that is read daily may be padded with null in between, so it must have come this often in a row. */
const STREAK = 3;

/**
 * How one signal has been arriving. `at` and the lengths of time are on a clock that runs only while the coupling's
 * messages arrive, so that a gateway's outage is not held against its sensors.
 */
export interface SignalWatch {
  at: Micros;
  /** The last value, 0 for a bad one, and its own time. */
  value: number;
  time: Micros;
  gap: Micros;
  longestGap: Micros;
  repeats: number;
  /** How many messages in a row have had it, up to the last one that did. */
  streak: number;
  /** It is sent whether or not it changes, so its absence is a fault. */
  expected: boolean;
  nullSince: Micros | null;
  nulls: number;
  /** The longest time of nulls from which it came back. */
  longestNull: Micros;
  /** When its alert was raised, by the real clock. */
  lostAt: Micros | null;
}

export function newSignalWatch(at: Micros, time: Micros, value: number): SignalWatch {
  const gaps = { gap: 0, longestGap: 0, longestNull: 0 };
  return { at, value, time, ...gaps, repeats: 0, streak: 1, expected: false, nullSince: null, nulls: 0, lostAt: null };
}

/** Takes in a value. True if it has taught something that a restart must not forget. */
export function watchValue(
  watch: SignalWatch,
  at: Micros,
  time: Micros,
  value: number,
  inRow: boolean,
  silentAfter: Micros,
): boolean {
  const gap = at - watch.at;
  let learned = false;
  if (watch.nullSince !== null) {
    const longestNull = Math.min(at - watch.nullSince, GAPS * nullPatience(watch, silentAfter));
    learned = watch.nulls >= NULLS || longestNull > 2 * watch.longestNull;
    [watch.longestNull, watch.nullSince, watch.nulls] = [Math.max(watch.longestNull, longestNull), null, 0];
  }
  if (gap <= watch.longestGap) watch.longestGap -= FADING * (watch.longestGap > 2 * gap ? gap : 0);
  else {
    learned ||= gap > 1.5 * watch.longestGap && GAPS * gap > silentAfter;
    // One long fault must not make the next one wait as long.
    watch.longestGap = watch.lostAt === null ? gap : Math.min(gap, patience(watch, silentAfter));
  }
  if (!watch.expected && gap > 0) {
    const even = gap < 2 * watch.gap && watch.gap < 2 * gap;
    watch.repeats = value !== watch.value ? 0 : even ? watch.repeats + 1 : 1;
    watch.gap = gap;
    if (watch.repeats >= REPEATS) learned = watch.expected = true;
  }
  watch.streak = inRow ? watch.streak + 1 : 1;
  watch.at = at;
  watch.value = value;
  watch.time = time;
  return learned;
}

/** True if the signal will now count as lost by the clock alone, unless a value comes. */
export function watchNull(watch: SignalWatch, signal: number, at: Micros, byException: boolean): boolean {
  if (!byException && watch.streak < STREAK && signal > SIGNAL.disengaged) return false;
  const before = watch.nulls;
  watch.nullSince ??= at;
  // A sender that reports changes only says null once, and may have nothing more to say.
  watch.nulls = byException ? NULLS : before + 1;
  return before < NULLS && watch.nulls >= NULLS;
}

/** When it counts as lost though nothing more arrives. */
export function lostByNullAt(watch: SignalWatch, silentAfter: Micros): Micros {
  return watch.nulls >= NULLS && watch.lostAt === null ? watch.nullSince! + nullPatience(watch, silentAfter) : Infinity;
}

/** Why the signal counts as lost, if it does. `byException` is known of the sender, as of Sparkplug. */
export function lossOf(
  watch: SignalWatch,
  at: Micros,
  silentAfter: Micros,
  byException: boolean,
): 'null' | 'stopped' | undefined {
  if (watch.nullSince !== null && at - watch.nullSince >= nullPatience(watch, silentAfter)) return 'null';
  return watch.expected && !byException && at - watch.at > patience(watch, silentAfter) ? 'stopped' : undefined;
}

function patience({ longestGap }: SignalWatch, silentAfter: Micros): Micros {
  return Math.max(silentAfter, GAPS * longestGap);
}

function nullPatience({ longestNull }: SignalWatch, silentAfter: Micros): Micros {
  return Math.max(Math.min(silentAfter, NULL_FOR), GAPS * longestNull);
}
