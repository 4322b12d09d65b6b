import type { CatalogueSize, CouplingType } from '../catalogue/coupling-type';
import { findSize, findType, withVariant } from '../catalogue/lookup';
import { cheapest } from '../input/nearest';
import { sizeText, text } from '../input/fields';
import { InvalidInput } from '../invalid-input';
import { failed, type Check } from './checks';
import { need, type Step } from './worksheet';

/** The fields of a request that narrow the search. */
export const SEARCH = {
  type: text(100).describe('Look only at this type.'),
  size: sizeText.describe('Check only this size of the type.'),
};

export interface Search {
  type?: string;
  size?: string | number;
  brakeDiscMm?: number;
  performanceLevel?: number;
}

export interface Verdict {
  /** The steps that depend on the size. */
  steps: Step[];
  checks: Check[];
}

export type Candidate<V extends Verdict = Verdict> = V &
  Pick<Search, 'brakeDiscMm' | 'performanceLevel'> & { type: string; size: string; sheet: string | null };

export interface Selection<V extends Verdict = Verdict> {
  /** The smallest size of each type that fails no check. */
  sizes: Candidate<V>[];
  /** For each other type, the size that comes closest. */
  rejected: Candidate<V>[];
}

export interface Answer<V extends Verdict = Verdict> extends Selection<V> {
  steps: Step[];
  notes: string[];
}

/** A size's brake discs or performance levels that the search allows; one empty choice where it has neither. */
function choicesOf(size: CatalogueSize, search: Search): Pick<Search, 'brakeDiscMm' | 'performanceLevel'>[] {
  const discs = size.brakeDiscs?.map(({ brakeDiscMm }) => ({ brakeDiscMm }));
  const levels = size.performanceLevels?.map(({ performanceLevel }) => ({ performanceLevel }));
  return (
    discs?.filter(({ brakeDiscMm }) => brakeDiscMm === (search.brakeDiscMm ?? brakeDiscMm)) ??
    levels?.filter(({ performanceLevel }) => performanceLevel === (search.performanceLevel ?? performanceLevel)) ?? [{}]
  );
}

/** How far a size is from passing: each failed check counts roughly by the ratio of its two figures. */
function shortfall({ checks }: Verdict): number {
  return failed(checks).reduce(
    (sum, { value, limit }) => sum + Math.abs(Math.log1p(Math.abs(value)) - Math.log1p(Math.abs(limit ?? value))),
    0,
  );
}

export function typesSearched(types: readonly CouplingType[], search: Search): readonly CouplingType[] {
  if (search.size !== undefined) need(search, 'type', 'with a size');
  return search.type === undefined ? types : [findType(search.type, types)];
}

/** Judges the sizes of each type, from the smallest up. */
export function select<V extends Verdict>(
  types: readonly CouplingType[],
  search: Search,
  judge: (size: CatalogueSize, type: CouplingType) => V,
): Selection<V> {
  const selection: Selection<V> = { sizes: [], rejected: [] };
  for (const type of types) {
    const sizes = search.size === undefined ? type.items : [findSize(type, String(search.size))];
    const candidates = sizes.flatMap((size) =>
      choicesOf(size, search).map((choice) => ({
        type: type.type,
        size: size.size,
        ...choice,
        sheet: type.sheet,
        ...judge(withVariant(size, choice), type),
      })),
    );
    if (candidates.length === 0) {
      const discs = new Set(sizes.flatMap((size) => size.brakeDiscs?.map((disc) => disc.brakeDiscMm) ?? []));
      throw new InvalidInput('brakeDiscMm', `brakeDiscMm must be one of ${[...discs].join(', ')} for ${type.type}.`);
    }
    const smallest = candidates.find(({ checks }) => failed(checks).length === 0);
    if (smallest) selection.sizes.push(smallest);
    else selection.rejected.push(cheapest(candidates, shortfall));
  }
  return selection;
}
