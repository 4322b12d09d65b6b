import { TYPES } from '../catalogue/lookup';
import { above, below } from '../compare';
import { InvalidInput } from '../invalid-input';
import type { Identity } from './identify';
import type { LimitName, Limits } from './limits';
import { limitsInForce } from './limits-in-force';
import type { Configuration } from './schema';

const ORDERED: [low: LimitName, high: LimitName][] = [
  ['elementForceMinN', 'elementForceMaxN'],
  ['setpointMinNm', 'setpointMaxNm'],
  ['setpointMinN', 'setpointMaxN'],
  ['minTemperatureC', 'maxTemperatureC'],
  // Otherwise one torque would count both as released and as engaged again.
  ['releasedTorquePercent', 'reengagedTorquePercent'],
];

/** Refuses overrides that leave a lower limit above its upper one, and a setpoint that cannot be set. */
export function checkRanges(identity: Identity, configuration: Configuration): void {
  const { limits } = limitsInForce(identity, configuration);
  for (const [low, high] of ORDERED) {
    if ((limits[low] ?? -Infinity) <= (limits[high] ?? Infinity)) continue;
    const field = `limits.${configuration.limits?.[low] === undefined ? high : low}`;
    throw new InvalidInput(
      field,
      `${field} leaves ${low} ${limits[low]} above ${high} ${limits[high]}. Change one of them.`,
    );
  }

  const unit = configuration.setpointN === undefined ? 'Nm' : 'N';
  const side = sideOfRange(limits, configuration);
  if (side === 0) return;
  const [min, max] = [limits[`setpointMin${unit}`], limits[`setpointMax${unit}`]];
  const range = max === undefined ? `${min} ${unit} or more` : `${min ?? 0} to ${max} ${unit}`;
  throw new InvalidInput(
    `setpoint${unit}`,
    `setpoint${unit} ${configuration[`setpoint${unit}`]} is outside the range of ` +
      `${`${identity.type.type} ${identity.size.size}`.trim()} (${range}). ${cure(identity, configuration, side)}`,
  );
}

/** -1 under the adjustable range, 1 over it, 0 inside it or without a setpoint. */
function sideOfRange(limits: Limits, { setpointNm, setpointN }: Configuration): number {
  const [setpoint, min, max] =
    setpointN === undefined
      ? [setpointNm, limits.setpointMinNm, limits.setpointMaxNm]
      : [setpointN, limits.setpointMinN, limits.setpointMaxN];
  if (setpoint === undefined) return 0;
  if (min !== undefined && below(setpoint, min)) return -1;
  return max !== undefined && above(setpoint, max) ? 1 : 0;
}

/** mayr's types of one design differ only in the digit for the range. */
function design(type: string): string {
  return type.replace(/^(4\d\d)\.\d/, '$1.x');
}

function cure({ type, size }: Identity, configuration: Configuration, side: number): string {
  const asPrinted = { ...configuration, limits: undefined };
  const fits = (other: Identity): boolean => sideOfRange(limitsInForce(other, asPrinted).limits, asPrinted) === 0;
  if (fits({ type, size })) return 'That range comes from limits: change the setpoint or the override.';

  const position = type.items.indexOf(size);
  const [smaller, larger] = [type.items.slice(0, position).reverse(), type.items.slice(position + 1)];
  const next = (side > 0 ? [...larger, ...smaller] : [...smaller, ...larger]).find((other) =>
    fits({ type, size: other }),
  );
  const sibling = TYPES.filter((other) => design(other.type) === design(type.type)).find((other) =>
    other.items.some((item) => item.size === size.size && fits({ type: other, size: item })),
  );
  const cures = [
    next && `The next size that fits is ${next.size}.`,
    sibling && `In size ${size.size}, type ${sibling.type} fits.`,
  ].filter(Boolean);
  if (cures.length > 0) return cures.join(' ');
  return `No size of ${type.type} fits: check the figure and its unit, or override the range in limits for a special design.`;
}
