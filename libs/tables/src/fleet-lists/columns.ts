import { nearest } from '@cw/core/input/nearest';
import { InvalidInput } from '@cw/core/invalid-input';
import { conversion, type Convert, unitNames } from '@cw/core/units';
import { distance } from 'fastest-levenshtein';
import { endings, type Heading, keyOf, parseHeading, statedUnit } from '../cells/headings';
import { isNoValue, parseEither } from '../cells/numbers';
import { type Cell, listed, quoted, type Row, textOf } from '../sheets/sheet';
import { columnList, type Table } from '../sheets/table';
import { type Field, FIELDS, FIXED_UNITS } from './fields';

export interface Column {
  index: number;
  name: string;
  field: Field;
  convert: Convert;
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
const ID_NAMES = ['id', 'couplingid', 'coupling'];
const same: Convert = (value) => value;

function conversionTo({ quantity, suffix }: Field, unit: string): Convert | undefined {
  if (quantity) return conversion(quantity, unit);
  return !suffix || FIXED_UNITS[suffix]?.test(unit) ? same : undefined;
}

/** The fields that a heading may mean, and the unit that its name ends in. */
function meanings({ key, name }: Heading): { fields: Field[]; unit?: string; exact?: boolean } {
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

/** How well a row serves as the header. */
export function recognise(names: string[]): { count: number; enough: boolean } {
  const keys = names.filter(Boolean).map((name) => parseHeading(name).key);
  const count = keys.filter((key) => BY_KEY.has(key) || BY_STEM.has(key) || ID_NAMES.includes(key)).length;
  const has = (wanted: string[]): boolean => keys.some((key) => wanted.includes(key));
  return { count, enough: has(ID_NAMES) && has(['type', 'ordernumber']) };
}

/** A row of units has no figure, and nothing in the columns of text. */
export function isUnitRow({ cells }: Row, { header }: Table): boolean {
  const isBlank = (cell: Cell): boolean => isNoValue(cell) || /^(unitless|text|units?|\[-?\])$/i.test(textOf(cell));
  return cells.every((cell, index) => {
    const { key } = parseHeading(header.names[index] ?? '');
    if (ID_NAMES.includes(key) || BY_KEY.get(key)?.kind === 'text') return isBlank(cell);
    return typeof cell === 'string' && Number.isNaN(parseEither(cell));
  });
}

/** A misspelt limit that was ignored would leave its owner believing that it is watched. */
function refuseMisspelling({ name }: Heading, place: string): void {
  const key = keyOf(name.replace(/\(min\.?\)/i, ''));
  const isNear = (known: string): boolean => known.length >= 8 && distance(key, known) <= (known.length >= 10 ? 2 : 1);
  if (!/^(limits|duty)\s*\./i.test(name) && ![...BY_KEY.keys(), ...BY_STEM.keys()].some(isNear)) return;
  const paths = FIELDS.flatMap(namesOf);
  throw new InvalidInput('file', `${place} is not a field. Did you mean ${nearest(name, paths)}? Rename the column.`);
}

function columnOf(heading: Heading, index: number, unitBelow: string | undefined, place: string): Column | undefined {
  const { fields, unit: unitInName, exact } = meanings(heading);
  if (fields.length === 0) return void refuseMisspelling(heading, place);
  const stated = [heading.unit, unitBelow].filter((unit) => unit !== undefined);
  const units = stated.length > 0 || !unitInName ? stated : [unitInName];
  const field = fields.find((candidate) => units.every((unit) => conversionTo(candidate, unit)));
  const conversions = new Set(units.map((unit) => field && conversionTo(field, unit)));
  if (field && (conversions.size === 1 || (conversions.size === 0 && exact))) {
    return { index, name: heading.text, field, convert: [...conversions][0] ?? same };
  }
  const allowed = fields.flatMap(({ quantity, suffix = '' }) =>
    quantity ? unitNames(quantity) : suffix.toLowerCase(),
  );
  const problem = units.length === 0 ? 'states no unit' : `cannot be in ${units.map(quoted).join(' and ')}`;
  throw new InvalidInput(
    fields[0].path,
    `${place} ${problem}. Write it as "${heading.name} [${allowed[0]}]", with one of: ${allowed.join(', ')}.`,
  );
}

/** Which field each column is, and the names of the columns that are none. */
export function findColumns(table: Table, unitRow: Row | undefined): { columns: Column[]; ignored: string[] } {
  const headings = table.header.names.map(parseHeading);
  const idKey = ID_NAMES.find((name) => headings.some(({ key }) => key === name));
  const columns: Column[] = [];
  const ignored: string[] = [];
  headings.forEach((heading, index) => {
    const below = unitRow?.cells[index] ?? '';
    const unit = isNoValue(below) ? undefined : statedUnit(textOf(below));
    const place = `Row ${table.header.number}, column ${quoted(heading.text)}`;
    const column = columnOf(heading.key === idKey ? { ...heading, key: 'id' } : heading, index, unit, place);
    const twin = columns.find(({ field }) => field === column?.field);
    if (twin) {
      const names = listed([twin.name, heading.text]);
      throw new InvalidInput(twin.field.path, `The columns ${names} are both ${twin.field.path}. Remove one.`);
    }
    if (column) columns.push(column);
    else if (heading.text !== '') ignored.push(heading.text);
  });
  for (const paths of [['id'], ['site'], ['type', 'orderNumber']]) {
    if (columns.some(({ field }) => paths.includes(field.path))) continue;
    throw new InvalidInput(paths[0], `No column is named ${paths[0]}. Add or rename one. ${columnList(table)}`);
  }
  return { columns, ignored };
}
