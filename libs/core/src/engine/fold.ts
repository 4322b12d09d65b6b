import type { Equipment } from '../equipment/equipment';
import type { CommonLimits } from '../equipment/limits';
import type { Finding } from '../findings/findings';
import { NONE } from '../readings/readings';
import type { Micros } from '../time';
import type { RuleSet } from './rule-set';
import { NEVER, type State } from './state';

/** One run of the rules: the reading at hand, the state that they change, and the findings that they have closed. */
export interface Fold<Limits extends CommonLimits = CommonLimits> {
  time: Micros;
  /** A bit for each signal of which the reading at hand has a good value, one marked bad, or one that is doubted. */
  fresh: number;
  bad: number;
  doubted: number;
  equipment: Equipment<Limits>;
  limits: Limits;
  installedAt: Micros;
  rules: RuleSet;
  /** The id of the rule that is running. */
  rule: string;
  state: State;
  closed: Finding[];
}

/** Whether the reading at hand has a good value for the signal. */
export function isFresh(fold: Fold, signal: number): boolean {
  return (fold.fresh & (1 << signal)) !== 0;
}

export function isBad(fold: Fold, signal: number): boolean {
  return (fold.bad & (1 << signal)) !== 0;
}

/** A signal keeps its value until its next one. NONE if it has had none since installation. */
export function held({ state, installedAt }: Fold, signal: number): number {
  const time = state.valueTimes[signal];
  return time !== NEVER && time >= installedAt ? state.values[signal] : NONE;
}

/** The size of the held value. A signal without one counts as zero. */
export function magnitude(fold: Fold, signal: number): number {
  return Math.abs(held(fold, signal)) || 0;
}
