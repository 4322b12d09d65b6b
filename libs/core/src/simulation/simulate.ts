import { simulateDrive } from './drive-run';
import { simulateGearCoupling } from './gear-coupling';
import { simulateHoist } from './hoist';
import type { Installation } from './installation';
import type { Run } from './truth';

/** The readings of an installation, and the truth behind them. A drive is overloaded so many times. */
export function simulate(installation: Installation, seed: number, overloads = 3): Run {
  const { machine } = installation;
  if (machine === 'hoist') return simulateHoist(installation, seed);
  if (machine === 'gear-coupling') return simulateGearCoupling(installation, seed);
  return simulateDrive(installation, machine, seed, overloads);
}
