import { lastTime, merge, newValues, pieces, rowAfter, slice, type Readings } from '../readings/readings';
import { SECOND, type Micros } from '../time';
import { advance, standing } from './evaluate';
import { closedAfter, type Finding } from '../findings/findings';
import { RecentReadings } from './recent-readings';
import { copyState, type State } from './state';
import type { Timeline } from './timeline';

/** A replay from storage starts at most about this many readings before the first one affected. */
export const CHECKPOINT_READINGS = 2048;
const MARK_READINGS = 512;
const MARK_EVERY = 5 * SECOND;
/** A mark takes the memory of some 40 readings, so a slow coupling's marks are further apart. */
const MARK_LEAST_READINGS = 16;
/** Readings this much out of order replay from memory, as long as there are not too many of them. */
const KEEP = 10 * SECOND;
const KEEP_READINGS = { least: 4, most: 8192 };

/** The true findings among those that the fold had not closed at `after`. */
export interface Revision {
  after: Micros;
  findings: Finding[];
}

export interface Addition {
  /** The values that were not known yet, and so are to be stored. */
  fresh: Readings;
  /** Absent if no finding changed. */
  revision?: Revision;
  checkpoints: State[];
}

/**
 * The recent end of one coupling's history, in memory: its readings, and the fold's state at a few marks among them.
 * A reading that arrives a little out of order replays from the mark before it.
 */
export class Tail {
  /** After the last reading. It changes in place; the marks are copies. */
  state: State;
  private marks: State[];
  private readonly readings = new RecentReadings();
  private closed: Finding[] = [];
  private open: Finding[];
  private sinceCheckpoint = 0;

  constructor(
    public timeline: Timeline,
    state: State,
  ) {
    this.state = copyState(state);
    this.marks = [state];
    this.open = standing(timeline, state);
  }

  /** The state at `start`, which no reading within the tail's reach can change. */
  get checkpoint(): State {
    return this.marks[0];
  }

  /** Readings up to this time are out of the tail's reach. */
  get start(): Micros {
    return this.marks[0].at;
  }

  /** `arrived` must be later than `start`. With `force`, the revision is reported even if it changes nothing. */
  add(arrived: Readings, force = false): Addition {
    const overlaps = arrived.times[0] <= this.readings.lastTime;
    const known = overlaps ? this.readings.after(arrived.times[0] - 1) : undefined;
    const fresh = known ? newValues(known, arrived) : arrived;
    if (fresh.times.length === 0 && !force) return { fresh, checkpoints: [] };

    let pending = fresh;
    if (known && fresh.times[0] <= this.readings.lastTime) {
      this.readings.dropLast(known.times.length);
      this.readings.append(merge([known, fresh]));
      this.marks = this.marks.filter((mark) => mark.at < fresh.times[0]);
      this.state = copyState(this.marks[this.marks.length - 1]);
      pending = this.readings.after(this.state.at);
    } else this.readings.append(fresh);

    const after = this.state.at;
    const findings: Finding[] = [];
    for (const piece of markablePieces(pending)) {
      advance(this.timeline, this.state, piece, findings);
      const mark = this.marks[this.marks.length - 1];
      // Rows, because the state counts no bad values.
      const since = this.readings.rowsUntil(this.state.at) - this.readings.rowsUntil(mark.at);
      if (since >= (this.state.at - mark.at >= MARK_EVERY ? MARK_LEAST_READINGS : MARK_READINGS)) {
        this.marks.push(copyState(this.state));
      }
    }
    const revision = this.revise(after, findings, force);
    return { fresh, revision, checkpoints: this.trim() };
  }

  /** A replay of older readings has changed their number, and nothing else that reaches this far. */
  recount(change: number): void {
    for (const state of [...this.marks, this.state]) state.readings += change;
  }

  private revise(after: Micros, closed: Finding[], force: boolean): Revision | undefined {
    const open = standing(this.timeline, this.state);
    if (!force && closed.length + open.length + this.closed.length + this.open.length === 0) return undefined;
    const before = [...closedAfter(this.closed, after), ...this.open];
    this.closed = [...this.closed.filter(({ closedAt }) => closedAt! <= after), ...closed];
    this.open = open;
    const findings = [...closed, ...open];
    return force || JSON.stringify(before) !== JSON.stringify(findings) ? { after, findings } : undefined;
  }

  /** Only a mark that no replay from memory can change becomes a checkpoint. */
  private trim(): State[] {
    const checkpoints: State[] = [];
    let dropped = 0;
    while (this.marks.length > 1) {
      const next = this.marks[1];
      const rows = this.readings.rowsUntil(next.at);
      const behind = this.readings.rowCount - rows;
      const old = this.state.at - next.at >= KEEP && behind >= KEEP_READINGS.least;
      if (!old && behind < KEEP_READINGS.most) break;
      this.marks.shift();
      this.sinceCheckpoint += rows - dropped;
      dropped = rows;
      if (this.sinceCheckpoint < CHECKPOINT_READINGS) continue;
      checkpoints.push(next);
      this.sinceCheckpoint = 0;
    }
    if (dropped > 0) {
      this.readings.dropFirst(dropped);
      this.closed = closedAfter(this.closed, this.start);
    }
    return checkpoints;
  }
}

/** A long stretch is also cut where the readings to keep begin, so that all before them can go at once. */
function markablePieces(readings: Readings): Readings[] {
  const spare = readings.times.length - KEEP_READINGS.least;
  const cut = spare < MARK_LEAST_READINGS ? 0 : Math.min(spare, rowAfter(readings, lastTime(readings) - KEEP));
  if (cut < MARK_LEAST_READINGS) return pieces(readings, MARK_READINGS);
  return [...pieces(slice(readings, 0, cut), MARK_READINGS), ...pieces(slice(readings, cut), MARK_READINGS)];
}
