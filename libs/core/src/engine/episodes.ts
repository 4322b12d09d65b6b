import { above, atLeast, below, tidy } from '../compare';
import type { AlertKind, Detail, Severity } from '../findings/findings';
import type { Fold } from './fold';
import { NEVER, type Episode } from './state';
import type { Signal } from '../readings/signals';
import { seconds, type Micros } from '../time';

/** A reading that meets an alert's condition. */
export interface Breach {
  severity: Severity;
  value: number | null;
  limit: number | null;
  /** How bad the value is, where that is not the value itself. */
  rank?: number;
  raisedAt?: Micros;
  /** Replaces what the alert has so far. */
  detail?: Detail;
}

export function findEpisode({ state }: Fold, kind: AlertKind, subject = ''): Episode | undefined {
  for (const episode of state.episodes) {
    if (episode.alert.kind === kind && episode.alert.subject === subject) return episode;
  }
  return undefined;
}

/** Opens the episode, or keeps its worst severity and worst value. */
export function raise(fold: Fold, kind: AlertKind, breach: Breach, subject = ''): Episode {
  const { severity, value, limit, detail, rank = value ?? 0, raisedAt = fold.time } = breach;
  let episode = findEpisode(fold, kind, subject);
  if (!episode) {
    const times = { raisedAt, criticalAt: null, clearedAt: null };
    const rest = { value, limit, detail: null, openedAt: fold.state.at, closedAt: null };
    const alert = { kind, subject, severity, ...times, ...rest };
    episode = { rule: fold.rule, alert, rank: -Infinity, quietSince: NEVER };
    fold.state.episodes.push(episode);
  }
  const { alert } = episode;
  episode.quietSince = NEVER;
  if (severity === 'critical') {
    alert.severity = severity;
    alert.criticalAt ??= fold.time;
  }
  if (detail) alert.detail = detail;
  if (rank > episode.rank) {
    episode.rank = rank;
    alert.value = value === null ? null : tidy(value);
    alert.limit = limit === null ? null : tidy(limit);
  }
  return episode;
}

/** Closes the episode. An alert that its rule has given an end already keeps that. */
export function clear(fold: Fold, episode: Episode | undefined, clearedAt = fold.time): void {
  if (!episode) return;
  fold.state.episodes.splice(fold.state.episodes.indexOf(episode), 1);
  fold.closed.push({ ...episode.alert, clearedAt: episode.alert.clearedAt ?? clearedAt, closedAt: fold.state.at });
}

/** Later readings have disproved it, so it is no finding at all. */
export function withdraw({ state }: Fold, episode: Episode | undefined): void {
  if (episode) state.episodes.splice(state.episodes.indexOf(episode), 1);
}

/** Withdraws the alerts that one value of a signal has raised by itself. True if there were any. */
export function withdrawRaisedAt(fold: Fold, signal: Signal, time: Micros): boolean {
  const raised = fold.state.episodes.filter(({ alert }) => {
    const rule = alert.raisedAt === time ? fold.rules.find(alert)?.rule : undefined;
    return rule?.step && !rule.calledFor && rule.signals.includes(signal);
  });
  for (const episode of raised) withdraw(fold, episode);
  return raised.length > 0;
}

/**
 * Call with each new value, before `raise`. The value before it held until now, so a quiet time that is full by now
 * clears the alert even if this value raises the next one.
 */
export function watchQuiet(fold: Fold, kind: AlertKind, quiet: boolean, subject = ''): void {
  const episode = findEpisode(fold, kind, subject);
  if (!episode) return;
  if (quiet && episode.quietSince === NEVER) episode.quietSince = fold.time;
  const { quietSince } = episode;
  if (quietSince !== NEVER && fold.time - quietSince >= seconds(fold.limits.clearAfterS)) {
    clear(fold, episode, quietSince);
  } else if (!quiet) episode.quietSince = NEVER;
}

export function isQuiet({ limits }: Fold, value: number, lowestThreshold: number): boolean {
  return below(value, (lowestThreshold * limits.clearPercent) / 100);
}

/** An alert with one threshold, which the value may reach but not pass. */
export function judgeAbove(
  fold: Fold,
  kind: AlertKind,
  severity: Severity,
  value: number,
  limit: number,
  subject = '',
): void {
  watchQuiet(fold, kind, isQuiet(fold, value, limit), subject);
  if (above(value, limit)) raise(fold, kind, { severity, value, limit }, subject);
}

/** A warning from a share of the limit on, and critical above the limit. */
export function grade(value: number, limit: number, warningPercent: number): Severity | undefined {
  if (above(value, limit)) return 'critical';
  return atLeast(value, (limit * warningPercent) / 100) ? 'warning' : undefined;
}
