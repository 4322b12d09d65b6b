import { DEFECTS, FAULTS, FLAWS, type Defect, type Fault, type Flaw } from './installation';
import type { Installation, MachineKind, Sampling, Sensor } from './installation';
import { DRIVES } from './machines';

type Setup = Omit<Installation, 'machine'>;

const TORQUE: Sensor[] = ['shaft-torque'];
const SPEEDS: Sensor[] = ['input-speed', 'output-speed'];
const EVERYTHING: Sensor[] = [...TORQUE, ...SPEEDS, 'latched-switch'];
const FROM_100_HZ_DOWN: Sampling[] = ['100hz', '10hz', '1hz', 'exception', 'sparkplug'];

function setups(sensors: Sensor[], samplings: Sampling[], ...troubles: (Flaw | Fault | Defect)[]): Setup[] {
  return samplings.map((sampling) => ({
    sensors,
    sampling,
    flaws: FLAWS.filter((flaw) => troubles.includes(flaw)),
    faults: FAULTS.filter((fault) => troubles.includes(fault)),
    defect: DEFECTS.find((defect) => troubles.includes(defect)),
  }));
}

const DRIVE_SETUPS = [
  setups(TORQUE, ['1000hz', ...FROM_100_HZ_DOWN]),
  setups([...TORQUE, 'input-speed'], ['100hz', '10hz', '1hz'], 'zero-offset'),
  setups(SPEEDS, FROM_100_HZ_DOWN),
  setups(SPEEDS, ['100hz', '10hz', '1hz', 'exception'], 'skew', 'filter'),
  setups([...TORQUE, ...SPEEDS], FROM_100_HZ_DOWN, 'zero-offset', 'skew', 'filter'),
  setups(['latched-switch'], ['10hz', '1hz', 'sparkplug']),
  setups([...TORQUE, 'latched-switch'], ['100hz', '1hz', 'exception']),
  setups(EVERYTHING, ['1000hz', ...FROM_100_HZ_DOWN]),
  setups([...TORQUE, 'input-speed', 'pulsing-switch'], ['100hz', '10hz', '1hz', 'exception']),
  setups([...SPEEDS, 'pulsing-switch'], ['100hz', '10hz']),
  setups(['motor-torque', 'input-speed'], ['100hz']),
  setups(['motor-torque', 'input-speed', 'latched-switch'], ['100hz', '1hz']),
  setups(['motor-torque', ...SPEEDS], ['100hz', '10hz', 'exception']),

  setups(EVERYTHING, ['100hz', '1hz', 'exception'], 'dead-switch'),
  setups(EVERYTHING, ['100hz', '1hz'], 'inverted-switch'),
  setups(EVERYTHING, ['100hz', '10hz', '1hz'], 'glitch'),
  setups(TORQUE, ['1000hz', '100hz'], 'spike'),
  setups(EVERYTHING, ['100hz'], 'spike'),
  setups(SPEEDS, ['10hz', '1hz'], 'spike'),
  setups(TORQUE, ['100hz'], 'sentinel'),
  setups([...TORQUE, ...SPEEDS], ['10hz', '1hz', 'exception'], 'sentinel'),
  setups([...TORQUE, ...SPEEDS], ['100hz', '10hz', '1hz'], 'dropout'),
  setups(EVERYTHING, ['100hz', '1hz', 'sparkplug'], 'frozen'),
  setups([...TORQUE, ...SPEEDS], ['10hz'], 'frozen'),

  setups(TORQUE, ['100hz'], 'seized'),
  setups(EVERYTHING, ['100hz', '10hz'], 'seized'),
  setups([...TORQUE, 'latched-switch'], ['1000hz', '100hz'], 'weak-springs'),
  setups([...TORQUE, ...SPEEDS], ['100hz'], 'weak-springs'),
].flat();

/** Each with sound and with faulty sensors, on a sound and on a defective coupling. */
function soundAndDefective(machine: MachineKind, samplings: Sampling[], defect: Defect): Installation[] {
  const troubles: (Fault | Defect)[][] = [[], ['spike'], ['sentinel'], [defect], [defect, 'spike', 'sentinel']];
  return troubles.flatMap((some) => setups([], samplings, ...some)).map((setup) => ({ machine, ...setup }));
}

/**
 * The installations on which the rules are scored: every setup on every drive. Each fifth of the list has every setup
 * and a mix of the drives, so that a short score is a fair one.
 */
export const INSTALLATIONS: readonly Installation[] = DRIVES.flatMap((_, turn) => [
  ...soundAndDefective('hoist', [turn % 2 ? 'hourly' : 'daily'], 'wear'),
  ...soundAndDefective('gear-coupling', [turn % 2 ? '1hz' : '10hz'], 'misalignment'),
  ...DRIVE_SETUPS.map((setup, index) => ({ machine: DRIVES[(index + turn) % DRIVES.length], ...setup })),
]);
