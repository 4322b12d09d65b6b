import { versionAt, type Timeline, type Version } from '../engine/timeline';
import type { Detail, Severity } from '../findings/findings';
import type { Notice } from '../payload/notice';
import { BAD, lastTime, signalsOf, type Readings } from '../readings/readings';
import { SIGNAL, SIGNALS } from '../readings/signals';
import { DAY, SECOND, seconds, type Micros } from '../time';
import { followPace, isAlive, keepsPace, startPace, type Pace } from './pace';
import { lossOf, lostByNullAt, newSignalWatch, watchNull, watchValue, type SignalWatch } from './signal-watch';
import { lookAtReadings, lookAtValues, type TripSigns } from './trip-signs';
import { concerns, endsAt, MESSAGES, newTrouble, noteBad, usualGap, type Cause, type Trouble } from './trouble';

const VERSION = 1;
/** As far as a clock may be ahead. */
const MAX_BEHIND = seconds(300);
/** How long a fault of the clock must last. No backlog is as old as `LONG_AGO`, so that needs less proof. */
const [PROOF, SHORT_PROOF, LONG_AGO] = [seconds(10), seconds(3), 365 * DAY];
const REFUSED_FOR = seconds(5);
const HOUR = seconds(3600);
/** A gateway whose first messages all have the same signals sends them on an interval. */
const LIKE_MESSAGES = 5;

/** After this many messages with the same signals, a fast stream is looked at only once in `REST`. */
const [ALIKE_TO_REST, REST] = [8, seconds(1)];
/** Old times that have lost or gained on the clock for the first, with no longer pause than the second, are a backlog. */
const [OFF_PACE_FOR, OFF_PACE_PAUSE] = [seconds(2), seconds(10)];

const ALERTS: Record<Cause, [kind: string, subject: string]> = {
  behind: ['clock-fault', 'behind'],
  frozen: ['clock-fault', 'frozen'],
  misdated: ['clock-fault', 'refused'],
  refused: ['refused', ''],
  'before-installation': ['before-installation', ''],
};

export interface Arrival {
  at: Micros;
  readings: Readings;
  notice?: Notice;
  /** Set for a sender that reports changes only. */
  link?: 'up' | 'down';
}

/** An alert to raise or to make critical; without a severity, one to clear. */
export interface MonitorAlert {
  kind: string;
  subject: string;
  at: Micros;
  severity: Severity | null;
  detail: Detail;
}

/** Plain JSON. */
export interface MonitorState {
  version: number;
  /** The last arrival of any message, and of one that could be used. */
  at: Micros;
  usedAt: Micros;
  gap: Micros;
  /** The signals' clock. */
  running: Micros;
  /** The signals of the last message, and how many messages from the very first have had just these. */
  lastSignals: number;
  alike: number;
  signals: (SignalWatch | null)[];
  pace: Pace | null;
  troubles: Trouble[];
}

function newState(): MonitorState {
  const empty = { signals: SIGNALS.map(() => null), pace: null, troubles: [] };
  return { version: VERSION, at: 0, usedAt: 0, gap: 0, running: 0, lastSignals: 0, alike: 0, ...empty };
}

/** Follows how one coupling's messages arrive, and finds what keeps it from being heard. The caller brings the time. */
export class Monitor {
  readonly state: MonitorState;
  /** The caller stores the state when this is set, in one commit with the alerts, and resets both. */
  changed = false;
  alerts: MonitorAlert[] = [];
  /** Kafka may bring these messages again. */
  private readonly storedUntil: Micros;
  /** Until then, a message like the last one that was looked at tells nothing new. */
  private restUntil: Micros = 0;
  /** `trip` is set while one is being looked for in misdated readings. */
  private readonly last = { signals: 0, inRow: 0, late: false, live: false, trip: null as TripSigns | null };
  private offPace = { since: 0, at: 0 };

  constructor(stored?: MonitorState | null) {
    this.state = stored?.version === VERSION ? stored : newState();
    this.storedUntil = this.state.at;
  }

  /** Takes in a gateway's message. True if it shows that the gateway is reporting live, whatever its clock says. */
  hear(arrival: Arrival, version: Version): boolean {
    return arrival.at < this.restUntil && this.isLikeLast(arrival, version)
      ? this.last.live
      : this.look(arrival, version);
  }

  private isLikeLast({ at, readings, notice }: Arrival, { equipment }: Version): boolean {
    const { signals, late, trip } = this.last;
    if (notice || signalsOf(readings) !== signals || at - lastTime(readings) > MAX_BEHIND !== late) return false;
    if (trip) lookAtReadings(trip, readings, equipment);
    return !trip?.seen;
  }

  /** Not while something is being made out: only a sound stream, a backlog and a clock known to be behind rest. */
  private mayRest(at: Micros): boolean {
    const { troubles, pace } = this.state;
    const { inRow, late, live } = this.last;
    if (inRow < ALIKE_TO_REST) return false;
    if (!late) return troubles.length === 0 && (live || !pace);
    if (troubles.length !== 1 || troubles[0].cause !== 'behind') return false;
    return troubles[0].raised !== null || this.isBacklog(at);
  }

  private isBacklog(at: Micros): boolean {
    return at - this.offPace.at < OFF_PACE_PAUSE && this.offPace.at - this.offPace.since >= OFF_PACE_FOR;
  }

  private look(arrival: Arrival, version: Version): boolean {
    const { state, last } = this;
    const { at, readings, notice } = arrival;
    this.restUntil = 0;
    last.trip = null;
    if (at <= this.storedUntil) return false;
    const silentAfter = seconds(version.equipment.limits.silentAfterS);
    if (at > state.at) state.at = at;
    if (notice?.refusal) this.refuse(at, notice.refusal, version, silentAfter);
    if (readings.times.length === 0 && !notice?.nulls) return false;

    const gap = this.gapSince(state.usedAt, at);
    state.usedAt = Math.max(at, state.usedAt);
    state.gap = usualGap(state.gap, gap);
    state.running += Math.min(gap, silentAfter / 2);
    const signals = this.watchSignals(arrival, version, silentAfter);
    const live = signals !== 0 && this.watchClock(arrival, signals, version, silentAfter);
    if (state.troubles.length > 0) this.review(at, version, silentAfter);

    last.inRow = signals === last.signals && !notice ? last.inRow + 1 : 0;
    last.signals = signals;
    last.late = at - lastTime(readings) > MAX_BEHIND;
    last.live = live;
    if (this.mayRest(at)) this.restUntil = at + Math.min(REST, silentAfter / 8);
    return live;
  }

  /** Takes in readings from anywhere, by hand too, while the coupling's `installedAt` lies ahead. */
  hearBeforeInstallation(at: Micros, readings: Readings, version: Version): void {
    const trouble = this.bad('before-installation', at, 0, 0);
    lookAtReadings(trouble.trip, readings, version.equipment);
    this.raise(trouble, at, { installedAt: version.installedAt });
  }

  /** Whether an alert says that messages arrive and are refused. */
  get refusing(): boolean {
    return this.state.troubles.some(({ cause, raised }) => raised && (cause === 'refused' || cause === 'misdated'));
  }

  /** Looks at the time, and at what people have changed. */
  check(now: Micros, timeline: Timeline): void {
    const version = versionAt(timeline.versions, now);
    const silentAfter = seconds(version.equipment.limits.silentAfterS);
    this.review(now, version, silentAfter);
    this.state.signals.forEach((watch, signal) => {
      if (watch && now >= this.nullDueAt(watch, silentAfter)) this.tellOfSignal(signal, now, 'null');
      // Striking a lost signal out says that its sensor is gone for good.
      const lostAt = watch?.lostAt ?? Infinity;
      if (!timeline.voided.some((range) => range.signal === SIGNALS[signal] && range.to >= lostAt)) return;
      this.state.signals[signal] = null;
      this.tellOfSignal(signal, now, null);
    });
  }

  /** When `check` is due, if nothing more arrives. */
  dueAt(version: Version): Micros {
    const { troubles, signals } = this.state;
    const silentAfter = seconds(version.equipment.limits.silentAfterS);
    let dueAt = Infinity;
    for (const trouble of troubles)
      dueAt = Math.min(dueAt, this.raiseAt(trouble, silentAfter), this.endAt(trouble, version, silentAfter));
    for (const watch of signals) if (watch) dueAt = Math.min(dueAt, this.nullDueAt(watch, silentAfter));
    return dueAt;
  }

  private nullDueAt(watch: SignalWatch, silentAfter: Micros): Micros {
    return lostByNullAt(watch, silentAfter) - this.state.running + this.state.usedAt;
  }

  private refuse(at: Micros, refusal: NonNullable<Notice['refusal']>, version: Version, silentAfter: Micros): void {
    const signals = refusal.values.reduce((bits, [signal]) => bits | (1 << signal), 0);
    const trouble = this.bad(refusal.reason === 'bad-time' ? 'misdated' : 'refused', at, signals, silentAfter);
    if (!trouble.raised) trouble.detail = { cause: refusal.message };
    if (trouble.count > 1 && trouble.count <= MESSAGES) this.changed = true;
    lookAtValues(trouble.trip, refusal.values, version.equipment);
    // A trip that is refused is told nowhere else, so one message is enough.
    if (trouble.trip.seen) this.raise(trouble, at);
    this.review(at, version, silentAfter);
  }

  /** Returns a bit for each signal that the message has a value of. */
  private watchSignals({ at, readings, notice, link }: Arrival, version: Version, silentAfter: Micros): number {
    const { state } = this;
    const { times, columns } = readings;
    let [signals, frozen, moved] = [0, 0, 0];
    for (let signal = 0; signal < columns.length; signal++) {
      const column = columns[signal];
      if (!column) continue;
      let row = times.length - 1;
      while (row >= 0 && Number.isNaN(column[row])) row--;
      if (row < 0) continue;
      const bit = 1 << signal;
      const time = times[row];
      const value = column[row] === BAD ? 0 : column[row];
      const watch = state.signals[signal];
      signals |= bit;
      if (!watch) {
        state.signals[signal] = newSignalWatch(state.running, time, value);
        continue;
      }
      if (time !== watch.time) moved |= bit;
      else if (value !== watch.value && column[row] !== BAD) frozen |= bit;
      if (watchValue(watch, state.running, time, value, (state.lastSignals & bit) !== 0, silentAfter))
        this.changed = true;
      if (watch.lostAt !== null) this.tellOfSignal(signal, at, null);
    }
    if (state.alike >= 0) this.compareWithFirst(signals);
    state.lastSignals = signals;
    this.missSignals(at, signals, notice?.nulls ?? 0, silentAfter, link !== undefined);

    if (frozen !== 0) {
      const trouble = this.bad('frozen', at, frozen, silentAfter);
      lookAtReadings(trouble.trip, readings, version.equipment);
      if (trouble.raised || (trouble.count >= MESSAGES && at - trouble.since >= PROOF))
        this.raise(trouble, at, { time: lastTime(readings) });
    } else if (moved !== 0) this.good('frozen', at, moved);
    return signals;
  }

  private compareWithFirst(signals: number): void {
    const { state } = this;
    const several = (signals & (signals - 1)) !== 0;
    state.alike = several && (state.alike === 0 || signals === state.lastSignals) ? state.alike + 1 : -1;
    if (state.alike < LIKE_MESSAGES) return;
    for (const watch of state.signals) if (watch) watch.expected = true;
    state.alike = -1;
    this.changed = true;
  }

  private missSignals(at: Micros, present: number, nulls: number, silentAfter: Micros, byException: boolean): void {
    const { signals, running } = this.state;
    for (let signal = 0; signal < signals.length; signal++) {
      const watch = signals[signal];
      if (watch === null || present & (1 << signal) || watch.lostAt !== null) continue;
      if (nulls & (1 << signal) && watchNull(watch, signal, running, byException)) this.changed = true;
      const loss = lossOf(watch, running, silentAfter, byException);
      if (loss) this.tellOfSignal(signal, at, loss);
    }
  }

  private tellOfSignal(signal: number, at: Micros, loss: string | null): void {
    const watch = this.state.signals[signal];
    if (watch) watch.lostAt = loss ? at : null;
    const subject = `lost:${SIGNALS[signal]}`;
    this.alerts.push({
      kind: 'sensor-fault',
      subject,
      at,
      severity: loss ? 'warning' : null,
      detail: { null: loss === 'null' },
    });
    this.changed = true;
  }

  private watchClock({ at, readings }: Arrival, signals: number, version: Version, silentAfter: Micros): boolean {
    const { state } = this;
    const time = lastTime(readings);
    const lag = at - time;
    if (state.troubles.length > 0) {
      for (const cause of ['misdated', 'refused'] as const) this.good(cause, at, signals);
      if (lag <= MAX_BEHIND) this.good('behind', at, signals);
    }
    if (lag <= Math.min(silentAfter, MAX_BEHIND)) {
      if (state.pace && concerns(state.pace, signals)) state.pace = null;
      return true;
    }
    const [before, beats, beatAt] = [state.pace, state.pace?.beats, state.pace?.beatAt ?? at];
    const pace = (state.pace = state.pace ? followPace(state.pace, at, time, signals) : startPace(at, time, signals));
    if (pace !== before) this.offPace = { since: at - this.offPace.at < OFF_PACE_PAUSE ? this.offPace.since : at, at };
    // Where messages are rare, a restart would lose much.
    else if (pace.beats !== beats && pace.beats <= MESSAGES && at - beatAt > PROOF) this.changed = true;
    if (lag > MAX_BEHIND) {
      const trouble = this.bad('behind', at, signals, silentAfter);
      if (trouble.raised || !this.isBacklog(at) || signals & (1 << SIGNAL.disengaged)) {
        lookAtReadings(trouble.trip, readings, version.equipment);
        if (!trouble.trip.seen) this.last.trip = trouble.trip;
      }
      // A logger that calls in once a day may well bring readings that are hours old.
      const interval = (pace.lastAt - pace.startAt) / (pace.beats - 1);
      const proven = keepsPace(pace, lag > LONG_AGO ? SHORT_PROOF : PROOF, MESSAGES) && lag > 2 * interval;
      if (proven || trouble.raised) this.raise(trouble, at, { time, lagS: Math.round(lag / SECOND) });
    }
    return lag <= silentAfter || isAlive(pace, Math.min(silentAfter / 4, SHORT_PROOF));
  }

  /** What was stored may be much older than the last message before a restart. */
  private gapSince(before: Micros, at: Micros): Micros {
    return before <= this.storedUntil ? 0 : Math.max(0, at - before);
  }

  private bad(cause: Cause, at: Micros, signals: number, silentAfter: Micros): Trouble {
    const { troubles } = this.state;
    let trouble = troubles.find((one) => one.cause === cause);
    if (!trouble) troubles.push((trouble = newTrouble(cause, at)));
    // It was about to end, or what is stored of it is getting old.
    if (
      trouble.raised &&
      (trouble.goodAt >= trouble.lastAt || Math.floor(at / HOUR) > Math.floor(trouble.lastAt / HOUR))
    )
      this.changed = true;
    noteBad(trouble, at, this.gapSince(trouble.lastAt, at), signals, silentAfter);
    return trouble;
  }

  private good(cause: Cause, at: Micros, signals: number): void {
    for (const trouble of this.state.troubles) {
      if (trouble.cause !== cause || !concerns(trouble, signals)) continue;
      if (!trouble.raised) return this.end(trouble, at);
      if (trouble.goodAt < trouble.lastAt) this.changed = true;
      trouble.good++;
      trouble.goodAt = Math.max(at, trouble.lastAt);
    }
  }

  private review(now: Micros, version: Version, silentAfter: Micros): void {
    for (const trouble of this.state.troubles) {
      if (now >= this.endAt(trouble, version, silentAfter)) this.end(trouble, now);
      else if (now >= this.raiseAt(trouble, silentAfter)) this.raise(trouble, now);
    }
  }

  /** Refusals count once they have lasted, and the good messages that used to come among them are overdue. */
  private raiseAt({ cause, raised, count, since, signals }: Trouble, silentAfter: Micros): Micros {
    if (raised || count < MESSAGES || (cause !== 'refused' && cause !== 'misdated')) return Infinity;
    const overdueAt = signals === 0 ? this.state.usedAt + Math.min(silentAfter, 3 * this.state.gap) : 0;
    return Math.max(since + Math.min(silentAfter, REFUSED_FOR), overdueAt);
  }

  private endAt(trouble: Trouble, { installedAt }: Version, silentAfter: Micros): Micros {
    return trouble.cause === 'before-installation' ? installedAt : endsAt(trouble, silentAfter);
  }

  private raise(trouble: Trouble, at: Micros, detail = trouble.detail): void {
    const severity = trouble.trip.seen ? 'critical' : 'warning';
    if (trouble.raised === severity) return;
    [trouble.raised, trouble.detail] = [severity, detail];
    this.tell(trouble, at, severity);
  }

  private end(trouble: Trouble, at: Micros): void {
    this.restUntil = 0;
    this.state.troubles = this.state.troubles.filter((other) => other !== trouble);
    if (trouble.raised) this.tell(trouble, at, null);
    else if (trouble.count > 1) this.changed = true;
  }

  private tell({ cause, detail }: Trouble, at: Micros, severity: Severity | null): void {
    const [kind, subject] = ALERTS[cause];
    this.alerts.push({ kind, subject, at, severity, detail });
    this.changed = true;
  }
}
