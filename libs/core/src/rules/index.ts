import { RuleSet } from '../engine/rule-set';
import { axialTravel } from './axial-travel';
import { badQuality } from './bad-quality';
import { failedToRelease } from './failed-to-release';
import { gapGrowth } from './gap-growth';
import { misalignment } from './misalignment';
import { overload } from './overload';
import { overspeed } from './overspeed';
import { overtorque } from './overtorque';
import { radialOverload } from './radial-overload';
import { signalChecks } from './signal-checks';
import { sustainedOverload } from './sustained-overload';
import { temperature } from './temperature';
import { trip } from './trip';
import { wear } from './wear';

/** Every rule, in the order in which the console lists them. None knows of another. */
const ALL = [
  signalChecks,
  trip,
  overload,
  failedToRelease,
  overtorque,
  sustainedOverload,
  overspeed,
  misalignment,
  axialTravel,
  radialOverload,
  wear,
  gapGrowth,
  temperature,
  badQuality,
] as const;

export const RULES = new RuleSet(ALL);

type LimitsOf<R> = R extends { limits?: Record<infer Name, unknown> } ? Name : never;
export type RuleLimitName = LimitsOf<(typeof ALL)[number]>;
