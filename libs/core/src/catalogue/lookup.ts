import { InvalidInput } from '../invalid-input';
import { BRAKE_DISC_COUPLINGS } from './brake-disc-couplings';
import type { CatalogueSize, CouplingType } from './coupling-type';
import { DRUM_COUPLINGS } from './drum-couplings';
import { EAS_CLUTCHES } from './eas-clutches';
import { EAS_ELEMENTS } from './eas-elements';
import { GEAR_COUPLINGS } from './gear-couplings';
import { GEAR_SPINDLE } from './gear-spindles';
import { cheapest, nearest, quoted } from '../input/nearest';
import { SAFETY_COUPLINGS, SE, SE_L } from './safety-couplings';

const CUSTOM: CouplingType = {
  type: 'custom',
  family: 'custom',
  description: 'Any other maker or a special design: the size is free text and the limits are your own',
  maker: null,
  sheet: null,
  requires: [],
  optional: ['setpointNm', 'setpointN', 'elements', 'loadDirections'],
  items: [],
};

export const TYPES: readonly CouplingType[] = [
  ...SAFETY_COUPLINGS,
  SE,
  SE_L,
  ...EAS_ELEMENTS,
  ...EAS_CLUTCHES,
  ...GEAR_COUPLINGS,
  ...BRAKE_DISC_COUPLINGS,
  GEAR_SPINDLE,
  ...DRUM_COUPLINGS,
  CUSTOM,
];

const DASHES = /[\u2010-\u2015\u2212]/g;

function typeKey(name: string): string {
  return name.toLowerCase().replace(DASHES, '-').replace(/[\s-]/g, '');
}

/** One key for all the ways to write a size. Leading zeros count (`02` is not `2`), and `3 5` is not `35`. */
function sizeKey(size: string): string {
  return size
    .trim()
    .toLowerCase()
    .replace(/,/g, '.')
    .replace(DASHES, '-')
    .replace(/\s*[-/]\s*/g, '-')
    .replace(/^sg[\s-]*/, 'sg')
    .replace(/\d+\.\d+/g, (decimal) => decimal.replace(/\.?0+$/, ''));
}

const BY_NAME = new Map(TYPES.map((type) => [typeKey(type.type), type]));
const BY_SIZE = new Map(
  TYPES.map((type) => [
    type,
    new Map(type.items.flatMap((item) => namesOf(item).map((name) => [sizeKey(name), item] as const))),
  ]),
);

function namesOf({ size, sebName }: CatalogueSize): string[] {
  return sebName ? [size, sebName] : [size];
}

/** The type of that name, in any letter case, among the given ones. */
export function findType(name: string, among: readonly CouplingType[] = TYPES): CouplingType {
  const type = BY_NAME.get(typeKey(name));
  if (type && among.includes(type)) return type;
  const names = among.map((known) => known.type);
  throw new InvalidInput(
    'type',
    `type ${quoted(name)} is not one of ${names.join(', ')}. The nearest is ${nearest(name, names)}.`,
  );
}

/** Nearest by value where the text is a number (4 is near 3.5, not 44), else by spelling. */
function nearestSize(size: string, names: string[]): string {
  const parts = (text: string): number[] => sizeKey(text).replace('sg', '').split('-').map(Number);
  const isSeb = (text: string): boolean => sizeKey(text).startsWith('sg');
  const typed = parts(size);
  const alike = names.filter((name) => isSeb(name) === isSeb(size));
  if (alike.length === 0 || !typed.every(Number.isFinite)) return nearest(size, names);
  const gap = (name: string): number =>
    parts(name).reduce((sum, part, i) => sum + Math.abs(part - (typed[i] ?? part)) / (part + (typed[i] ?? 0) || 1), 0);
  const best = gap(cheapest(alike, gap));
  return nearest(
    size,
    alike.filter((name) => gap(name) === best),
  );
}

/** The size of that name, however it is written, or of that SEB name. */
export function findSize(type: CouplingType, size: string | undefined): CatalogueSize {
  const item = size === undefined ? undefined : BY_SIZE.get(type)?.get(sizeKey(size));
  if (item) return item;
  const allowed = type.items
    .map((known) => (known.sebName ? `${known.size} (${known.sebName})` : known.size))
    .join(', ');
  if (size === undefined) throw new InvalidInput('size', `size is required. The sizes of ${type.type} are ${allowed}.`);
  throw new InvalidInput(
    'size',
    `size ${quoted(size)} is not a size of ${type.type} (${allowed}). The nearest is ${nearestSize(size, type.items.flatMap(namesOf))}.`,
  );
}

/** A size with the ratings of one brake disc or performance level filled in. */
export function withVariant(
  size: CatalogueSize,
  choice: { brakeDiscMm?: number; performanceLevel?: number },
): CatalogueSize {
  const disc = size.brakeDiscs?.find(({ brakeDiscMm }) => brakeDiscMm === choice.brakeDiscMm);
  if (disc) return { ...size, maxSpeedRpm: disc.maxSpeedRpm };
  const level = size.performanceLevels?.find(({ performanceLevel }) => performanceLevel === choice.performanceLevel);
  return level ? { ...size, nominalTorqueNm: level.nominalTorqueNm, maxTorqueNm: level.maxTorqueNm } : size;
}
