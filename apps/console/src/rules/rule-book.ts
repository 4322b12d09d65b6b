import { createContext } from 'preact';
import { useContext, useMemo } from 'preact/hooks';
import type { Answer, LimitDescription } from '../api/types';
import type { Data } from '../api/use-data';
import { named, sentence } from '../text/names';

/** The answer of `v1/rules`, loaded once for all that names an alert, a job or a limit. */
export const Rules = createContext<Data<Answer<'/v1/rules'>>>({});

export interface RuleBook {
  alertKinds: [kind: string, label: string][];
  jobKinds: [kind: string, label: string][];
  limits: LimitDescription[];
  /** Also for a kind that no rule has any more, and while the rules are on their way. */
  labelOf: (kind: string) => string;
}

export function useRuleBook(): RuleBook {
  const { value } = useContext(Rules);
  return useMemo(() => {
    const { items = [], commonLimits = [], jobKinds = [] } = value ?? {};
    const labels = new Map(items.flatMap(({ alerts }) => alerts.map(({ kind, label }) => [kind, label] as const)));
    const limits = [...items.flatMap((rule) => rule.limits), ...commonLimits];
    return {
      alertKinds: [...labels],
      jobKinds: named(jobKinds),
      limits: [...new Map(limits.map((limit) => [limit.name, limit])).values()],
      labelOf: (kind) => labels.get(kind) ?? sentence(kind),
    };
  }, [value]);
}

export function limitLabel({ label, unit }: LimitDescription): string {
  return unit ? `${label} (${unit})` : label;
}
