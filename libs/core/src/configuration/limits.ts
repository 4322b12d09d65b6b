import type { Equipment as EquipmentWith } from '../equipment/equipment';
import { COMMON_LIMITS, type LimitDefinition, type Ratings } from '../equipment/limits';
import { RULES, type RuleLimitName } from '../rules/index';

/** This product's own figures: the common ones, and those of every rule. */
export type Defaults = Record<keyof typeof COMMON_LIMITS | RuleLimitName, number>;
export type Limits = Ratings & Defaults;
export type LimitName = keyof Limits;
export type Equipment = EquipmentWith<Limits>;

export const LIMIT_DEFINITIONS: Record<keyof Defaults, LimitDefinition> = Object.assign(
  { ...COMMON_LIMITS },
  ...RULES.all.map(({ limits }) => limits),
);

export const DEFAULTS = Object.fromEntries(
  Object.entries(LIMIT_DEFINITIONS).map(([name, limit]) => [name, limit.default]),
) as Defaults;
