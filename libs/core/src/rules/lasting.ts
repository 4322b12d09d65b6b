import { findEpisode, raise, type Breach } from '../engine/episodes';
import { isFresh, type Fold } from '../engine/fold';
import { NEVER } from '../engine/state';
import type { Intervention } from '../engine/timeline';
import type { Finding } from '../findings/findings';
import { SECOND, type Micros } from '../time';

/** A blow deflects the shafts for a moment. That raises the alert, but only what lasts calls for realigning. */

const LASTS = SECOND;
/** After this long without one, a reading is all that there is to go by. Gateways repeat theirs every minute. */
const ALONE_AFTER = 65 * SECOND;

export interface Lasting {
  /** For each of the rule's signals, when it was last read. */
  readAt: Micros[];
  /** Whether the last reading was worth a warning, and no more. */
  warned: boolean;
  handAt: Micros;
  heldAt: Micros;
  overSince: Micros;
  overAt: Micros;
}

export function notLasting(): Lasting {
  return { readAt: [], warned: false, handAt: NEVER, heldAt: NEVER, overSince: NEVER, overAt: NEVER };
}

export function needsJob({ detail }: Pick<Finding, 'detail'>): boolean {
  return detail?.brief !== true;
}

export function briefly({ detail }: Pick<Finding, 'detail'>): string {
  return detail?.brief ? ' It has not lasted, so no job is queued.' : '';
}

/** Call with each reading of the signals, with its breach if it is one. */
export function raiseLasting(fold: Fold, memory: Lasting, kind: string, signals: number[], breach?: Breach): void {
  const { time } = fold;
  // It was close to the limit already, and is read too slowly for that to be the flank of a blow.
  const creeping = memory.warned && time - Math.max(...memory.readAt) >= 0.9 * LASTS;
  memory.warned = breach?.severity === 'warning';
  let counts = creeping || memory.handAt === time;
  signals.forEach((signal, place) => {
    counts ||= isFresh(fold, signal) && time - (memory.readAt[place] ?? NEVER) > ALONE_AFTER;
    memory.readAt[place] = isFresh(fold, signal) ? time : (memory.readAt[place] ?? NEVER);
  });
  if (breach?.severity !== 'critical') {
    // Run-out may take it under the limit for a part of each turn.
    if (time - memory.overAt > LASTS / 2) memory.overSince = memory.overAt = NEVER;
    if (breach) raise(fold, kind, breach);
    return;
  }
  memory.overSince ||= time;
  memory.overAt = time;
  const wasCritical = findEpisode(fold, kind)?.alert.severity === 'critical';
  const { alert } = raise(fold, kind, breach);
  if (counts || time - memory.overSince >= LASTS) alert.detail = null;
  else if (!wasCritical) alert.detail = { brief: true };
}

export function noteWork(fold: Fold, memory: Lasting, kind: string, work: Intervention): void {
  if (work.kind === 'hand-reading') memory.handAt = work.at;
  if (work.kind === 'values-held') memory.heldAt = work.at;
  const alert = findEpisode(fold, kind)?.alert;
  if (work.kind === 'values-held' && alert && isOver(memory) && work.at - memory.overSince >= LASTS)
    alert.detail = null;
}

export function wake(memory: Lasting): { at: Micros; needsLink: boolean } | undefined {
  const waits = isOver(memory) && memory.overAt - memory.overSince < LASTS && memory.heldAt < memory.overSince;
  return waits ? { at: memory.overSince + 2 * LASTS, needsLink: true } : undefined;
}

function isOver({ overSince, overAt, readAt }: Lasting): boolean {
  return overSince !== NEVER && overAt === Math.max(...readAt);
}
