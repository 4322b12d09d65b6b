import type { Severity } from '../findings/findings';

export const CHANNELS = ['webhook', 'email', 'teams', 'slack'] as const;
export type Channel = (typeof CHANNELS)[number];

export const TOPICS = ['alerts', 'escalations', 'alert-updates', 'jobs'] as const;
export type Topic = (typeof TOPICS)[number];

export const MAX_SUBSCRIPTIONS = 250;

/** What a subscription wants to hear of. An empty list of sites or kinds means all. */
export interface Interests {
  id: string;
  minSeverity: Severity;
  sites: string[];
  kinds: string[];
  topics: Topic[];
  escalateAfterS: number | null;
  /** It hears only of later events. */
  afterEventId: number;
}

/** An alert, or a job, which has no severity. */
interface Subject {
  site: string;
  kind: string;
  severity?: Severity;
}

export function concerns({ sites, kinds, minSeverity }: Interests, { site, kind, severity }: Subject): boolean {
  return (
    (sites.length === 0 || sites.includes(site)) &&
    (kinds.length === 0 || kinds.includes(kind)) &&
    !(severity === 'warning' && minSeverity === 'critical')
  );
}
