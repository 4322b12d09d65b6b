import { standing } from '../engine/evaluate';
import type { Rule } from '../engine/rule';
import { initialState } from '../engine/state';
import { versionAt, type Timeline, type Version } from '../engine/timeline';
import type { Finding } from '../findings/findings';
import type { Micros } from '../time';
import { resume } from './resume';

/**
 * Today's rules may not find a stored alert at all, and then no comparison of their findings shows what a change means
 * for it. These tell that from the alert itself.
 */

/** Whether the change strikes out the reading that raised the alert, or alters a figure that it was held against. */
export function losesGrounds(alert: Finding, before: Timeline, after: Timeline): boolean {
  const rule = after.rules.find(alert)?.rule;
  if (!rule) return false;
  const struck = ({ voided }: Timeline, time: Micros): string =>
    rule.signals
      .filter((name) => voided.some(({ signal, from, to }) => signal === name && from <= time && time <= to))
      .join();
  const basis = (timeline: Timeline, time: Micros): string =>
    `${struck(timeline, time)} ${figures(rule, versionAt(timeline.versions, time), time)}`;
  return [alert.raisedAt, alert.criticalAt ?? alert.raisedAt].some(
    (time) => basis(before, time) !== basis(after, time),
  );
}

function figures({ ratings = [], settings = [], limits = {} }: Rule, version: Version, time: Micros): string {
  const { equipment, installedAt } = version;
  const inForce: Record<string, number | undefined> = { ...equipment.limits };
  return JSON.stringify([
    time < installedAt,
    [...ratings, ...Object.keys(limits)].map((name) => inForce[name]),
    settings.map((name) => equipment[name]),
  ]);
}

/** The alert as it stands after the work that the change adds up to `until`, such as a replacement that ends it. */
export function afterNewWork(alert: Finding, before: Timeline, after: Timeline, until: Micros): Finding {
  for (const work of after.interventions) {
    const known = before.interventions.some(({ kind, at }) => kind === work.kind && at === work.at);
    if (known || work.at <= alert.openedAt || work.at > until || work.at >= (alert.clearedAt ?? Infinity)) continue;
    const state = resume(after.rules, { ...initialState(), at: work.at - 1 }, [alert]);
    const versions = [{ ...versionAt(after.versions, work.at), from: 0 }];
    const [outcome] = standing({ ...after, versions, interventions: [work] }, state);
    if (outcome.closedAt !== null) return outcome;
  }
  return alert;
}
