export const DAY_S = 86_400;

export type Signals = Record<string, number | boolean>;

/** A heavy load on a past day. */
export interface Overload {
  daysAgo: number;
  /** Set if the coupling tripped: the share of the setpoint at which it did, and how long it stayed open. */
  trip?: { peak: number; downMinutes: number; cause?: string; note?: string };
}

/** One coupling of the simulated plant. */
export interface Machine {
  id: string;
  configuration: { site: string; name: string; setpointNm?: number; [field: string]: unknown };
  /** Days before the start, for the configuration's times. */
  ages?: Partial<Record<'installedAt' | 'lastInspectionAt' | 'lastWearCheckAt', number>>;
  /** At so many seconds since the start; the history is before zero. */
  signalsAt(second: number): Signals;
  /** Oldest first. `around` counts seconds from the peak. */
  overloads?: (Overload & { around(second: number): Signals })[];
}
