import type { AlertKind } from '../findings/findings';
import type { Readings } from '../readings/readings';
import type { Signal } from '../readings/signals';
import { SECOND, seconds, type Micros } from '../time';
import type { Defect, Fault } from './installation';

/** Every simulated run begins at this time. The truth counts seconds from it. */
const START: Micros = Date.UTC(2026, 0, 1) * 1000;

export function timeOf(second: number): Micros {
  return START + seconds(second);
}

export function secondOf(time: Micros): number {
  return (time - START) / SECOND;
}

export interface Stretch {
  fromS: number;
  toS: number;
}

export function overlaps(stretch: Stretch, fromS: number, toS: number): boolean {
  return stretch.fromS <= toS && stretch.toS >= fromS;
}

export interface Release {
  atS: number;
  /** The shaft torque at which it let go, as a share of the setpoint. */
  torque: number;
  /** When both sides had come to rest. */
  stoodAtS: number;
  reengagedAtS: number;
}

export const WITNESSES = ['switch', 'speeds', 'torque'] as const;
export type Witness = (typeof WITNESSES)[number];

export interface TrueTrip extends Release {
  /** The sensors whose readings show it. None means that no rule could know of it. */
  shownBy: Witness[];
}

/** Something wrong with the coupling itself, which should lead to a job. */
export interface TrueDefect extends Stretch {
  kind: Defect;
  shown: boolean;
}

export interface SensorFault extends Stretch {
  kind: Fault;
  signal: Signal;
  /** It spoils one value only. */
  single: boolean;
  /** Whether the readings tell it from a real event: as it happens, only by those that follow, or never. */
  recognisable: 'at-once' | 'later' | 'never';
}

export interface Truth {
  trips: TrueTrip[];
  defects: TrueDefect[];
  sensorFaults: SensorFault[];
  /** When the coupling's real state warrants the job of an alert: of that severity, or of any. */
  warranted: (Stretch & { alert: AlertKind; severity?: 'warning' })[];
  /** When the machine has been back at work for a while. A fitter then finishes a job that is still open. */
  backAtWorkS: number[];
}

/** One stretch in the life of one installation. */
export interface Run {
  /** As a user would enter it. */
  configuration: Record<string, string | number>;
  /** The figures that were drawn, for a person to read. */
  figures: Record<string, number>;
  readings: Readings;
  /** The time between two looks at a sensor, whether or not each is sent. */
  periodS: number;
  seconds: number;
  truth: Truth;
}
