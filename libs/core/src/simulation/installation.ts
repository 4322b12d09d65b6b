import { DRIVES } from './machines';

export const MACHINES = [...DRIVES, 'hoist', 'gear-coupling'] as const;
export type MachineKind = (typeof MACHINES)[number];

/** A drive's sensors. A hoist always has its wear pointer, and a gear coupling its probes. */
export const SENSORS = [
  'shaft-torque',
  'motor-torque',
  'input-speed',
  'output-speed',
  'latched-switch',
  'pulsing-switch',
] as const;
export type Sensor = (typeof SENSORS)[number];

/** `exception` sends a value when it leaves a dead band, and every 60 s. `sparkplug` never repeats one. */
export const SAMPLINGS = ['1000hz', '100hz', '10hz', '1hz', 'exception', 'sparkplug', 'hourly', 'daily'] as const;
export type Sampling = (typeof SAMPLINGS)[number];

/** What is imperfect about sensors that are sound. */
export const FLAWS = ['zero-offset', 'skew', 'filter'] as const;
export type Flaw = (typeof FLAWS)[number];

export const FAULTS = ['dead-switch', 'inverted-switch', 'glitch', 'spike', 'sentinel', 'dropout', 'frozen'] as const;
export type Fault = (typeof FAULTS)[number];

export const DEFECTS = ['seized', 'weak-springs', 'wear', 'misalignment'] as const;
export type Defect = (typeof DEFECTS)[number];

/** A machine and how it is measured. Every figure is drawn from a seed. */
export interface Installation {
  machine: MachineKind;
  sensors: readonly Sensor[];
  sampling: Sampling;
  flaws: readonly Flaw[];
  faults: readonly Fault[];
  defect?: Defect;
}

/** All but the machine, as in `shaft-torque+input-speed@1hz+zero-offset`. */
export function setupName({ sensors, sampling, flaws, faults, defect }: Installation): string {
  return `${sensors.join('+')}@${[sampling, ...flaws, ...faults, ...(defect ? [defect] : [])].join('+')}`;
}

export function installationName(installation: Installation): string {
  return `${installation.machine}:${setupName(installation)}`;
}
