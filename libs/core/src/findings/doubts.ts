import { isSignal, type Signal } from '../readings/signals';
import type { Micros } from '../time';
import type { Finding } from './findings';

/** Values of one signal that the rules doubt, both ends included. They are kept, and count for nothing. */
export interface DoubtedRange {
  signal: Signal;
  from: Micros;
  to: Micros;
}

/** A sensor fault's `detail.doubted` has the first and the last time of each stretch. One that goes on has no last. */
export function doubtedTimes({ detail }: Pick<Finding, 'detail'>): Micros[] {
  return (detail?.doubted as Micros[] | undefined) ?? [];
}

export function doubtsOf(alerts: readonly Pick<Finding, 'subject' | 'detail' | 'clearedAt'>[]): DoubtedRange[] {
  return alerts.flatMap((alert) => {
    const [signal, times] = [alert.subject.split(':')[1] ?? '', doubtedTimes(alert)];
    if (!isSignal(signal)) return [];
    const end = alert.clearedAt === null ? Number.MAX_SAFE_INTEGER : alert.clearedAt - 1;
    return times.flatMap((from, index) => (index % 2 === 0 ? { signal, from, to: times[index + 1] ?? end } : []));
  });
}
