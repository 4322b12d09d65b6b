import type { Finding } from '../findings/findings';
import type { Readings } from '../readings/readings';
import type { Micros } from '../time';
import { stretchOf } from './calm';
import { applyChanges, endRulesNotApplying, enter, nextChange, slotsAt } from './changes';
import type { RuleFold } from './rule';
import { BAD_BITS, type Slot } from './rule-set';
import { copyRow, lowestSignal, WAIT, type Row } from './screening';
import type { State } from './state';
import { versionAt, type Timeline } from './timeline';

const NO_ROWS: readonly Row[] = [];

/** Takes a state through readings and changes: first the screen, then each rule that a reading concerns. */
export class Run {
  /** The time of the next change in the timeline. */
  change: Micros;
  private readonly fold: RuleFold<string>;
  private slots: readonly Slot[];
  /** The rules that are not being passed over. */
  private awake: readonly Slot[];
  private screen: Slot | undefined;
  /** An upgrade may leave alerts of a rule that is gone, or that applies no more. */
  private strays: boolean;

  constructor(
    private readonly timeline: Timeline,
    private readonly state: State,
    closed: Finding[],
  ) {
    const version = versionAt(timeline.versions, state.at);
    const { installedAt } = version;
    // The configuration has put every rule's own limits beside the common ones.
    const equipment = version.equipment as RuleFold<string>['equipment'];
    const { rules } = timeline;
    const { limits } = equipment;
    this.fold = {
      time: state.at,
      fresh: 0,
      bad: 0,
      doubted: 0,
      equipment,
      limits,
      installedAt,
      rules,
      rule: '',
      state,
      closed,
    };
    this.change = nextChange(timeline, state.at);
    this.awake = this.slots = slotsAt(timeline, state.at);
    this.screen = this.slots.find(screens);
    this.strays = state.episodes.some((episode) => !this.slots.some(({ rule }) => rule.id === episode.rule));
  }

  /** Applies the changes up to and including this time. No reading waits beyond one. */
  moveTo(time: Micros): void {
    for (; this.change <= time; this.change = nextChange(this.timeline, this.change)) {
      this.state.at = this.change;
      applyChanges(this.fold, this.timeline, this.change, () => this.release(false));
      this.awake = this.slots = slotsAt(this.timeline, this.change);
      this.screen = this.slots.find(screens);
    }
    this.state.at = time;
  }

  take(row: Row): void {
    const { state } = this;
    this.moveTo(row.time);
    if (row.good !== 0) state.readings++;
    if (state.waiting.length === 0 && this.judge(row, NO_ROWS, true)) return;
    if (state.waiting.push(copyRow(row)) > 1) this.release(true);
  }

  /** With the first reading taken: lets the rules that find the inner ones calm sleep. True if all of them do. */
  passOverCalm(readings: Readings): boolean {
    const { fold, screen, state } = this;
    const stretch =
      state.waiting.length === 0 && fold.doubted === 0 && fold.time >= fold.installedAt && stretchOf(readings);
    if (!stretch) return false;
    const isCalm = (slot: Slot): boolean =>
      !state.episodes.some((episode) => episode.rule === slot.rule.id) &&
      (slot.rule.isCalm?.(stretch, fold, enter(fold, slot)) ?? false);
    // What a rule finds calm may not be what the screen lets through.
    if (screen && !isCalm(screen)) return false;
    const called = this.slots.filter(({ calledBy }) => (calledBy & fold.fresh) !== 0);
    this.awake = called.filter((slot) => !isCalm(slot));
    const asleep = this.awake.length === 0 && screen ? [screen, ...called] : called;
    for (const slot of asleep) if (!this.awake.includes(slot)) slot.rule.passOver?.(stretch, fold, enter(fold, slot));
    return this.awake.length === 0;
  }

  wakeAll(): void {
    this.awake = this.slots;
  }

  private release(mayWait: boolean): void {
    const { waiting } = this.state;
    while (waiting.length > 0 && this.judge(waiting[0], waiting.slice(1), mayWait)) waiting.shift();
  }

  /** False if the reading has to wait. */
  private judge(row: Row, later: readonly Row[], mayWait: boolean): boolean {
    const { fold, screen } = this;
    const { values, valueTimes } = this.state;
    const installed = row.time >= fold.installedAt;
    fold.time = row.time;
    const doubted = screen && installed ? screen.screen!(fold, enter(fold, screen), row, later, mayWait) : 0;
    if (doubted === WAIT) return false;
    fold.fresh = row.good & ~doubted;
    fold.bad = row.bad;
    fold.doubted = doubted;
    for (let rest = fold.fresh; rest !== 0; rest &= rest - 1) {
      const signal = lowestSignal(rest);
      values[signal] = row.values[signal];
      valueTimes[signal] = row.time;
    }
    if (this.strays) endRulesNotApplying(fold, this.timeline);
    this.strays = false;
    const present = installed ? fold.fresh | ((row.bad | doubted) << BAD_BITS) : 0;
    for (const slot of this.awake) if ((slot.calledBy & present) !== 0) slot.step!(fold, enter(fold, slot));
    return true;
  }
}

function screens(slot: Slot): boolean {
  return slot.screen !== undefined;
}
