import type { Episode, State } from '../engine/state';

/** A state as it is stored. The count of readings has a column of its own, because late readings correct it. */
export interface StoredState extends Pick<State, 'at' | 'values' | 'valueTimes' | 'zeroNm' | 'waiting'> {
  episodes: Omit<Episode, 'rule'>[];
  /** By rule id. */
  memories: Record<string, { version: number; memory: Record<string, unknown> }>;
}
