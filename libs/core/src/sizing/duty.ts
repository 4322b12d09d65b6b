import type { z } from 'zod';
import type { CouplingType, Family } from '../catalogue/coupling-type';
import { between, forceN, lengthMm, oneOf, positive, speedRpm, text, torqueNm, whole } from '../input/fields';
import { InvalidInput } from '../invalid-input';
import { DRIVE_GROUPS, driveGroupOf, unknownDriveGroup } from './drum-formulas';

/** The fields that describe a load. A sizing request and a configuration's `duty` share them. */

const factor = between(1, 10);
const loadN = between(0, 1e9);
const powerKw = positive(1e6);
const connection = oneOf(['key', 'shrink-fit']).describe('How the hubs sit on their shafts. Default: key.');

const DRIVE = {
  powerKw,
  speedRpm: speedRpm.describe('The speed of the coupling.'),
  drive: oneOf(['electric-motor', 'turbine', 'hydraulic-motor', 'combustion-engine']).describe(
    'Default: electric-motor.',
  ),
  shockTorqueNm: torqueNm.describe('Tmax: the largest shock or starting torque of the plant.'),
  shaftDiameterMm: lengthMm.describe('The shaft in the first hub (d1).'),
  secondShaftDiameterMm: lengthMm.describe('The shaft in the second hub (d2).'),
};

const MALMEDIE_DRIVE = {
  ...DRIVE,
  hoursPerDay: positive(24).describe('Hours of operation a day, for K1. Default: more than 12.'),
  loading: oneOf(['smooth', 'light', 'medium', 'heavy', 'very-heavy']).describe(
    'Gives the upper end of its range of K2.',
  ),
  k2: factor.describe('The operating factor K2 as a figure.'),
  angularDeg: between(0, 90).describe('The angular misalignment of each toothed plane, for f1.'),
};

export const GEAR_DUTY = { ...MALMEDIE_DRIVE, connection };

export const SAFETY_DUTY = {
  ...MALMEDIE_DRIVE,
  shock: oneOf(['even', 'uneven', 'impulsive']).describe('Gives the upper end of its range of Ca.'),
  ca: factor.describe('The shock factor Ca as a figure.'),
};

export const EAS_DUTY = {
  ...DRIVE,
  cylinders: whole(1, 100).describe('Of a combustion engine, for SA. Default: fewer than 4.'),
  impacts: oneOf(['none', 'light', 'moderate', 'strong']).describe('On the output side; gives SL.'),
  sl: factor.describe('The load factor SL as a figure.'),
  temperatureC: between(-273, 2000).describe('The ambient temperature, for Sθ. Default: from −30 to 60 °C.'),
  startsPerHour: between(0, 1e6).describe('For SZ. Default: fewer than 120.'),
  flangeRadialForceN: loadN.describe('The radial force of a wheel or pulley on the flange.'),
  flangeAxialForceN: loadN.describe('Its axial force.'),
};

export const DRUM_DUTY = {
  powerKw,
  drumSpeedRpm: speedRpm,
  driveGroup: text(20)
    .refine(driveGroupOf, { error: ({ input }) => unknownDriveGroup(String(input)) })
    .describe(`By FEM 1.001 or DIN 15020: ${DRIVE_GROUPS.join(', ')}.`),
  radialLoadN: forceN.describe('Fmax, where it is known. Otherwise give the payload and the tackle.'),
  payloadN: forceN.describe('Q: the largest load on the hook.'),
  tackleWeightN: loadN.describe('G: the weight of tackle and ropes.'),
  tackleRatio: between(1, 100).describe('iF.'),
  bearings: oneOf(['slide', 'roller']).describe('Of the sheaves; gives ηF for ratios 2 to 8.'),
  tackleEfficiency: between(0.1, 1).describe('ηF as a figure.'),
  drumWeightN: loadN.describe('W: the weight of the rope drum.'),
  ropeLines: oneOf(['single', 'multiple']).describe('How many lines run onto the drum.'),
  ropeDistanceMm: between(0, 1e5).describe(
    'b: the least distance from a single rope to the middle of the barrel rollers.',
  ),
  bearingDistanceMm: lengthMm.describe('l: the distance between the bearings of the drum.'),
  shaftDiameterMm: DRIVE.shaftDiameterMm,
  connection,
};

export const DUTY = { ...GEAR_DUTY, ...SAFETY_DUTY, ...EAS_DUTY, ...DRUM_DUTY };

export type Duty = { [Name in keyof typeof DUTY]?: z.infer<(typeof DUTY)[Name]> };

const OF_FAMILY: Record<Family, object> = {
  safety: SAFETY_DUTY,
  gear: GEAR_DUTY,
  eas: EAS_DUTY,
  drum: DRUM_DUTY,
  custom: DUTY,
};

/** A configuration's duty with its drive group in the table's spelling. Another family's field is InvalidInput. */
export function checkDuty({ type, family }: CouplingType, duty: Duty): Duty {
  const allowed = Object.keys(OF_FAMILY[family]);
  const foreign = Object.keys(duty).find((name) => !allowed.includes(name));
  if (foreign) {
    throw new InvalidInput(
      `duty.${foreign}`,
      `duty.${foreign} does not apply to ${type}. Its duty takes ${allowed.join(', ')}.`,
    );
  }
  return duty.driveGroup ? { ...duty, driveGroup: driveGroupOf(duty.driveGroup) } : duty;
}
