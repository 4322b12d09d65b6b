import { SECOND, type Micros } from '../time';

export interface Arrival {
  at: Micros;
  /** A broker's stored copy of an older message: its arrival says nothing about when it was measured. */
  retained?: boolean;
}

/**
 * Readings of one message that have no time follow each other a microsecond apart. This keeps the messages that
 * arrived within those microseconds behind them.
 */
export class ArrivalOrder {
  private takenUntil: Micros = 0;

  next(at: Micros): Micros {
    // A clock that was set back is followed at once.
    return at <= this.takenUntil && this.takenUntil - at < SECOND ? ++this.takenUntil : at;
  }

  /** The message that arrived `at` had this many readings without a time. */
  take(at: Micros, untimed: number): void {
    if (untimed > 1) this.takenUntil = at + untimed - 1;
  }
}
