import { nearest, quoted } from '../input/nearest';
import { InvalidInput } from '../invalid-input';

/** The service factor C by drive group, in the names of FEM 1.001 and of DIN 15020. */
// prettier-ignore
const SERVICE_FACTORS: Record<string, number> = {
  M3: 1.25, '1Bm': 1.25,
  M4: 1.25, '1Am': 1.25,
  M5: 1.4,  '2m': 1.4,
  M6: 1.6,  '3m': 1.6,
  M7: 1.8,  '4m': 1.8,
  M8: 2,    '5m': 2,
};

export const DRIVE_GROUPS = Object.keys(SERVICE_FACTORS);

/** The table's spelling of a drive group, whatever the letter case and spaces. */
export function driveGroupOf(name: string): string | undefined {
  const key = name.replace(/\s/g, '').toLowerCase();
  return DRIVE_GROUPS.find((group) => group.toLowerCase() === key);
}

export function unknownDriveGroup(name: string): string {
  return `must be one of ${DRIVE_GROUPS.join(', ')}, not ${quoted(name)}. The nearest is ${nearest(name, DRIVE_GROUPS)}`;
}

export function serviceFactor(driveGroup: string): number {
  const group = driveGroupOf(driveGroup);
  if (!group) throw new InvalidInput('driveGroup', `driveGroup ${unknownDriveGroup(driveGroup)}.`);
  return SERVICE_FACTORS[group];
}

/** Tmax, the torque for which a drum coupling is chosen. */
export function drumTorqueNm(powerKw: number, drumSpeedRpm: number, c: number): number {
  return ((9550 * powerKw) / drumSpeedRpm) * c;
}

/** Fr korr. Spare torque raises the allowed radial load; a shortfall of torque is a fault of its own and lowers nothing. */
export function correctedRadialLoadN(maxTorqueNm: number, maxRadialLoadN: number, torqueNm: number, c: number): number {
  return Math.max(0, maxTorqueNm - torqueNm) / c + maxRadialLoadN;
}
