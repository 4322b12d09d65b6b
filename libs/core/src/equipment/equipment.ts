import type { Signal } from '../readings/signals';
import type { CommonLimits } from './limits';

/** What each sensor can measure. */
export type SignalRanges = Partial<Record<Signal, { min?: number; max?: number }>>;

/** All that the rules and the maintenance plan need to know about one installed coupling. */
export interface Equipment<Limits extends CommonLimits = CommonLimits> {
  type: string;
  size: string;
  limits: Limits;
  /** At most one of the two; neither on a coupling that cannot trip. */
  setpointNm?: number;
  setpointN?: number;
  /** A motor's torque includes what speeds up its own mass, which the coupling never sees. */
  torqueSensor: 'shaft' | 'motor';
  signalRanges?: SignalRanges;
  /** A hoist's coupling carries its load at standstill. */
  holdsLoad: boolean;
  loadDirections?: number;
  /** Type 435 counts axial travel in the misalignment budget; all others check it apart. */
  axialInBudget: boolean;
  /** Gear couplings lose top speed to angular misalignment (the factor f1). */
  speedFallsWithAngle: boolean;
  gapBaselineMm?: number;
  /** For the fitter who re-engages it, where the maker states them. */
  elements?: number;
  engagementForce?: { forceN: number; per: 'element' | 'coupling' };
}
