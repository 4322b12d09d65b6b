import { seconds, type Micros } from '../time';

/** Messages this close together are one burst, and count once. */
const BURST = seconds(0.2);
/** For a network's delays, and for times in whole seconds. */
const JITTER = seconds(1);
const DRIFT = 0.1;
/** After this many bursts that were all later than the pace, the pace is taken anew. */
const MAX_MISSES = 5;

/** Whether old times advance as fast as their messages arrive. A wrong clock's do. A backlog's are faster. */
export interface Pace {
  /** A bit for each signal that has come with old times. */
  signals: number;
  /** The arrival and the time of the message that the others are held against. */
  startAt: Micros;
  startTime: Micros;
  /** Those of the last message that kept pace. */
  lastAt: Micros;
  lastTime: Micros;
  /** How many bursts have kept pace, the first included. */
  beats: number;
  beatAt: Micros;
  misses: number;
  missAt: Micros;
  /** How many bursts have only repeated the last time. */
  repeats: number;
}

export function startPace(at: Micros, time: Micros, signals: number): Pace {
  const [start, last] = [
    { startAt: at, startTime: time },
    { lastAt: at, lastTime: time },
  ];
  return { signals, ...start, ...last, beats: 1, beatAt: at, misses: 0, missAt: at, repeats: 0 };
}

/** Takes in a message's arrival and its newest time. */
export function followPace(pace: Pace, at: Micros, time: Micros, signals: number): Pace {
  pace.signals |= signals;
  const passed = at - pace.startAt;
  const gained = time - pace.startTime - passed;
  const tolerance = JITTER + DRIFT * passed;
  if (gained > tolerance || pace.misses >= MAX_MISSES) return startPace(at, time, pace.signals);
  if (time > pace.lastTime && gained >= -tolerance) {
    if (at - pace.beatAt >= BURST) [pace.beats, pace.beatAt] = [pace.beats + 1, at];
    [pace.lastAt, pace.lastTime, pace.misses] = [at, time, 0];
  } else if (at - pace.missAt >= BURST) {
    pace.missAt = at;
    if (time === pace.lastTime) pace.repeats++;
    else pace.misses++;
  }
  return pace;
}

export function keepsPace({ startAt, startTime, lastAt, lastTime, beats }: Pace, span: Micros, least: number): boolean {
  const [passed, advanced] = [lastAt - startAt, lastTime - startTime];
  return beats >= least && passed >= span && advanced < 1.5 * passed && advanced > passed / 1.5;
}

/** A gateway that repeats a steady value under its old time is alive too. */
export function isAlive(pace: Pace, span: Micros): boolean {
  return keepsPace(pace, span, 2) || (pace.repeats >= 2 && pace.missAt - pace.startAt >= span);
}
