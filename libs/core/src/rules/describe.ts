import type { RuleInfo } from '../engine/rule';
import { COMMON_LIMITS, RATING_LABELS, type LimitDefinition, type Ratings } from '../equipment/limits';
import type { JobKind } from '../findings/job-kinds';
import type { Signal } from '../readings/signals';
import { DECLARED } from './wording';

/** A maker's figure has no default and no bounds here: they depend on the coupling. */
export interface LimitDescription {
  name: string;
  label: string;
  unit: string;
  default: number | null;
  min: number | null;
  max: number | null;
}

export interface RuleDescription {
  id: string;
  version: number;
  summary: string;
  signals: Signal[];
  alerts: { kind: string; label: string; unit: string | null; jobs: JobKind[] }[];
  jobs: JobKind[];
  limits: LimitDescription[];
}

export function describeRules(): RuleDescription[] {
  return DECLARED.map((rule) => {
    const { id, version, summary, signals, ratings = [], limits = {} } = rule;
    const alerts = alertsOf(rule);
    const jobs = [...new Set(alerts.flatMap((alert) => alert.jobs))];
    return { id, version, summary, signals: [...signals], alerts, jobs, limits: describeLimits(ratings, limits) };
  });
}

/** The limits that belong to no rule, such as the maintenance intervals. */
export function describeCommonLimits(): LimitDescription[] {
  const ratings = Object.keys(RATING_LABELS) as (keyof Ratings)[];
  const unread = ratings.filter((name) => !DECLARED.some((rule) => rule.ratings?.includes(name)));
  return describeLimits(unread, COMMON_LIMITS);
}

/** One for each kind, however many subjects are worded apart. */
function alertsOf({ alerts }: RuleInfo): RuleDescription['alerts'] {
  const all = Object.entries(alerts).map(([key, { label, unit, jobs = {} }]) => ({
    kind: key.split('/')[0],
    label,
    unit,
    jobs: Object.values(jobs),
  }));
  return all.filter(({ kind }, index) => all.findIndex((alert) => alert.kind === kind) === index);
}

function describeLimits(ratings: readonly (keyof Ratings)[], own: Record<string, LimitDefinition>): LimitDescription[] {
  return [
    ...ratings.map((name) => {
      const [label, unit] = RATING_LABELS[name];
      return { name, label, unit, default: null, min: null, max: null };
    }),
    ...Object.entries(own).map(([name, limit]) => ({ name, ...limit })),
  ];
}
