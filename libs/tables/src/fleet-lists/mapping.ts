import { FILE_OPTIONS, type FileOptions, type OptionDescription, parseOptions } from '../options';
import { FIELDS } from './fields';

export interface FleetOptions extends FileOptions {
  /** By a field's path: its column, where that has another heading; and the column's unit, where it states none. */
  columns?: Record<string, string | undefined>;
  units?: Record<string, string | undefined>;
}

const FIELD_OPTIONS: OptionDescription[] = FIELDS.flatMap(({ path, quantity }) => [
  { name: path, description: `The column that holds ${path}; - leaves it out` },
  ...(quantity ? [{ name: `unit.${path}`, description: `The file's unit of ${path}` }] : []),
]);

export const FLEET_OPTIONS: readonly OptionDescription[] = [...FILE_OPTIONS, ...FIELD_OPTIONS];

/** Reads a query string's options: those of any file, `site=Plant` for a field's column, and `unit.setpointNm=kNm`. */
export function parseFleetOptions(query: Record<string, string | undefined>): FleetOptions {
  // As in a heading, `limits.` may be left out.
  const inFull = (name: string): string => {
    const full = name.replace(/^(unit\.)?/, '$1limits.');
    const has = (wanted: string): boolean => FLEET_OPTIONS.some((option) => option.name === wanted);
    return !has(name) && has(full) ? full : name;
  };
  const given = Object.fromEntries(Object.entries(query).map(([name, value]) => [inFull(name), value]));
  const options = parseOptions(given, FLEET_OPTIONS);
  const pick = (names: string[], prefix = ''): Record<string, string | undefined> =>
    Object.fromEntries(names.flatMap((name) => (options[prefix + name] ? [[name, options[prefix + name]]] : [])));
  const paths = FIELDS.map(({ path }) => path);
  return { ...pick(FILE_OPTIONS.map(({ name }) => name)), columns: pick(paths), units: pick(paths, 'unit.') };
}
