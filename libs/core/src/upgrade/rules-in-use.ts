import { createHash } from 'node:crypto';
import { describeType, listTypes } from '../catalogue/index';
import { COMMON_LIMITS, type LimitDefinition } from '../equipment/limits';
import { RULES } from '../rules/index';
import type { Micros } from '../time';

/** Which rules judge a coupling, and where earlier ones left off. */
export interface RulesInUse {
  /** Changes with any rule's version, any default, and any figure of the catalogue. */
  fingerprint: string;
  ruleIds: string[];
  /** The alerts up to this reading were found by earlier rules. 0 if there is no such time. */
  upgradedAt: Micros;
  ruleStarts: Record<string, Micros>;
}

const defaultsOf = (limits: Record<string, LimitDefinition> = {}): unknown =>
  Object.entries(limits).map(([name, limit]) => [name, limit.default]);

const FINGERPRINT = createHash('sha256')
  .update(JSON.stringify(RULES.all.map(({ id, version, limits }) => [id, version, defaultsOf(limits)])))
  .update(JSON.stringify([defaultsOf(COMMON_LIMITS), listTypes().map(({ type }) => describeType(type))]))
  .digest('base64url')
  .slice(0, 16);

export function needsUpgrade(inUse: RulesInUse | null): boolean {
  return inUse?.fingerprint !== FINGERPRINT;
}

/** Today's rules take over after `lastJudged`. `earlier` is null for a coupling that no rules have judged yet. */
export function upgraded(earlier: RulesInUse | null, lastJudged: Micros): RulesInUse {
  const ruleIds = RULES.all.map(({ id }) => id);
  if (!earlier || lastJudged === 0) return { fingerprint: FINGERPRINT, ruleIds, upgradedAt: 0, ruleStarts: {} };
  const starts = ruleIds.map((id) => [id, earlier.ruleIds.includes(id) ? earlier.ruleStarts[id] : lastJudged + 1]);
  const ruleStarts = Object.fromEntries(starts.filter(([, start]) => start !== undefined));
  return { fingerprint: FINGERPRINT, ruleIds, upgradedAt: lastJudged, ruleStarts };
}

/** Judging the past by today's rules lets the newer ones judge it too. */
export function startingBy(ruleStarts: RulesInUse['ruleStarts'], time: Micros): RulesInUse['ruleStarts'] {
  return Object.fromEntries(Object.entries(ruleStarts).map(([id, start]) => [id, Math.min(start, time)]));
}
