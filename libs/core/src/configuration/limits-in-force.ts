import type { CatalogueSize, RatingName } from '../catalogue/coupling-type';
import { withVariant } from '../catalogue/lookup';
import { tidy } from '../compare';
import { correctedRadialLoadN, drumTorqueNm, serviceFactor } from '../sizing/drum-formulas';
import { elementTorqueNm } from '../sizing/element-formulas';
import type { Identity } from './identify';
import { DEFAULTS, type LimitName, type Limits } from './limits';
import { RATING_NAMES } from './overrides';
import type { Configuration } from './schema';

export interface LimitsInForce {
  limits: Limits;
  /** `catalogue` and the sheet, `derived`, `default` or `override`. */
  limitSources: Partial<Record<LimitName, string>>;
  /** How each derived limit came about. */
  limitNotes: Partial<Record<LimitName, string>>;
}

const WEAR_CHECK_DAYS = 90;
const DEFAULT_SOURCES = Object.fromEntries(Object.keys(DEFAULTS).map((name) => [name, 'default']));

function put(found: LimitsInForce, name: LimitName, value: number, source: string, note?: string): void {
  found.limits[name] = value;
  found.limitSources[name] = source;
  if (note) found.limitNotes[name] = note;
}

/** The maker's figures, then the overrides, then what follows from both. An override is never derived over. */
export function limitsInForce({ type, size }: Identity, configuration: Configuration): LimitsInForce {
  const found: LimitsInForce = { limits: { ...DEFAULTS }, limitSources: { ...DEFAULT_SOURCES }, limitNotes: {} };
  const overrides = configuration.limits ?? {};
  const rated = withVariant(size, configuration);

  for (const name of RATING_NAMES) {
    const [value, note] = [rated[name], rated.derived?.[name]];
    if (value === undefined || overrides[name] !== undefined) continue;
    // One-sided travel is half of one figure: it goes when the other half is switched off.
    if (name === 'minAxialMm' && overrides.maxAxialMm === null) continue;
    put(found, name, value, note ? 'derived' : `catalogue ${type.sheet}`, note);
  }
  for (const [name, value] of Object.entries(overrides)) {
    if (value !== null) put(found, name as LimitName, value, 'override');
  }

  const wears =
    type.family === 'drum' || (type.family === 'custom' && (overrides.wearLimitMm ?? configuration.loadDirections));
  if (wears && overrides.wearCheckDays === undefined) put(found, 'wearCheckDays', WEAR_CHECK_DAYS, 'default');

  const derivations = [
    ...elementRange(found.limits, configuration, size),
    ...halvedWear(size, configuration),
    ...correctedRadialLoad(found.limits, configuration),
  ];
  for (const [name, value, note] of derivations) {
    if (overrides[name] === undefined) put(found, name, tidy(value), 'derived', note);
  }
  if (configuration.environment === 'harsh') shortenIntervals(found);
  return found;
}

type Derivation = [name: RatingName, value: number, note: string];

function elementRange(limits: Limits, configuration: Configuration, size: CatalogueSize): Derivation[] {
  const { elements = 1, pitchDiameterMm, setpointN } = configuration;
  if (size.elementForceMaxN === undefined) return [];
  return (['Min', 'Max'] as const).flatMap((end): Derivation[] => {
    const forceN = limits[`elementForce${end}N`];
    if (forceN === undefined) return [];
    const product = `${elements} × Fu ${end.toLowerCase()} ${forceN} N`;
    if (setpointN !== undefined || pitchDiameterMm === undefined)
      return [[`setpoint${end}N`, elements * forceN, `${product}.`]];
    return [
      [
        `setpoint${end}Nm`,
        elementTorqueNm(elements, forceN, pitchDiameterMm),
        `${product} × ${pitchDiameterMm} mm / 2000.`,
      ],
    ];
  });
}

/** Two load directions wear both flanks. */
function halvedWear({ wearLimitMm }: CatalogueSize, { loadDirections }: Configuration): Derivation[] {
  if (wearLimitMm === undefined || loadDirections !== 2) return [];
  return [['wearLimitMm', wearLimitMm / 2, `Half of the catalogue's ${wearLimitMm} mm, for two load directions.`]];
}

function correctedRadialLoad({ maxTorqueNm, maxRadialLoadN }: Limits, { duty }: Configuration): Derivation[] {
  const { powerKw, drumSpeedRpm, driveGroup } = duty ?? {};
  if (!powerKw || !drumSpeedRpm || !driveGroup || !maxTorqueNm || !maxRadialLoadN) return [];
  const c = serviceFactor(driveGroup);
  const torqueNm = drumTorqueNm(powerKw, drumSpeedRpm, c);
  const correctedN = correctedRadialLoadN(maxTorqueNm, maxRadialLoadN, torqueNm, c);
  if (correctedN === maxRadialLoadN) return [];
  const note = `Fr korr = (Tk max ${maxTorqueNm} − Tmax ${Math.round(torqueNm)}) / C ${c} + Fr max ${maxRadialLoadN}.`;
  return [['maxRadialLoadN', correctedN, note]];
}

/** The first check is no interval: it comes once, after the elements have bedded in. */
function shortenIntervals(found: LimitsInForce): void {
  const percent = found.limits.harshIntervalPercent;
  for (const name of ['inspectionDays', 'inspectionDisengagements', 'wearCheckDays'] as const) {
    const full = found.limits[name];
    if (full === undefined) continue;
    const short = tidy((full * percent) / 100);
    const note = `${percent} % of ${full} (${found.limitSources[name]}), for a harsh environment.`;
    put(found, name, name === 'inspectionDisengagements' ? Math.ceil(short) : short, 'derived', note);
  }
}
