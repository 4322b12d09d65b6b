import type { z } from 'zod';
import type { CatalogueSize } from '../catalogue/coupling-type';
import { DRUM_COUPLINGS } from '../catalogue/drum-couplings';
import { fields, given, nullish } from '../input/fields';
import { InvalidInput } from '../invalid-input';
import { boreChecks, notAbove, type Check } from './checks';
import { correctedRadialLoadN, drumTorqueNm, serviceFactor } from './drum-formulas';
import { DRUM_DUTY, type Duty } from './duty';
import { SEARCH, select, typesSearched, type Answer, type Verdict } from './selection';
import { need, Worksheet } from './worksheet';

/** ηF of rope drum and tackle, by the tackle's ratio. */
// prettier-ignore
const EFFICIENCY: Record<number, { slide: number; roller: number } | undefined> = {
  2: { slide: 0.92, roller: 0.97 },
  3: { slide: 0.90, roller: 0.96 },
  4: { slide: 0.88, roller: 0.95 },
  5: { slide: 0.86, roller: 0.94 },
  6: { slide: 0.84, roller: 0.93 },
  7: { slide: 0.83, roller: 0.92 },
  8: { slide: 0.81, roller: 0.91 },
};

const TACKLE = ['tackleWeightN', 'tackleRatio', 'bearings', 'tackleEfficiency', 'drumWeightN', 'ropeLines'] as const;

const { powerKw, drumSpeedRpm, driveGroup, ...OPTIONAL } = DRUM_DUTY;
export const drumSizingSchema = fields({ powerKw, drumSpeedRpm, driveGroup, ...nullish({ ...OPTIONAL, ...SEARCH }) });
export type DrumSizingRequest = z.infer<typeof drumSizingSchema>;

export interface DrumVerdict extends Verdict {
  /** Fr korr. */
  correctedRadialLoadN?: number;
}

export interface DrumSizing extends Answer<DrumVerdict> {
  /** C. */
  serviceFactor: number;
  /** Tmax. */
  driveTorqueNm: number;
  /** GTr. */
  drumLoadN?: number;
  /** Fmax. */
  radialLoadN?: number;
}

interface DrumDemand extends Omit<DrumSizing, keyof Answer> {
  /** The size's maxRadialLoadN is taken as it stands: correct it first. */
  checks(size: CatalogueSize): Check[];
}

function efficiency(sheet: Worksheet, duty: Duty, iF: number): number {
  const row = EFFICIENCY[iF];
  if (duty.tackleEfficiency !== undefined || !row) {
    const tackleEfficiency = need(
      duty,
      'tackleEfficiency',
      `for tackleRatio ${iF}: the table has only the whole ratios from 2 to 8`,
    );
    return sheet.step('ηF', 'as given', { tackleEfficiency }, tackleEfficiency);
  }
  const bearings = need(duty, 'bearings', 'for ηF: slide or roller. Or give tackleEfficiency');
  return sheet.step('ηF', 'by tackle ratio and bearings', { iF, bearings }, row[bearings]);
}

function drumLoadN(sheet: Worksheet, duty: Duty): number | undefined {
  const stated = TACKLE.find((name) => duty[name] !== undefined);
  if (duty.payloadN === undefined && !stated) return undefined;
  if (duty.radialLoadN !== undefined) {
    throw new InvalidInput(
      'radialLoadN',
      'radialLoadN is what the payload and the tackle would calculate. Give only one of them.',
    );
  }
  const Q = need(duty, 'payloadN', `with ${stated}`);
  const G = need(duty, 'tackleWeightN', 'with payloadN');
  const iF = need(duty, 'tackleRatio', 'with payloadN');
  const ηF = efficiency(sheet, duty, iF);
  return sheet.step('GTr', '(Q + G) / (iF × ηF)', { Q, G, iF, ηF }, (Q + G) / (iF * ηF), 'N');
}

function radialLoadN(sheet: Worksheet, duty: Duty, GTr: number): number {
  const W = need(duty, 'drumWeightN', 'with payloadN');
  if (need(duty, 'ropeLines', 'with payloadN: single or multiple') === 'multiple') {
    return sheet.step('Fmax', 'GTr / 2 + W / 2', { GTr, W }, GTr / 2 + W / 2, 'N');
  }
  const b = need(duty, 'ropeDistanceMm', 'for a single rope line');
  const l = need(duty, 'bearingDistanceMm', 'for a single rope line');
  if (b > l) {
    throw new InvalidInput(
      'ropeDistanceMm',
      `ropeDistanceMm must be at most bearingDistanceMm (${l}): the rope runs between the bearings.`,
    );
  }
  return sheet.step('Fmax', 'GTr × (1 − b / l) + W / 2', { GTr, b, l, W }, GTr * (1 - b / l) + W / 2, 'N');
}

export function drumDemand(sheet: Worksheet, duty: Duty): DrumDemand {
  const why = 'for a drum coupling, whose duty is powerKw, drumSpeedRpm and driveGroup';
  const [powerKw, drumSpeedRpm] = [need(duty, 'powerKw', why), need(duty, 'drumSpeedRpm', why)];
  const driveGroup = need(duty, 'driveGroup', why);
  const C = sheet.step('C', 'by drive group', { driveGroup }, serviceFactor(driveGroup));
  const Tmax = sheet.step(
    'Tmax',
    '9550 × powerKw / drumSpeedRpm × C',
    { powerKw, drumSpeedRpm, C },
    drumTorqueNm(powerKw, drumSpeedRpm, C),
    'Nm',
  );
  const GTr = drumLoadN(sheet, duty);
  const Fmax = GTr === undefined ? duty.radialLoadN : radialLoadN(sheet, duty, GTr);
  return {
    serviceFactor: C,
    driveTorqueNm: Tmax,
    drumLoadN: GTr,
    radialLoadN: Fmax,
    checks: (size) => [
      ...notAbove(['Tmax', Tmax], ['Tk max', size.maxTorqueNm], 'Nm'),
      ...notAbove(['Fmax', Fmax], ['the allowed radial load', size.maxRadialLoadN], 'N'),
      ...boreChecks(duty, size),
    ],
  };
}

/** Judges a size of the catalogue, with its spare torque turned into radial load. */
export function drumVerdict(
  { driveTorqueNm: Tmax, serviceFactor: C, checks }: DrumDemand,
  size: CatalogueSize,
): DrumVerdict {
  const sheet = new Worksheet();
  const [torqueNm, loadN] = [
    need(size, 'maxTorqueNm', 'of a drum coupling'),
    need(size, 'maxRadialLoadN', 'of a drum coupling'),
  ];
  const correctedN = sheet.step(
    'Fr korr',
    'max(0, Tk max − Tmax) / C + Fr max',
    { 'Tk max': torqueNm, Tmax, C, 'Fr max': loadN },
    correctedRadialLoadN(torqueNm, loadN, Tmax, C),
    'N',
  );
  return {
    correctedRadialLoadN: correctedN,
    steps: sheet.steps,
    checks: checks({ ...size, maxRadialLoadN: correctedN }),
  };
}

/** The smallest drum couplings for a hoist. */
export function sizeDrum(body: DrumSizingRequest): DrumSizing {
  const request = given(body);
  const sheet = new Worksheet();
  const demand = drumDemand(sheet, request);
  const { checks, ...results } = demand;
  if (demand.radialLoadN === undefined) {
    sheet.notes.push(
      'The radial load is not checked, and often decides the size: give radialLoadN, or the payload and the tackle.',
    );
  }
  const selection = select(typesSearched(DRUM_COUPLINGS, request), request, (size) => drumVerdict(demand, size));
  return { ...results, steps: sheet.steps, ...selection, notes: sheet.notes };
}
