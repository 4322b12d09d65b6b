import type { z } from 'zod';
import type { CatalogueSize, CouplingType } from '../catalogue/coupling-type';
import { MIN_SE_ELEMENTS, SAFETY_COUPLINGS, SE } from '../catalogue/safety-couplings';
import { fields, given, lengthMm, nullish, torqueNm } from '../input/fields';
import { InvalidInput } from '../invalid-input';
import { notAbove, setpointChecks, type Check } from './checks';
import { driveChecks, driveTorqueNm, factorInRange, holdsInService, speedFactorStep } from './drive';
import { SAFETY_DUTY, type Duty } from './duty';
import { elementOptions, SPACE_NOTE, type ElementOption } from './elements';
import { SEARCH, select, typesSearched, type Answer } from './selection';
import { need, Worksheet } from './worksheet';

// prettier-ignore
const CA: Record<NonNullable<Duty['shock']>, [number, number]> = {
  even:      [1.25, 1.75],
  uneven:    [1.75, 2.25],
  impulsive: [2.25, 3.00],
};

export const safetySizingSchema = fields(
  nullish({
    ...SAFETY_DUTY,
    ...SEARCH,
    setpointNm: torqueNm.describe('Tso, where it is already decided. Otherwise give shockTorqueNm and shock.'),
    pitchDiameterMm: lengthMm.describe('For elements in your own flanges: the circle on which they sit.'),
  }),
);
export type SafetySizingRequest = z.infer<typeof safetySizingSchema>;

export interface SafetySizing extends Answer {
  driveTorqueNm?: number;
  /** Tso. */
  setpointNm: number;
  /** With a pitch diameter: how many elements of each size it takes. */
  elementOptions: ElementOption[];
}

interface SafetyDemand {
  driveTorqueNm?: number;
  setpointNm?: number;
  checks(size: CatalogueSize, type: CouplingType): Check[];
}

function shutOffTorqueNm(sheet: Worksheet, duty: Duty): number | undefined {
  if ((duty.shock ?? duty.ca) === undefined) return undefined;
  const Tmax = need(duty, 'shockTorqueNm', 'with shock or ca');
  const Ca = factorInRange(sheet, 'Ca', ['ca', duty.ca], ['shock', duty.shock], CA);
  return sheet.step('Tso', 'Tmax × Ca', { Tmax, Ca }, Tmax * Ca, 'Nm');
}

export function safetyDemand(sheet: Worksheet, duty: Duty, decidedNm?: number): SafetyDemand {
  const nominalNm = driveTorqueNm(sheet, duty);
  const f1 = speedFactorStep(sheet, duty);
  const setpointNm = shutOffTorqueNm(sheet, duty) ?? decidedNm;
  return {
    driveTorqueNm: nominalNm,
    setpointNm,
    checks: (size, type) => [
      ...setpointChecks('Tso', setpointNm, size),
      // A coupling that is overloaded before it disengages protects nothing.
      ...(size.maxTorqueNm === undefined ? [] : notAbove(['Tso', setpointNm], ['TKmax', size.maxTorqueNm], 'Nm')),
      ...driveChecks(duty, size, nominalNm, type.geared ? f1 : 1),
    ],
  };
}

/** The setpoint for a duty, the smallest safety couplings that can be set to it, and the elements that it takes. */
export function sizeSafety(body: SafetySizingRequest): SafetySizing {
  const request = given(body);
  const types = typesSearched([...SAFETY_COUPLINGS, SE], request);
  if (request.setpointNm === undefined) {
    need(request, 'shockTorqueNm', 'with shock or ca, unless setpointNm is given');
    if (request.ca === undefined) need(request, 'shock', `for Ca: one of ${Object.keys(CA).join(', ')}. Or give ca`);
  } else if ((request.shock ?? request.ca) !== undefined) {
    throw new InvalidInput('setpointNm', 'setpointNm is what shock or ca would calculate. Give only one of them.');
  }
  if (types.every((type) => type === SE)) need(request, 'pitchDiameterMm', 'for elements in your own flanges');

  const sheet = new Worksheet();
  const demand = safetyDemand(sheet, request, request.setpointNm);
  const setpointNm = need(demand, 'setpointNm', 'for a safety coupling');
  const selection = select(
    types.filter((type) => type !== SE),
    request,
    (size, type) => ({ steps: [], checks: [...demand.checks(size, type), ...holdsInService(request, setpointNm)] }),
  );
  const { pitchDiameterMm, size } = request;
  const options =
    pitchDiameterMm && types.includes(SE)
      ? elementOptions([SE], { setpointNm, pitchDiameterMm, size }, MIN_SE_ELEMENTS)
      : [];
  if (options.length > 0) sheet.notes.push(SPACE_NOTE);
  return {
    driveTorqueNm: demand.driveTorqueNm,
    setpointNm,
    steps: sheet.steps,
    ...selection,
    elementOptions: options,
    notes: sheet.notes,
  };
}
