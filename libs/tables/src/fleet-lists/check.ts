import { type Configuration, parseConfiguration, type ParsedConfiguration } from '@cw/core/configuration';
import { parseMoment } from '@cw/core/configuration/schema';
import { InvalidInput } from '@cw/core/invalid-input';
import type { Micros } from '@cw/core/time';
import { listed, quoted } from '../sheets/sheet';
import type { FleetEntry, FleetError, FleetList } from './list';
import { overStored } from './update';

export interface CheckedFleet {
  /** The good rows. Apply them only if there are no errors. */
  couplings: ({ row: number; id: string } & ParsedConfiguration)[];
  /** Every fault of every row, by row. */
  errors: FleetError[];
  /** The fields that some coupling keeps, because the list has no column for them. */
  keptFields: string[];
}

/** The configuration of a coupling that exists, at that time or else now. */
export type StoredConfiguration = (id: string, at: Micros | undefined) => Configuration | undefined;

function attempt(id: string, body: unknown): ParsedConfiguration | InvalidInput {
  try {
    return parseConfiguration(id, body);
  } catch (error) {
    if (error instanceof InvalidInput) return error;
    throw error;
  }
}

function errorOf({ row, id, body, columnOf }: FleetEntry, { field, message }: InvalidInput): FleetError {
  const heading = (path: string): string =>
    [path, path.replace(/^\w+\./, '')].flatMap((name) => (Object.hasOwn(columnOf, name) ? columnOf[name] : []))[0] ??
    path;
  const size = ['string', 'number'].includes(typeof body.size) ? String(body.size) : '';
  if (!/^\d$/.test(size) || attempt(id, { ...body, size: `0${size}` }) instanceof InvalidInput) {
    return { row, column: heading(field), message };
  }
  const hint = `Size 0${size} fits, and spreadsheets turn 0${size} into ${size}: if that is meant, format the column as text and write 0${size}.`;
  return { row, column: heading('size'), message: `${message} ${hint}` };
}

/** A table changes only the fields that it has a column for. */
function overExisting(
  entry: FleetEntry,
  storedOf: StoredConfiguration,
): { body: Record<string, unknown>; kept: string[] } {
  const { id, body, columnOf } = entry;
  const stored = storedOf(id, parseMoment(String(body.effectiveAt)) || undefined);
  const columns = Object.keys(columnOf);
  if (!stored || columns.length === 0) return { body, kept: [] };
  const merged = overStored(body, columns, stored);
  // The order number goes with the type and size that it names.
  const isOutdated = merged.kept.includes('orderNumber') && attempt(id, merged.body) instanceof InvalidInput;
  return isOutdated ? overStored(body, [...columns, 'orderNumber'], stored) : merged;
}

function requireColumnsOfNew(id: string, { columns, ignoredColumns }: FleetList): void {
  const lacks = (paths: string[]): boolean => columns.length > 0 && !columns.some(({ use }) => paths.includes(use));
  const [path] = [['site'], ['type', 'orderNumber', 'size']].find(lacks) ?? [];
  if (!path) return;
  throw new InvalidInput(
    path,
    `No column is named ${path}, which the new coupling ${quoted(id)} needs. Add one, or map one with ${path}=NAME. ` +
      `The columns are: ${listed([...columns.map(({ name }) => name), ...ignoredColumns])}.`,
  );
}

/** Checks every entry as PUT /v1/couplings/{id} would, and adds what is wrong to the errors of reading. */
export function checkFleet(list: FleetList, storedOf: StoredConfiguration = () => undefined): CheckedFleet {
  const { entries, errors: unreadable } = list;
  const keptFields = new Set<string>();
  const couplings: CheckedFleet['couplings'] = [];
  const errors = [...unreadable];
  const incomplete = new Set(unreadable.map(({ row }) => row));
  const firstRows = new Map<string, number>();
  for (const entry of entries) {
    const { row, id, columnOf } = entry;
    const refuseId = (message: string): number => errors.push({ row, column: columnOf.id ?? 'id', message });
    const firstRow = firstRows.get(id);
    if (id === '') refuseId('id is required: the name by which gateways and people know the coupling.');
    else if (firstRow === undefined) firstRows.set(id, row);
    else refuseId(`id ${quoted(id)} is also in row ${firstRow}. Give each coupling one row.`);
    if (id === '' || incomplete.has(row)) continue;
    const { body, kept } = overExisting(entry, storedOf);
    if (!storedOf(id, undefined)) requireColumnsOfNew(id, list);
    const result = attempt(id, body);
    for (const path of kept) keptFields.add(path);
    if (result instanceof InvalidInput) {
      const error = errorOf({ ...entry, body }, result);
      if (kept.includes(result.field))
        error.message += ` It is the stored value: an empty column ${result.field} clears it.`;
      else if (!(result.field in body) && Object.keys(columnOf).length > 0 && error.column === result.field) {
        error.message += ` If a column holds it under another heading, set ${result.field}=NAME.`;
      }
      errors.push(error);
    } else if (firstRow === undefined) couplings.push({ row, id, ...result });
  }
  return { couplings, errors: errors.sort((a, b) => a.row - b.row), keptFields: [...keptFields] };
}
