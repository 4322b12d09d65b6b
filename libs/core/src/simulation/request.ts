import { z } from 'zod';
import { between, fields, oneOf, whole } from '../input/fields';
import { InvalidInput } from '../invalid-input';
import { DEFECTS, FAULTS, FLAWS, MACHINES, SAMPLINGS, SENSORS } from './installation';
import type { Defect, Fault, Flaw, Installation, Sampling, Sensor } from './installation';

/** With this many at 1000 Hz, a run has about a million readings. */
const MAX_OVERLOADS = 8;

function someOf<const T extends readonly string[]>(values: T): z.ZodDefault<z.ZodArray<ReturnType<typeof oneOf<T>>>> {
  return z
    .array(oneOf(values), `must be a list of at most ${values.length} of ${values.join(', ')}`)
    .max(values.length)
    .default([]);
}

export const simulationSchema = fields({
  machine: oneOf(MACHINES),
  sensors: someOf(SENSORS).describe('For a drive. A hoist has its wear pointer, and a gear coupling its probes.'),
  sampling: oneOf(SAMPLINGS).describe('`hourly` and `daily` are for a hoist, and the others for all else.'),
  flaws: someOf(FLAWS).describe('What is imperfect about sound sensors.'),
  faults: someOf(FAULTS).describe('How sensors break.'),
  defect: oneOf(DEFECTS).optional().describe('What is really wrong with the coupling.'),
  seed: whole(0, 999_999_999)
    .default(1)
    .describe('Draws every figure. With one seed, all sensors watch the same events.'),
  overloads: whole(1, MAX_OVERLOADS).default(3).describe('How often a drive is overloaded.'),
  fromS: between(0, 1e9).optional().describe('With `toS`, the part of the run that `trace` shows.'),
  toS: between(0, 1e9).optional(),
});
export type SimulationRequest = z.infer<typeof simulationSchema>;

const TORQUES: Sensor[] = ['shaft-torque', 'motor-torque'];
const SPEEDS: Sensor[] = ['input-speed', 'output-speed'];
const SWITCHES: Sensor[] = ['latched-switch', 'pulsing-switch'];

/** It takes one of these sensors to have this trouble. */
const NEEDS: Record<Flaw | Fault, readonly Sensor[]> = {
  'zero-offset': TORQUES,
  skew: ['output-speed'],
  filter: ['output-speed'],
  'dead-switch': SWITCHES,
  'inverted-switch': SWITCHES,
  glitch: SWITCHES,
  spike: [...TORQUES, ...SPEEDS],
  sentinel: [...TORQUES, ...SPEEDS],
  dropout: SPEEDS,
  frozen: SENSORS,
};

interface Choices {
  sensors: readonly Sensor[];
  sampling: Sampling[];
  flaws: readonly Flaw[];
  faults: readonly Fault[];
  defect: Defect[];
}
const DRIVE: Choices = {
  sensors: SENSORS,
  sampling: ['1000hz', '100hz', '10hz', '1hz', 'exception', 'sparkplug'],
  flaws: FLAWS,
  faults: FAULTS,
  defect: ['seized', 'weak-springs'],
};
const PROBED = { sensors: [], flaws: [], faults: ['spike', 'sentinel', 'frozen'] } as const;
const CHOICES: Partial<Record<Installation['machine'], Choices>> = {
  hoist: { ...PROBED, sampling: ['hourly', 'daily'], defect: ['wear'] },
  'gear-coupling': { ...PROBED, sampling: DRIVE.sampling, defect: ['misalignment'] },
};

/** Refuses what does not go together, which would otherwise be left out in silence. */
export function checkSimulation(request: SimulationRequest): void {
  const { machine, sensors, faults, fromS = 0, toS = Infinity } = request;
  const choices = CHOICES[machine] ?? DRIVE;
  for (const field of ['sensors', 'sampling', 'flaws', 'faults', 'defect'] as const) {
    const allowed: readonly string[] = choices[field];
    const chosen = [request[field] ?? []].flat();
    const misfit = chosen.find((choice) => !allowed.includes(choice));
    const cure = allowed.length > 0 ? `Choose from ${allowed.join(', ')}` : 'Leave it out';
    if (misfit) throw new InvalidInput(field, `${field} ${misfit} does not fit the machine ${machine}. ${cure}.`);
    if (new Set(chosen).size < chosen.length) throw new InvalidInput(field, `${field} must name each choice once.`);
  }
  if (fromS >= toS) throw new InvalidInput('toS', 'toS must be later than fromS.');
  if (choices !== DRIVE) return;

  if (sensors.length === 0) throw new InvalidInput('sensors', `sensors needs at least one of ${SENSORS.join(', ')}.`);
  for (const [field, chosen, rivals] of [
    ['sensors', sensors, TORQUES],
    ['sensors', sensors, SWITCHES],
    ['faults', faults, ['dead-switch', 'inverted-switch']],
  ] as [string, string[], string[]][]) {
    if (rivals.every((rival) => chosen.includes(rival)))
      throw new InvalidInput(field, `${field} takes either ${rivals.join(' or ')}, not both.`);
  }
  for (const field of ['flaws', 'faults'] as const) {
    const idle = request[field].find((trouble) => !NEEDS[trouble].some((sensor) => sensors.includes(sensor)));
    if (idle) throw new InvalidInput(field, `${idle} needs one of these sensors: ${NEEDS[idle].join(', ')}.`);
  }
}
