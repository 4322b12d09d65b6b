import type { z } from 'zod';
import type { CatalogueSize } from '../catalogue/coupling-type';
import { TYPES } from '../catalogue/lookup';
import { atLeast } from '../compare';
import { between, fields, given, lengthMm, nullish, whole } from '../input/fields';
import type { Check } from './checks';
import { driveChecks, driveTorqueNm, speedFactorStep } from './drive';
import { GEAR_DUTY, type Duty } from './duty';
import { SEARCH, select, typesSearched, type Answer, type Verdict } from './selection';
import { need, Worksheet } from './worksheet';

const GEAR_TYPES = TYPES.filter(({ family }) => family === 'gear');
const BALANCE_FROM_M_PER_S = 34;

export const gearSizingSchema = fields(
  nullish({
    ...GEAR_DUTY,
    ...SEARCH,
    brakeDiscMm: lengthMm.describe('For S-NX. Default: the smallest disc of each size.'),
    performanceLevel: whole(1, 3).describe('For GZ. Default: the lowest that passes.'),
    extraTubeMm: between(0, 1e5).describe('For GLXz: the length of tube beyond the least distance s1 min.'),
  }),
);
export type GearSizingRequest = z.infer<typeof gearSizingSchema>;

export interface GearVerdict extends Verdict {
  /** Each is absent where the request or the maker does not give what it needs. */
  rimSpeedMPerS?: number;
  balancingRecommended?: boolean;
  stiffnessNmPerRad?: number;
}

export interface GearSizing extends Answer<GearVerdict> {
  driveTorqueNm?: number;
  speedFactor: number;
}

interface GearDemand extends Pick<GearSizing, 'driveTorqueNm' | 'speedFactor'> {
  checks(size: CatalogueSize): Check[];
}

export function gearDemand(sheet: Worksheet, duty: Duty): GearDemand {
  const torqueNm = driveTorqueNm(sheet, duty);
  const f1 = speedFactorStep(sheet, duty);
  return { driveTorqueNm: torqueNm, speedFactor: f1, checks: (size) => driveChecks(duty, size, torqueNm, f1) };
}

function rimSpeedMPerS(
  sheet: Worksheet,
  { housingDiameterMm: d4 }: CatalogueSize,
  speedRpm?: number,
): number | undefined {
  if (d4 === undefined || speedRpm === undefined) return undefined;
  return sheet.step('v', 'π × d4 × speedRpm / 60000', { d4, speedRpm }, (Math.PI * d4 * speedRpm) / 60_000, 'm/s');
}

/** The coupling and its tube are springs in series. */
function stiffnessNmPerRad(sheet: Worksheet, size: CatalogueSize, extraTubeMm = 0): number | undefined {
  const { stiffnessNmPerRad: c, tubeStiffnessNmPerRad: cv } = size;
  if (c === undefined || cv === undefined || extraTubeMm === 0) return c;
  const total = 1 / (1 / c + extraTubeMm / (100 * cv));
  return sheet.step('ctot', '1 / (1 / c + extraTubeMm / (100 × cv))', { c, cv, extraTubeMm }, total, 'Nm/rad');
}

/** The smallest gear couplings that carry a duty, or the figures of one named size. */
export function sizeGear(body: GearSizingRequest): GearSizing {
  const request = given(body);
  const types = typesSearched(GEAR_TYPES, request);
  if ((request.size ?? request.shockTorqueNm) === undefined) {
    need(request, 'powerKw', 'with speedRpm and loading, unless shockTorqueNm or a type and size are given');
  }
  const sheet = new Worksheet();
  const { checks, ...results } = gearDemand(sheet, request);
  const selection = select(types, request, (size): GearVerdict => {
    const own = new Worksheet();
    const rimSpeed = rimSpeedMPerS(own, size, request.speedRpm);
    return {
      rimSpeedMPerS: rimSpeed,
      balancingRecommended: rimSpeed === undefined ? undefined : atLeast(rimSpeed, BALANCE_FROM_M_PER_S),
      stiffnessNmPerRad: stiffnessNmPerRad(own, size, request.extraTubeMm),
      steps: own.steps,
      checks: checks(size),
    };
  });
  if (selection.sizes.some(({ type }) => ['GLXz', 'GLXw', 'GZ'].includes(type))) {
    sheet.notes.push('The top speed of GLXz, GLXw and GZ depends on their length: ask the maker.');
  }
  return { ...results, steps: sheet.steps, ...selection, notes: sheet.notes };
}
