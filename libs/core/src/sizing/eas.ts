import type { z } from 'zod';
import type { CatalogueSize, CouplingType } from '../catalogue/coupling-type';
import { EAS_CLUTCHES } from '../catalogue/eas-clutches';
import { EAS_ELEMENTS } from '../catalogue/eas-elements';
import { fields, forceN, given, lengthMm, nullish, torqueNm, whole, type Given } from '../input/fields';
import { InvalidInput } from '../invalid-input';
import { boreChecks, notAbove, setpointChecks, type Check } from './checks';
import { holdsInService } from './drive';
import { EAS_DUTY, type Duty } from './duty';
import { elementTorqueNm } from './element-formulas';
import { elementOptions, SPACE_NOTE, type ElementLoad, type ElementOption } from './elements';
import { flexibleDemand, type FlexibleDemand } from './flexible-part';
import { SEARCH, select, typesSearched, type Answer, type Verdict } from './selection';
import { need, Worksheet } from './worksheet';

export const easSizingSchema = fields(
  nullish({
    ...EAS_DUTY,
    ...SEARCH,
    setpointNm: torqueNm.describe('MG: the torque at which to disengage.'),
    setpointN: forceN.describe('In linear use: the force at which to disengage.'),
    elementForceN: forceN.describe('Fu. With elements and pitchDiameterMm it gives MG.'),
    elements: whole(1, 1000).describe('z. Default: the fewest that reach the setpoint.'),
    pitchDiameterMm: lengthMm.describe('For elements in your own flanges: the circle on which they sit.'),
  }),
);
export type EasSizingRequest = z.infer<typeof easSizingSchema>;
type Request = Given<EasSizingRequest>;

export interface ClutchVerdict extends Verdict {
  /** FE, for all elements of the clutch together. */
  engagementForceN?: number;
}

export interface EasSizing extends Answer<ClutchVerdict>, Omit<FlexibleDemand, 'checks'> {
  /** MG. */
  setpointNm?: number;
  /** With a pitch diameter, or in linear use: how many elements of each type and size it takes. */
  elementOptions: ElementOption[];
}

interface EasDemand extends Omit<FlexibleDemand, 'checks'> {
  checks(size: CatalogueSize, type: CouplingType): Check[];
}

function isFlexible({ type }: CouplingType): boolean {
  return type.startsWith('435.');
}

export function easDemand(sheet: Worksheet, duty: Duty, types: readonly CouplingType[]): EasDemand {
  if (duty.powerKw !== undefined) need(duty, 'speedRpm', 'with powerKw');
  const flexible = types.some(isFlexible) ? flexibleDemand(sheet, duty) : undefined;
  return {
    ...flexible,
    checks: (size, type) => [
      ...(flexible && isFlexible(type) ? flexible.checks(size) : []),
      ...notAbove(['speed', duty.speedRpm], ['nmax', size.maxSpeedRpm], 'rpm'),
      ...notAbove(['radial force on the flange', duty.flangeRadialForceN], ['FR', size.maxFlangeRadialForceN], 'N'),
      ...notAbove(['axial force on the flange', duty.flangeAxialForceN], ['FA', size.maxFlangeAxialForceN], 'N'),
      // Only type 435 joins two shafts.
      ...boreChecks(isFlexible(type) ? duty : { shaftDiameterMm: duty.shaftDiameterMm }, size),
    ],
  };
}

function limitTorqueNm(sheet: Worksheet, request: Request): number | undefined {
  const [first, second] = (['setpointNm', 'setpointN', 'elementForceN'] as const).filter((name) => request[name]);
  if (second) throw new InvalidInput(second, `${second} and ${first} both set the limit. Give only one of them.`);
  if (!first)
    need(request, 'setpointNm', 'unless setpointN, or elementForceN with elements and pitchDiameterMm, is given');
  const Fu = request.elementForceN;
  if (Fu === undefined) return request.setpointNm;
  const z = need(request, 'elements', 'with elementForceN');
  const pitchDiameterMm = need(request, 'pitchDiameterMm', 'with elementForceN');
  return sheet.step(
    'MG',
    'z × Fu × r',
    { z, Fu, r: pitchDiameterMm / 2000 },
    elementTorqueNm(z, Fu, pitchDiameterMm),
    'Nm',
  );
}

function elementLoad(
  { setpointN, pitchDiameterMm, elements, size }: Request,
  setpointNm?: number,
): ElementLoad | undefined {
  if (setpointN) return { setpointN, elements, size };
  return setpointNm && pitchDiameterMm ? { setpointNm, pitchDiameterMm, elements, size } : undefined;
}

/** The smallest EAS clutches that can be set to a torque, and the elements that it takes in the user's own flanges. */
export function sizeEas(body: EasSizingRequest): EasSizing {
  const request = given(body);
  const linear = request.setpointN !== undefined;
  const types = typesSearched(linear ? EAS_ELEMENTS : [...EAS_ELEMENTS, ...EAS_CLUTCHES], request);
  const clutches = types.filter((type) => EAS_CLUTCHES.includes(type));
  if (!linear && clutches.length === 0) need(request, 'pitchDiameterMm', 'for elements in your own flanges');

  const sheet = new Worksheet();
  const MG = limitTorqueNm(sheet, request);
  const { checks, ...required } = easDemand(sheet, request, clutches);
  const selection = select(clutches, request, (size, type): ClutchVerdict => {
    const own = new Worksheet();
    const k = size.engagementFactorPerM;
    return {
      engagementForceN: k && MG && own.step('FE', 'k × MG', { k, MG }, k * MG, 'N'),
      steps: own.steps,
      checks: [...setpointChecks('MG', MG, size), ...checks(size, type), ...holdsInService(request, MG)],
    };
  });
  const load = elementLoad(request, MG);
  const options = load
    ? elementOptions(
        types.filter((type) => EAS_ELEMENTS.includes(type)),
        load,
        1,
      )
    : [];
  if (options.length > 0) sheet.notes.push(SPACE_NOTE);
  return { setpointNm: MG, ...required, steps: sheet.steps, ...selection, elementOptions: options, notes: sheet.notes };
}
