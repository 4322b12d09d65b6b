import { appearance, type Finding } from '../findings/findings';
import { alertExtent } from '../findings/reconcile';

export interface Comparison {
  /** What earlier rules found. */
  stored: readonly Finding[];
  /** What today's rules find without a change, and with it. */
  without: readonly Finding[];
  with: readonly Finding[];
}

export interface Affected {
  /** For a stored alert that today's rules may not see at all: whether the change takes away its grounds. */
  stored(alert: Finding): boolean;
  /** Whether a person has asked for this time to be judged by today's rules. */
  rejudged(alert: Finding): boolean;
}

export interface Difference {
  /** The stored alerts, with those that the change affects replaced by what today's rules find there. */
  findings: Finding[];
  /** Whether one that it affects is still open, so that the difference goes on. */
  goesOn: boolean;
}

/** Applies to stored alerts only the difference that a change makes. Alerts of one kind that overlap go together. */
export function applyDifference(comparison: Comparison, affected: Affected): Difference {
  const [before, after] = [comparison.without, comparison.with].map((findings) => new Set(findings.map(appearance)));
  const entries: Entry[] = [
    ...comparison.stored.map((alert) => entry(alert, 'stored', affected.stored(alert) || affected.rejudged(alert))),
    ...comparison.without.map((alert) => entry(alert, 'without', !after.has(appearance(alert)))),
    ...comparison.with.map((alert) => entry(alert, 'with', !before.has(appearance(alert)) || affected.rejudged(alert))),
  ];
  const result: Difference = { findings: [], goesOn: false };
  for (const group of overlapping(entries)) {
    const changed = group.some((member) => member.changed);
    const of = (wanted: keyof Comparison): Finding[] =>
      group.filter(({ side }) => side === wanted).map(({ alert }) => alert);
    const stored = of('stored');
    for (const alert of changed ? of('with').map((found) => asStored(found, stored)) : stored)
      result.findings.push(alert);
    result.goesOn ||= changed && group.some(({ alert }) => alert.closedAt === null);
  }
  return result;
}

/** Today's rules may only have more to say about the very same alert. That is no change, and is left out. */
function asStored(found: Finding, stored: Finding[]): Finding {
  const same = stored.find(({ detail, ...alert }) => {
    const told = Object.fromEntries(Object.keys(detail ?? {}).map((name) => [name, found.detail?.[name] ?? false]));
    return detail !== null && appearance({ ...found, detail: told }) === appearance({ ...alert, detail });
  });
  return same ? { ...found, detail: same.detail } : found;
}

interface Entry {
  alert: Finding;
  about: string;
  side: keyof Comparison;
  changed: boolean;
}

function entry(alert: Finding, side: keyof Comparison, changed: boolean): Entry {
  return { alert, about: alertExtent(alert).about, side, changed };
}

function overlapping(entries: Entry[]): Entry[][] {
  entries.sort((a, b) => (a.about === b.about ? a.alert.raisedAt - b.alert.raisedAt : a.about < b.about ? -1 : 1));
  const groups: Entry[][] = [];
  let reach = -Infinity;
  entries.forEach((current, index) => {
    const { raisedAt, clearedAt, closedAt } = current.alert;
    if (current.about !== entries[index - 1]?.about || raisedAt >= reach) {
      groups.push([]);
      reach = -Infinity;
    }
    groups[groups.length - 1].push(current);
    reach = Math.max(reach, raisedAt + 1, closedAt === null ? Infinity : clearedAt!);
  });
  return groups;
}
