import { above, figure } from '../compare';
import { isPause } from '../engine/confirmations';
import { clear, findEpisode, grade, raise, withdraw } from '../engine/episodes';
import { magnitude } from '../engine/fold';
import { defineRule, type RuleFold } from '../engine/rule';
import { NEVER, type Episode } from '../engine/state';
import { percent } from '../equipment/limits';
import { SIGNAL } from '../readings/signals';
import { DAY, SECOND, type Micros } from '../time';
import { beginDoubt, clearFault, endDoubt, sensorFault } from './sensor-faults';
import { average, noLevel, restart, sureMm, type Level } from './wear/level';

const FELL = 'wear-fell';
/** Readings that come more often than this are an indicator's. Sparser ones are read by hand. */
const SERIES_GAP = 3 * DAY;
const HOUR = 3600 * SECOND;
/** An indicator that reads this often gets one more reading before a jump raises anything. */
const WORTH_WAITING = 600 * SECOND;

const LIMITS = {
  wearWarningPercent: percent('Wear warning, of the limit', 75),
  wearNoiseMm: { label: 'Noise of the wear indicator', unit: 'mm', default: 0.3, min: 0, max: 100 },
  wearJumpMm: { label: 'A jump of wear needs a second reading from', unit: 'mm', default: 1.5, min: 0.001, max: 1000 },
  wearDropMm: { label: 'Wear may seem to fall by', unit: 'mm', default: 1, min: 0.001, max: 1000 },
};
type Fold = RuleFold<keyof typeof LIMITS>;

/** A reading that later ones may show to be wrong, with the alert as it was before. */
interface Unproven {
  at: Micros;
  mm: number;
  byHand: boolean;
  /** It lay far above all before it, and is not in the level. */
  jump: boolean;
  /** Later readings: all of them, and those that speak against it. */
  later: number;
  against: number;
  before: Episode | null;
  /** The highest reading by hand since, which stands whatever becomes of this one. */
  byHandSinceMm: number;
  /** When to raise it if nothing more is read. */
  dueAt: Micros;
}

interface Memory {
  level: Level;
  readAt: Micros;
  /** How many readings have come in a row without a long gap, and how many of the last were entered by hand. */
  inSeries: number;
  byHandInRow: number;
  handAt: Micros;
  unproven: Unproven | null;
  /** The last jump that was doubted although the lower readings may have been taken without load. */
  doubted: { mm: number; times: number };
  /** The readings in a row that lay well under the level. */
  fall: { since: Micros; count: number };
}

function noMemory(): Memory {
  const counts = { inSeries: 0, byHandInRow: 0, doubted: { mm: 0, times: 0 } };
  return {
    level: noLevel(),
    readAt: NEVER,
    ...counts,
    handAt: NEVER,
    unproven: null,
    fall: { since: NEVER, count: 0 },
  };
}

/** Wear does not heal, so no reading clears its alert. Later readings can only show that one reading was wrong. */
export const wear = defineRule({
  id: 'wear',
  version: 2,
  summary: 'The wear pointer nears the wear limit, or is past it. An indicator is judged on several readings.',
  signals: ['wearMm'],
  ratings: ['wearLimitMm'],
  settings: ['loadDirections'],
  limits: LIMITS,
  alerts: {
    wear: {
      label: 'Wear',
      unit: 'mm',
      message: ({ value, limit }, { severity, detail }) =>
        `Wear of ${value} ${severity === 'critical' ? 'is past' : 'is nearing'} the limit of ${limit}.` +
        (detail?.doubtful ? ' This is doubtful: it is one reading, far above those before it.' : ''),
      action: ({ severity, detail }) => {
        if (detail?.doubtful) return 'Read the pointer by hand now.';
        return severity === 'critical' ? 'Replace the coupling now.' : 'Plan the replacement of the coupling.';
      },
      jobs: { warning: 'plan-replacement', critical: 'replace' },
      // An alert that has cleared was about a unit that is gone.
      needsJob: ({ clearedAt, detail }) =>
        clearedAt === null && (!detail?.doubtful || (detail.planned ? 'warning' : false)),
    },
    [`sensor-fault/${FELL}`]: {
      label: 'Sensor fault',
      unit: 'mm',
      message: ({ value }) => `Wear fell by ${value} without a replacement.`,
      action: 'Read the pointer by hand, then void the wrong readings or record the replacement.',
    },
    ...sensorFault(
      'wild-wear',
      (_, value) => `Wear read ${figure(value!)} mm once, far above the readings before and after. It does not count.`,
      'Check the indicator, or how the value was entered.',
    ),
  },
  belongsToUnit: true,
  memory: noMemory,
  carryForward({ highestMm }) {
    const memory = noMemory();
    if (highestMm) restart(memory.level, NEVER, highestMm as number, 1);
    return memory;
  },

  step(fold, memory) {
    const { time, limits } = fold;
    const { level } = memory;
    const mm = magnitude(fold, SIGNAL.wearMm);
    const gap = time - memory.readAt;
    memory.readAt = time;
    memory.inSeries = gap > SERIES_GAP ? 0 : Math.min(memory.inSeries + 1, 100);
    memory.byHandInRow = memory.handAt === time ? Math.min(memory.byHandInRow + 1, 100) : 0;
    // Whoever enters a reading every day is copying an indicator.
    const byHand =
      memory.inSeries === 0 || (memory.byHandInRow > 0 && Math.min(memory.byHandInRow, memory.inSeries) <= 2);
    const atOnce = byHand || (memory.inSeries < 4 && (gap < HOUR || mm > level.mm + 2 * limits.wearNoiseMm));

    if (memory.unproven && settle(fold, memory, mm, byHand)) judge(fold, level.mm);
    // The pointer shows the same for the third time, so the readings between were taken with an empty hook.
    if (memory.doubted.times >= 2 && isAlike(fold, mm, memory.doubted.mm)) {
      restart(level, time, Math.min(mm, memory.doubted.mm), 2);
      memory.doubted = { mm: 0, times: 0 };
    }
    const jump =
      mm > level.mm + limits.wearJumpMm && (level.count > 0 || above(mm, 2 * (limits.wearLimitMm ?? Infinity)));
    if (jump || (atOnce && !memory.unproven)) {
      const episode = findEpisode(fold, 'wear');
      const before = memory.unproven ? memory.unproven.before : episode ? copyOf(episode) : null;
      const dueAt = atOnce || gap > WORTH_WAITING ? NEVER : time + 2.5 * gap + SECOND;
      const earlier = memory.unproven;
      const byHandSinceMm = Math.max(earlier?.byHandSinceMm ?? 0, earlier?.byHand && !byHand ? earlier.mm : 0);
      const entered = memory.handAt === time;
      memory.unproven = {
        at: time,
        mm,
        byHand: entered && byHand,
        jump,
        later: 0,
        against: 0,
        before,
        byHandSinceMm,
        dueAt,
      };
    }
    const loaded = !above(level.mm - mm, limits.wearDropMm);
    if (!jump && loaded) {
      if (memory.inSeries === 0) restart(level, time, Math.max(mm, level.count === 1 ? level.mm : 0), 1);
      else average(level, time, mm, limits.wearNoiseMm);
    }
    watchFall(fold, memory, mm, loaded, byHand);
    const { unproven } = memory;
    if (byHand && unproven && unproven.at < time) unproven.byHandSinceMm = Math.max(unproven.byHandSinceMm, mm);
    if (atOnce) judge(fold, mm);
    else if (!jump) judgeLevel(fold, memory);
    else if (gap > WORTH_WAITING) judge(fold, mm, true);
  },

  workDone(fold, memory, work) {
    if (work.kind === 'hand-reading') memory.handAt = work.at;
    const { unproven } = memory;
    if (!isPause(work) || !unproven?.dueAt || work.at < unproven.dueAt) return;
    unproven.dueAt = NEVER;
    judge(fold, unproven.mm, true);
  },
  wake: ({ unproven }) => (unproven?.dueAt ? { at: unproven.dueAt, needsLink: false } : undefined),
  // It applies without a limit too, to notice wear that falls.
  configured(fold, memory) {
    if (fold.limits.wearLimitMm === undefined) clear(fold, findEpisode(fold, 'wear'));
    if (memory.unproven && !findEpisode(fold, 'wear')) memory.unproven.before = null;
  },
});

function isAlike({ limits }: Fold, a: number, b: number): boolean {
  return Math.abs(a - b) <= 2 * limits.wearNoiseMm;
}

function copyOf(episode: Episode): Episode {
  return { ...episode, alert: { ...episode.alert } };
}

function judge(fold: Fold, mm: number, doubtful = false): void {
  const { wearLimitMm: limit, wearWarningPercent } = fold.limits;
  const severity = limit && grade(mm, limit, wearWarningPercent);
  if (!severity) return;
  const was = findEpisode(fold, 'wear')?.alert.severity;
  // One doubtful reading is worth a page, but not a plan, and it takes no job from an alert that has one.
  if (doubtful && (severity === 'warning' || was === 'critical')) return;
  const { alert } = raise(fold, 'wear', { severity, value: mm, limit });
  if (doubtful) alert.detail = { doubtful, planned: was === 'warning' };
  else if (severity === 'critical') alert.detail = null;
}

function judgeLevel(fold: Fold, { level }: Memory): void {
  if (level.count > 0) judge(fold, sureMm(level, fold.limits.wearNoiseMm));
}

/** Holds a later reading against the unproven one. True if it confirms a jump, which is then the level. */
function settle(fold: Fold, memory: Memory, mm: number, byHand: boolean): boolean {
  const { time, limits, equipment } = fold;
  const { level } = memory;
  const unproven = memory.unproven!;
  const limit = limits.wearLimitMm ?? Infinity;
  unproven.dueAt = NEVER;
  unproven.later++;
  if (!unproven.jump) {
    // The first readings of an indicator counted at once. Once there are enough, their level takes over.
    if (unproven.byHand || byHand) memory.unproven = null;
    else if (level.count >= 6) takeBack(fold, memory);
    return false;
  }

  if (isAlike(fold, mm, unproven.mm) || (unproven.later === 1 && mm > level.mm + limits.wearJumpMm)) {
    const lowerMm = Math.min(mm, unproven.mm);
    restart(level, time, lowerMm + Math.min(Math.abs(mm - unproven.mm), limits.wearNoiseMm) / 2, 2);
    if (findEpisode(fold, 'wear')?.alert.detail?.doubtful) takeBack(fold, memory);
    memory.unproven = null;
    return true;
  }
  // An indicator cannot overrule a fitter, and a pointer that has dropped shows nothing.
  if ((unproven.byHand && !byHand) || above(level.mm - mm, limits.wearDropMm)) return false;
  const mayBeUnloaded = equipment.loadDirections === 2 && level.mm < 0.45 * unproven.mm && unproven.mm <= 2 * limit;
  if (++unproven.against < (mayBeUnloaded ? 12 : 2)) return false;
  const { doubted } = memory;
  if (mayBeUnloaded)
    memory.doubted = { mm: unproven.mm, times: isAlike(fold, unproven.mm, doubted.mm) ? doubted.times + 1 : 1 };
  takeBack(fold, memory);
  beginDoubt(fold, 'wild-wear', SIGNAL.wearMm, unproven.at, unproven.mm);
  endDoubt(fold, 'wild-wear', SIGNAL.wearMm, unproven.at);
  clearFault(fold, 'wild-wear', SIGNAL.wearMm);
  return false;
}

function takeBack(fold: Fold, memory: Memory): void {
  const { before, byHandSinceMm } = memory.unproven!;
  memory.unproven = null;
  restore(fold, memory, before);
  judge(fold, byHandSinceMm);
}

function restore(fold: Fold, memory: Memory, before: Episode | null): void {
  const episode = findEpisode(fold, 'wear');
  if (!episode) return;
  if (before) {
    Object.assign(episode, copyOf(before));
    return;
  }
  const { wearLimitMm: limit, wearWarningPercent } = fold.limits;
  const severity = grade(memory.level.mm, limit!, wearWarningPercent);
  if (!severity) return withdraw(fold, episode);
  // The level bears the alert out, so it keeps its start.
  episode.rank = Math.round(100 * memory.level.mm) / 100;
  const criticalAt = severity === 'critical' ? (episode.alert.criticalAt ?? fold.time) : null;
  Object.assign(episode.alert, { severity, criticalAt, value: episode.rank, detail: null });
}

/** With two load directions the pointer shows little whenever the hook is empty, so such a fall must last for days. */
function watchFall(fold: Fold, { level, fall }: Memory, mm: number, loaded: boolean, byHand: boolean): void {
  if (loaded) {
    fall.count = 0;
    return clear(fold, findEpisode(fold, 'sensor-fault', FELL));
  }
  if (fall.count++ === 0) fall.since = fold.time;
  const mayBeUnloaded = fold.equipment.loadDirections === 2 && mm < 0.45 * level.mm && !byHand;
  const lasts = mayBeUnloaded ? fall.count >= 10 && fold.time - fall.since >= 3 * DAY : fall.count >= (byHand ? 2 : 3);
  const breach = {
    severity: 'warning',
    value: level.mm - mm,
    limit: fold.limits.wearDropMm,
    raisedAt: fall.since,
  } as const;
  if (lasts) raise(fold, 'sensor-fault', breach, FELL);
}
