import { recognise } from './fleet-lists/headings';
import { fleetFromJson, readJson } from './fleet-lists/from-json';
import { fleetFromTable } from './fleet-lists/from-table';
import type { FleetList } from './fleet-lists/list';
import type { FleetOptions } from './fleet-lists/mapping';
import { MAX_FLEET_BYTES } from './limits';
import { findTable } from './sheets/table';
import { openFile } from './sheets/table-file';

export { type CheckedFleet, checkFleet } from './fleet-lists/check';
export { writeFleetCsv } from './fleet-lists/export';
export { fleetFromJson } from './fleet-lists/from-json';
export type { FleetEntry, FleetError, FleetList } from './fleet-lists/list';
export { FLEET_OPTIONS, parseFleetOptions } from './fleet-lists/mapping';
export { changesBetween } from './fleet-lists/update';
export { MAX_FLEET_BYTES, MAX_FLEET_ROWS, TooLarge } from './limits';

/**
 * Reads a fleet list from a table or from JSON; `checkFleet` then judges its entries. A fault of the whole file, such
 * as an ambiguity or a missing column, is InvalidInput or TooLarge.
 */
export async function readFleetFile(path: string, options: FleetOptions = {}): Promise<FleetList> {
  const textOptions = { ...options, keepsText: true };
  const file = await openFile(path, { sheet: options.sheet, maxBytes: MAX_FLEET_BYTES });
  try {
    const json = file.workbook ? undefined : await readJson(file.path, textOptions);
    if (json !== undefined) return fleetFromJson(json);
    const table = await findTable(file, { ...textOptions, recognise: (names) => recognise(names, options) });
    return await fleetFromTable(table, options);
  } finally {
    await file.close();
  }
}
