import type { Ratings } from '../equipment/limits';

export type Family = 'safety' | 'eas' | 'gear' | 'drum' | 'custom';
export type RatingName = keyof Ratings;

/** The fields of a configuration that only some types use. */
export const TYPE_FIELDS = [
  'setpointNm',
  'setpointN',
  'elements',
  'pitchDiameterMm',
  'brakeDiscMm',
  'performanceLevel',
  'loadDirections',
] as const;
export type TypeField = (typeof TYPE_FIELDS)[number];

/** One row of a maker's table. A figure that the maker does not state is absent. */
export interface CatalogueSize extends Ratings {
  size: string;
  /** A drum coupling's name in the steel industry's standard SEB 666212. */
  sebName?: string;

  /** Keyed bores. The second hub has a figure of its own only where the sheet gives one. */
  boreMinMm?: number;
  boreMaxMm?: number;
  secondBoreMaxMm?: number;
  shrinkFitBoreMinMm?: number;
  shrinkFitBoreMaxMm?: number;
  /** DIN 5480, on hubs that have no plain bore. */
  spline?: string;
  /** d4, where the rim speed for balancing is taken. */
  housingDiameterMm?: number;
  stiffnessNmPerRad?: number;
  /** cv: the stiffness of 100 mm of intermediate tube. */
  tubeStiffnessNmPerRad?: number;

  /** Ratings that depend on a choice in the configuration. */
  brakeDiscs?: { brakeDiscMm: number; maxSpeedRpm: number }[];
  performanceLevels?: { performanceLevel: number; nominalTorqueNm: number; maxTorqueNm: number }[];

  elementSize?: string;
  elements?: number;
  /** The force with which one element at Fu max pushes the flanges apart. */
  elementAxialForceMaxN?: number;
  /** FE / Fu of one element. */
  engagementFactor?: number;
  /** k = FE / MG of a whole clutch. */
  engagementFactorPerM?: number;
  maxFlangeRadialForceN?: number;
  maxFlangeAxialForceN?: number;

  /** Ratings that this size's own sheet does not print, each with where it comes from. */
  derived?: Partial<Record<RatingName, string>>;
  /** Ratings that the maker gives only on request. */
  onRequest?: RatingName[];
  /** Corrections to the printed row, and conditions on its figures. */
  notes?: string[];
}

export interface CouplingType {
  type: string;
  family: Family;
  description: string;
  maker: string | null;
  /** The dimension sheet, or the catalogue's number and pages. */
  sheet: string | null;
  /** What a configuration must give besides site, type and size. */
  requires: TypeField[];
  /** Takes the place of `requires` where elements may also limit a straight-line force. */
  requiresInLinearUse?: TypeField[];
  optional?: TypeField[];
  /** Teeth carry the torque, so the top speed falls with the angle. */
  geared?: boolean;
  /** Axial travel counts in the misalignment budget. */
  axialInBudget?: boolean;
  /** From the smallest to the largest. */
  items: CatalogueSize[];
}

/** The named ratings of a parent size, for a type that is built on it. */
export function inherited(
  parentType: string,
  parent: CatalogueSize,
  names: RatingName[],
): Ratings & Pick<CatalogueSize, 'derived'> {
  const stated = names.filter((name) => parent[name] !== undefined);
  return {
    ...Object.fromEntries(stated.map((name) => [name, parent[name]])),
    derived: Object.fromEntries(stated.map((name) => [name, `Taken from ${parentType} ${parent.size}.`])),
  };
}

/** For tables that refer to each other: a missing row is a fault in the tables, not in anyone's input. */
export function rowOf(type: CouplingType, size: string): CatalogueSize {
  const row = type.items.find((item) => item.size === size);
  if (!row) throw new Error(`The table of ${type.type} has no size ${size}.`);
  return row;
}
