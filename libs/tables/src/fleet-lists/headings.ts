import { nearest } from '@cw/core/input/nearest';
import { InvalidInput } from '@cw/core/invalid-input';
import { distance } from 'fastest-levenshtein';
import { endings, type Heading, keyOf, named, parseHeading } from '../cells/headings';
import { isNoValue, parseEither } from '../cells/numbers';
import { type Cell, quoted, type Row, textOf } from '../sheets/sheet';
import { columnList, sampleOf, type Table } from '../sheets/table';
import { splitDesignation } from './designation';
import { conversionTo, type Field, FIELDS } from './fields';
import { GERMAN_HEADINGS } from './german';
import type { FleetOptions } from './mapping';

export interface Meaning {
  fields: Field[];
  /** At the end of the name. */
  unit?: string;
  /** The field's own unit needs no stating. */
  exact?: boolean;
}

/** A limit may go without `limits.`; a duty's field may not, since plants keep notes under names like Drive. */
function namesOf({ path }: Field): string[] {
  const bare = path.replace(/^limits\./, '');
  return bare === path || FIELDS.some((other) => other.path === bare) ? [path] : [path, bare];
}

const BY_KEY = new Map<string, Field>();
/** By the name without its unit. `setpoint` has two: a torque and a force. */
const BY_STEM = new Map<string, Field[]>();
for (const field of FIELDS) {
  for (const name of namesOf(field)) {
    BY_KEY.set(keyOf(name), field);
    const stem = field.suffix && keyOf(name.slice(0, -field.suffix.length));
    if (stem) BY_STEM.set(stem, [...(BY_STEM.get(stem) ?? []), field]);
  }
}
const GERMAN = new Map(
  FIELDS.flatMap((field) => (GERMAN_HEADINGS[field.path] ?? []).map((name) => [keyOf(name), field])),
);
const ID_NAMES = ['id', 'couplingid', 'coupling'];

/** The fields that a heading may mean, and the unit that its name ends in. */
function meanings({ key, name }: Heading): Meaning {
  const field = BY_KEY.get(key);
  if (field) return { fields: [field], exact: true };
  if (BY_STEM.has(key)) return { fields: BY_STEM.get(key) ?? [] };
  const cuts = endings(name).map(({ stem, ending }) => [keyOf(stem), ending]);
  for (let length = 1; length <= 6; length++) cuts.push([key.slice(0, -length), key.slice(-length)]);
  for (const [stem, unit] of cuts) {
    const fields = BY_STEM.get(stem)?.filter((candidate) => conversionTo(candidate, unit));
    if (fields?.length) return { fields, unit };
  }
  return { fields: [] };
}

function germanMeaning({ key, name }: Heading): Meaning | undefined {
  const whole = GERMAN.get(key);
  if (whole) return { fields: [whole], exact: !whole.suffix };
  return endings(name).flatMap(({ stem, ending: unit }) => {
    const field = GERMAN.get(keyOf(stem));
    return field?.suffix && conversionTo(field, unit) ? { fields: [field], unit } : [];
  })[0];
}

/** How well a row serves as the header. */
export function recognise(names: string[], { columns = {} }: FleetOptions): { count: number; enough: boolean } {
  const headings = names.filter(Boolean).map(parseHeading);
  const paths = [
    ...headings.flatMap(({ key }) =>
      ID_NAMES.includes(key) ? 'id' : ((BY_KEY.get(key) ?? BY_STEM.get(key)?.[0] ?? GERMAN.get(key))?.path ?? []),
    ),
    ...Object.keys(columns).filter((path) => named(columns[path]!, headings).length > 0),
  ];
  return {
    count: paths.length,
    enough: paths.includes('id') && paths.some((path) => /^(type|orderNumber)$/.test(path)),
  };
}

/** A row under the header has no figure, and nothing in the columns of text but their headings. */
export function isUnitRow({ cells }: Row, { header }: Table, { columns = {} }: FleetOptions): boolean {
  const isBlank = (cell: Cell): boolean =>
    isNoValue(cell) || /^(unitless|text|units?|einheit|\[-?\])$/i.test(textOf(cell));
  return (
    !header.numbered &&
    cells.every((cell, index) => {
      const heading = parseHeading(header.names[index] ?? '');
      const isId = ID_NAMES.includes(heading.key) || named(columns.id ?? '', [heading]).length > 0;
      const isText = isId || (BY_KEY.get(heading.key) ?? GERMAN.get(heading.key))?.kind === 'text';
      if (isText) return isBlank(cell) || cell === heading.text;
      return typeof cell === 'string' && Number.isNaN(parseEither(cell));
    })
  );
}

/** A misspelt limit that was ignored would leave its owner believing that it is watched. */
export function refuseMisspelling(heading: Heading, place: string): void {
  const { name } = heading;
  if (meanings(heading).fields.length > 0) return;
  const key = keyOf(name.replace(/\(min\.?\)/i, ''));
  const isNear = (known: string): boolean => known.length >= 8 && distance(key, known) <= (known.length >= 10 ? 2 : 1);
  if (!/^(limits|duty)\s*\./i.test(name) && ![...BY_KEY.keys(), ...BY_STEM.keys()].some(isNear)) return;
  const paths = FIELDS.flatMap(namesOf);
  throw new InvalidInput(
    'file',
    `${place} is not a field. Did you mean ${nearest(name, paths)}? Rename the column, or map it.`,
  );
}

/** Each column's field: by the mapping, else by its name, else by a German one. */
export function findMeanings(
  table: Table,
  headings: Heading[],
  { columns: mapped = {} }: FleetOptions,
): Map<number, Meaning> {
  const found = new Map<number, Meaning>();
  const taken = new Set(Object.keys(mapped));
  const take = (index: number, meaning: Meaning | undefined, isAlias: boolean): void => {
    const fields = meaning?.fields.filter(({ path }) => !(isAlias ? taken.has(path) : path in mapped)) ?? [];
    if (fields.length === 0 || found.has(index)) return;
    found.set(index, { ...meaning, fields });
    taken.add(fields[0].path);
  };
  for (const field of FIELDS.filter(({ path }) => mapped[path] && mapped[path] !== '-')) {
    const wanted = mapped[field.path]!;
    const [index, twin] = named(wanted, headings);
    if (index === undefined || twin !== undefined || found.has(index)) {
      const problem = index === undefined ? 'There is no column' : 'More than one column or field has the name';
      throw new InvalidInput(
        field.path,
        `${problem} ${quoted(wanted)}. Correct ${field.path}=NAME. ${columnList(table)}`,
      );
    }
    const ends = endings(headings[index].name).map(({ ending }) => ending);
    found.set(index, {
      fields: [field],
      exact: true,
      unit: ends.find((unit) => unit.length > 1 && unit !== 'in' && conversionTo(field, unit)),
    });
  }
  const idKey = ID_NAMES.find((name) => headings.some(({ key }) => key === name));
  headings.forEach((heading, index) =>
    take(index, meanings(heading.key === idKey ? { ...heading, key: 'id' } : heading), false),
  );
  // Beside English headings, a German limit is a note of the plant's and no override.
  const isEnglish = ['site', 'type'].every((path) => taken.has(path));
  const hasType = taken.has('type') || headings.some(({ key }) => GERMAN.get(key)?.path === 'type');
  headings.forEach((heading, index) => {
    const mayBePlate = !hasType && /^(designation|bezeichnung|model|nameplate|typenschild)$/.test(heading.key);
    const isPlate = mayBePlate && sampleOf(table.sample, index).some(splitDesignation);
    const meaning = isPlate ? meanings(parseHeading('type')) : germanMeaning(heading);
    if (!isEnglish || !/^(limits|environment)/.test(meaning?.fields[0].path ?? '')) take(index, meaning, true);
  });
  return found;
}
