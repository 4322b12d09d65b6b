import type { FleetReceipt } from '@cw/api/fleet/fleet.schemas';
import type { FileReceipt } from '@cw/api/readings/import.schemas';
import type { Receipt } from '@cw/api/readings/readings.schemas';
import { readSettings } from '@cw/runtime/settings';
import { StartupError } from '@cw/runtime/startup-error';
import type { FleetError } from '@cw/tables/fleet';
import { ApiClient, type ClientOptions } from '../client/api-client';
import { failOnRows, printAccount, requireFile } from '../client/files';
import { Progress } from '../client/progress';

export interface ImportOptions extends ClientOptions {
  coupling?: string;
  readings?: boolean;
  map?: string[];
  dryRun?: boolean;
}

type Refused = { status?: number; detail?: string };

/** Uploads a file of readings or a fleet list. */
export function importFile(file: string, options: ImportOptions, mapping: Record<string, string>): Promise<void> {
  requireFile(file);
  const api = ApiClient.from(options, readSettings());
  const { coupling, readings, map = [], dryRun } = options;
  const query = new URLSearchParams({ ...mapping, ...(dryRun && { dryRun: 'true' }) });
  for (const pair of map) {
    const [, field, column] = /^(.+?)=(.+)$/.exec(pair) ?? [];
    if (!field) throw new StartupError(`--map ${pair} names no column. Write it like --map site=Plant.`);
    query.set(field, column);
  }
  if (coupling === undefined && !readings) return importFleet(api, file, query);
  return importReadings(api, file, coupling, query);
}

function printReceipt(receipt: FileReceipt): void {
  const { read, stored, bad, ignored, rejected } = receipt.values;
  console.log(`Of ${read} values, ${stored} are good, ${bad} marked bad, ${ignored} ignored and ${rejected} rejected.`);
  printAccount(receipt);
  for (const { id, from, to, signals } of receipt.dryRun ? receipt.couplings : []) {
    console.log(`${id}, from ${from} to ${to}:`);
    for (const { signal, first, limit } of signals) {
      console.log(
        `  ${signal} ${first.map(({ value }) => value).join(', ')}${limit ? ` (${limit.name} ${limit.value})` : ''}`,
      );
    }
  }
}

async function importReadings(
  api: ApiClient,
  file: string,
  coupling: string | undefined,
  query: URLSearchParams,
): Promise<void> {
  const path =
    coupling === undefined ? '/v1/readings/import' : `/v1/couplings/${encodeURIComponent(coupling)}/readings`;
  let progress: Progress | undefined;
  let last: (Receipt & Refused & { progress?: number }) | undefined;
  try {
    for await (last of api.upload<typeof last & {}>(`${path}?${query}`, file)) {
      if (last.detail) throw new StartupError(last.detail);
      (progress ??= new Progress()).show(last.progress ?? 1, last.accepted);
    }
  } finally {
    progress?.stop();
  }
  if (!last?.errors) throw new StartupError('The import broke off. Importing the file again is safe.');
  console.log(
    `${last.dryRun ? 'Would import' : 'Imported'} ${last.accepted} readings${coupling ? ` of ${coupling}` : ''}.`,
  );
  if (last.values) printReceipt(last as FileReceipt);
  for (const warning of last.warnings ?? []) console.error(`Warning: ${warning}`);
  failOnRows(last.rejected, last.errors, `${last.rejected} rows were left out, whole or in part.`);
}

async function importFleet(api: ApiClient, file: string, query: URLSearchParams): Promise<void> {
  const path = `/v1/couplings/import?${query}`;
  for await (const answer of api.upload<FleetReceipt & Refused & { errors?: FleetError[] }>(path, file)) {
    failOnRows(answer.errors?.length ?? 0, answer.errors ?? [], 'Nothing was imported.');
    if (answer.detail)
      throw new StartupError(`${answer.detail}\nFor a file of readings, give --coupling or --readings.`);
    const { created, updated, unchanged, dryRun, keptFields, changes } = answer;
    console.log(
      `${dryRun ? 'Would import' : 'Imported'} ${created} new, ${updated} changed and ${unchanged} unchanged couplings.`,
    );
    printAccount(answer);
    if (keptFields.length > 0) console.log(`Fields without a column stay as they are: ${keptFields.join(', ')}.`);
    for (const { id, fields } of changes.filter((change) => !change.created)) {
      for (const { field, from, to } of fields)
        console.log(`${id}: ${field} from ${from ?? 'none'} to ${to ?? 'none'}`);
    }
  }
}
