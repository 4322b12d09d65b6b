import type { Configuration } from '@cw/core/configuration';

type Fields = Record<string, unknown>;

/** A stored field that a column of another name also speaks for. */
const ALSO_GIVEN_BY: Record<string, string[]> = {
  'duty.drumSpeedRpm': ['speedRpm', 'duty.speedRpm'],
  type: ['orderNumber'],
  size: ['orderNumber'],
};

/** By path: `limits.maxSpeedRpm`. */
export function flatFields(values: object, prefix = ''): [string, unknown][] {
  return Object.entries(values).flatMap(([name, value]: [string, unknown]): [string, unknown][] => {
    if (value === undefined) return [];
    return typeof value === 'object' && value !== null
      ? flatFields(value, `${prefix}${name}.`)
      : [[prefix + name, value]];
  });
}

export function setField(values: Fields, path: string, value: unknown): void {
  const [name, inner] = path.split('.');
  values[name] = inner ? { ...(values[name] ?? {}), [inner]: value } : value;
}

/** A row's fields, and of the stored ones those that the list has no column for. */
export function overStored(body: Fields, columns: string[], stored: Configuration): { body: Fields; kept: string[] } {
  const filled = new Set(flatFields(body).map(([path]) => path));
  const isListed = (path: string): boolean =>
    filled.has(path) ||
    [path, path.replace(/^(limits|duty)\./, '')].some((name) => columns.includes(name)) ||
    !!ALSO_GIVEN_BY[path]?.some((name) => filled.has(name));
  const kept = flatFields(stored).filter(([path, value]) => !isListed(path) && value !== '');
  const merged = { ...body };
  for (const [path, value] of kept) setField(merged, path, value);
  return { body: merged, kept: kept.map(([path]) => path) };
}

export interface FieldChange {
  field: string;
  /** As text; null where the field has no value. */
  from: string | null;
  to: string | null;
}

export function changesBetween(before: Configuration | undefined, after: Configuration): FieldChange[] {
  const [from, to] = [before ?? {}, after].map(
    (configuration) => new Map(flatFields(configuration).map(([path, value]) => [path, String(value ?? 'off')])),
  );
  return [...new Set([...to.keys(), ...from.keys()])]
    .filter((field) => from.get(field) !== to.get(field))
    .map((field) => ({ field, from: from.get(field) ?? null, to: to.get(field) ?? null }));
}
