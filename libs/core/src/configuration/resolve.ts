import type { CatalogueSize, Family } from '../catalogue/coupling-type';
import { above, tidy } from '../compare';
import { auditDuty, type Audit } from '../sizing/audit';
import { elementForceN } from '../sizing/element-formulas';
import type { Equipment } from './limits';
import { identityOf, type Identity } from './identify';
import { DEFAULTS, type LimitName, type Limits } from './limits';
import { limitsInForce, type LimitsInForce } from './limits-in-force';
import { RATING_NAMES } from './overrides';
import type { Configuration } from './schema';
import { idleFields } from './type-fields';
import { uncheckedOf } from './unchecked';

export interface ResolvedConfiguration extends Omit<LimitsInForce, 'limits'> {
  equipment: Equipment;
  family: Family;
  /** Checks that this coupling goes without, and why. */
  unchecked: string[];
  /** What is allowed and yet probably wrong. */
  warnings: string[];
}

/** All that follows from a configuration that `parseConfiguration` accepted. */
export function resolveConfiguration(configuration: Configuration): ResolvedConfiguration {
  const identity = identityOf(configuration.type, configuration.size);
  const { type, size } = identity;
  const { limits, limitSources, limitNotes } = limitsInForce(identity, configuration);
  const audit = auditOf(identity, configuration, limits);
  return {
    equipment: {
      type: type.type,
      size: size.size,
      limits: inOneShape(limits),
      setpointNm: configuration.setpointNm,
      setpointN: configuration.setpointN,
      torqueSensor: configuration.torqueSensor ?? 'shaft',
      signalRanges: configuration.signalRanges,
      holdsLoad: (configuration.loadDirections ?? limits.wearLimitMm ?? limits.maxRadialLoadN) !== undefined,
      loadDirections: configuration.loadDirections,
      axialInBudget: type.axialInBudget ?? false,
      speedFallsWithAngle: type.geared ?? false,
      gapBaselineMm: configuration.gapBaselineMm,
      elements: size.elements ?? configuration.elements ?? (type.requires.includes('setpointN') ? 1 : undefined),
      engagementForce: engagementForce(size, configuration),
    },
    family: type.family,
    limitSources,
    limitNotes,
    unchecked: [...uncheckedOf(identity, configuration, limits), ...audit.unchecked],
    warnings: [...warningsOf(identity, configuration, limits), ...audit.warnings],
  };
}

const LIMIT_NAMES = [...RATING_NAMES, ...Object.keys(DEFAULTS)] as LimitName[];

/** The rules read these for every reading. With the same fields on all couplings, V8 reads them several times faster. */
function inOneShape(limits: Limits): Limits {
  return Object.fromEntries(LIMIT_NAMES.map((name) => [name, limits[name]])) as Partial<Limits> as Limits;
}

function engagementForce(size: CatalogueSize, configuration: Configuration): Equipment['engagementForce'] {
  const { setpointNm, setpointN, elements = 1, pitchDiameterMm } = configuration;
  if (size.engagementFactorPerM && setpointNm)
    return { forceN: tidy(size.engagementFactorPerM * setpointNm), per: 'coupling' };
  const setForceN = setpointN
    ? setpointN / elements
    : setpointNm && pitchDiameterMm && elementForceN(setpointNm, elements, pitchDiameterMm);
  return size.engagementFactor && setForceN
    ? { forceN: tidy(size.engagementFactor * setForceN), per: 'element' }
    : undefined;
}

function auditOf({ type, size }: Identity, configuration: Configuration, limits: Limits): Audit {
  const { duty, setpointNm, setpointN, performanceLevel } = configuration;
  if (!duty) return { warnings: [], unchecked: [] };
  if (type.family === 'custom' || setpointN !== undefined) {
    const subject = type.family === 'custom' ? 'a custom coupling' : 'elements in linear use';
    return { warnings: [`duty has no effect: the catalogues have no sizing by duty for ${subject}.`], unchecked: [] };
  }
  const inForce = Object.fromEntries(RATING_NAMES.map((name) => [name, limits[name]]));
  return auditDuty({ type, size: { ...size, ...inForce }, setpointNm, performanceLevel }, duty);
}

function warningsOf(identity: Identity, configuration: Configuration, limits: Limits): string[] {
  const { setpointNm, loadDirections } = configuration;
  const warnings: string[] = [];
  if (setpointNm && limits.maxTorqueNm && above(setpointNm, limits.maxTorqueNm)) {
    warnings.push(
      `setpointNm ${setpointNm} is above TKmax (maxTorqueNm ${limits.maxTorqueNm}): the coupling is overloaded before ` +
        'it disengages. Lower the setpoint or fit a larger size.',
    );
  }
  if (loadDirections === 2 && configuration.limits?.wearLimitMm) {
    warnings.push(
      `limits.wearLimitMm ${limits.wearLimitMm} is in force as given and is not halved for two load directions. ` +
        'If it is the figure for one direction, give half of it.',
    );
  }
  for (const field of idleFields(identity, configuration)) {
    warnings.push(`${field} has no effect on this ${identity.type.type}. Check the type, or leave the field out.`);
  }
  return warnings;
}
