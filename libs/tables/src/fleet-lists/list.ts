import { MAX_FLEET_ROWS, TooLarge } from '../limits';

export interface FleetEntry {
  /** The file's own row number; in JSON, the item's place from 1. */
  row: number;
  id: string;
  /** What `parseConfiguration` takes. It is not checked yet. */
  body: Record<string, unknown>;
  /** The heading of each field, by its path. Empty for JSON, whose items are whole configurations. */
  columnOf: Record<string, string>;
}

export interface FleetError {
  row: number;
  /** The heading; the field's path if no column holds it; empty if the whole row is at fault. */
  column: string;
  message: string;
}

export interface FleetList {
  /** An entry whose row is also in `errors` lacks the cells that could not be read. */
  entries: FleetEntry[];
  errors: FleetError[];
  /** Columns that are no field, such as remarks. */
  ignoredColumns: string[];
  /** The columns that were read. Empty for JSON. */
  columns: { name: string; use: string; unit?: string }[];
  notes: string[];
}

export function requireFleetSize(rows: number): void {
  if (rows > MAX_FLEET_ROWS) throw new TooLarge(`The list has more than ${MAX_FLEET_ROWS} rows. Split it.`);
}
