import type { Equipment } from '../equipment/equipment';
import { NONE } from '../readings/readings';
import type { Micros } from '../time';
import type { Findings } from '../findings/findings';
import { NEVER, type State } from './state';

/** One run of the rules: the reading at hand, the state that they change, and the findings that they have closed. */
export interface Fold {
  time: Micros;
  /** A bit for each signal of which the reading at hand has a good value. */
  fresh: number;
  equipment: Equipment;
  installedAt: Micros;
  state: State;
  closed: Findings;
}

/** Whether the reading at hand has a good value for the signal. */
export function isFresh(fold: Fold, signal: number): boolean {
  return (fold.fresh & (1 << signal)) !== 0;
}

/** A signal keeps its value until its next one. NONE if it has had none since installation. */
export function held({ state, installedAt }: Fold, signal: number): number {
  const time = state.valueTimes[signal];
  return time !== NEVER && time >= installedAt ? state.values[signal] : NONE;
}
