import { above, atLeast } from '../../compare';
import type { Limits } from '../../configuration/limits';
import { DAY, SECOND, toIso, type Micros } from '../../time';
import { fitAll } from './fit';
import type { WearPoint } from './hours';
import { Outlook } from './outlook';
import { condensed, resolutionMm, withoutSpikes } from './points';
import { median, sum } from './statistics';

const MIN_POINTS = 3;
const MIN_SPAN = DAY;
/** The forecast looks no further ahead than either of these. */
const MAX_AHEAD = { spans: 100, years: 50 };
const MIN_CHANCE_OF_GROWTH = 0.975;
/** Wander mimics a bend, so steady wear gives the date until the odds are three to one against it. */
const MIN_CHANCE_OF_STEADY = 0.25;
/** Each side of a 90 % interval. */
const TAIL = 0.05;
/** Fewer points than this cannot show their own scatter, and count as read no finer than this share of the limit. */
const FEW = { points: 6, resolution: 0.02 };
const BAND_STEPS = 24;

export const TRENDS = ['steady', 'accelerating', 'slowing'] as const;

export interface BandPoint {
  at: Micros;
  wearMm: number;
  lowMm: number;
  highMm: number;
}

export interface Forecast {
  limitMm: number | null;
  /** At the last point. */
  rateMmPerDay: number | null;
  reachesLimitAt: Micros | null;
  earliest: Micros | null;
  latest: Micros | null;
  /** The readings themselves are at the limit or past it. */
  reached: boolean;
  trend: (typeof TRENDS)[number] | null;
  /** Why a figure is missing, or is not a forecast. */
  reason: string | null;
  points: WearPoint[];
  /** Costs as much as the rest, so it is worked out on request. */
  band: () => BandPoint[];
}

/** When the wear of one unit reaches its limit. `hours` are oldest first; the clock plays no part. */
export function forecastWear(
  hours: readonly WearPoint[],
  { wearLimitMm, wearDropMm }: Pick<Limits, 'wearLimitMm' | 'wearDropMm'>,
): Forecast {
  const believed = withoutSpikes(hours, wearLimitMm ?? Infinity);
  const points = condensed(believed);
  const unknown: Forecast = {
    ...{ limitMm: wearLimitMm ?? null, rateMmPerDay: null, reachesLimitAt: null, earliest: null, latest: null },
    ...{ reached: false, trend: null, reason: null, points, band: () => [] },
  };
  if (wearLimitMm === undefined)
    return { ...unknown, reason: 'This coupling has no wear limit. Give one in limits.wearLimitMm.' };
  const reason = tooLittle(points) ?? fall(points, wearDropMm);
  const forecast = { ...unknown, ...(reason ? { reason } : extrapolate(points, resolutionMm(believed), wearLimitMm)) };
  const reached = points.length > 0 && atLeast(points[points.length - 1].wearMm, wearLimitMm);
  return reached ? { ...forecast, ...crossing(points, wearLimitMm), band: unknown.band } : forecast;
}

function tooLittle(points: WearPoint[]): string | undefined {
  if (points.length === 0) return 'The installed unit has no wear readings. Enter some, or finish a wear-check.';
  if (points.length >= MIN_POINTS && points[points.length - 1].at - points[0].at >= MIN_SPAN) return undefined;
  return `Too few wear readings to tell: it takes ${MIN_POINTS}, in different hours, that span a day or more.`;
}

const NO_GROWTH = 'The readings show no growth of wear that stands out from their scatter.';

function fall(points: WearPoint[], wearDropMm: number): string | undefined {
  let highestMm = 0;
  for (const { at, wearMm } of points) {
    highestMm = Math.max(highestMm, wearMm);
    if (above(highestMm - wearMm, wearDropMm))
      return `Wear had fallen by more than ${wearDropMm} mm at ${toIso(at)}. Void the wrong readings, or record the replacement.`;
  }
  return above(highestMm, points[0].wearMm) ? undefined : NO_GROWTH;
}

/** The limit lies between the last point under it and the next. */
function crossing(points: WearPoint[], limitMm: number): Partial<Forecast> {
  const index = points.findLastIndex(({ wearMm }) => !atLeast(wearMm, limitMm));
  const [under, over] = [points[index] as WearPoint | undefined, points[index + 1]];
  const early = under ? ((over.wearMm - limitMm) / (over.wearMm - under.wearMm)) * (over.at - under.at) : 0;
  return {
    reached: true,
    reachesLimitAt: over.at - Math.max(0, Math.floor(early / SECOND) * SECOND),
    earliest: under?.at ?? null,
    latest: over.at,
    reason: `The wear has reached the limit already, by ${toIso(over.at)}.`,
  };
}

function extrapolate(points: ReturnType<typeof condensed>, stepMm: number, limitMm: number): Partial<Forecast> {
  const [first, last] = [points[0].at, points[points.length - 1].at];
  const span = last - first;
  const lowestMm = Math.min(...points.map(({ wearMm }) => wearMm));
  const rangeMm = Math.max(...points.map(({ wearMm }) => wearMm)) - lowestMm;
  const scaled = (wearMm: number): number => (wearMm - lowestMm) / rangeMm;
  const usualHours = median(points.map(({ hours }) => hours));
  const samples = points.map(({ at, wearMm, hours }) => ({
    age: (at - first) / span,
    wear: scaled(wearMm),
    looseness: Math.max(1, usualHours / hours),
  }));

  const fits = fitAll(samples, Math.max(stepMm, points.length < FEW.points ? FEW.resolution * limitMm : 0) / rangeMm);
  const all = new Outlook(fits);
  if (all.chanceOfGrowth() < MIN_CHANCE_OF_GROWTH) return { reason: NO_GROWTH };
  // Whichever shapes give the date, the interval allows for all of them.
  const steadyFits = fits.filter(({ shape }) => shape.steady);
  const steady = sum(steadyFits.map(({ weight }) => weight)) >= MIN_CHANCE_OF_STEADY;
  const likely = steady ? new Outlook(steadyFits) : all;
  const trend = steady ? 'steady' : likely.rate() > likely.meanRate() ? 'accelerating' : 'slowing';
  const rateMmPerDay = Math.max(0, (likely.rate() * rangeMm * DAY) / span);

  const maxAge = 1 + Math.min(MAX_AHEAD.spans, (MAX_AHEAD.years * 365 * DAY) / span);
  const age = likely.ageAt(scaled(limitMm), 0.5, maxAge);
  const bound = all.ageAt(scaled(limitMm), 1 - TAIL, maxAge);
  if (age === undefined || (bound === undefined && trend === 'slowing'))
    return { rateMmPerDay, trend, reason: 'The wear now grows too slowly to tell when it will reach the limit.' };
  const earliest = Math.min(age, all.ageAt(scaled(limitMm), TAIL, maxAge) ?? age);
  const latest = bound === undefined ? undefined : Math.max(age, bound);

  const timeAt = (at: number): Micros => last + Math.round(((at - 1) * span) / SECOND) * SECOND;
  const bandAt = (at: number): BandPoint => {
    const quantileMm = (outlook: Outlook, probability: number): number =>
      lowestMm + rangeMm * outlook.quantile(at, probability, scaled(0), scaled(2 * limitMm));
    const wearMm = quantileMm(likely, 0.5);
    const [lowMm, highMm] = [Math.min(wearMm, quantileMm(all, TAIL)), Math.max(wearMm, quantileMm(all, 1 - TAIL))];
    return { at: timeAt(at), wearMm, lowMm, highMm };
  };
  const bandAhead = Math.max(Math.min((latest ?? Infinity) - 1, 3 * (age - 1)), 1 / BAND_STEPS);
  return {
    rateMmPerDay,
    trend,
    reachesLimitAt: timeAt(age),
    earliest: timeAt(earliest),
    latest: latest === undefined ? null : timeAt(latest),
    reason: latest === undefined ? 'The readings set no latest date: the wear may also be coming to rest.' : null,
    band: () => Array.from({ length: BAND_STEPS + 1 }, (_, step) => bandAt(1 + (bandAhead * step) / BAND_STEPS)),
  };
}
