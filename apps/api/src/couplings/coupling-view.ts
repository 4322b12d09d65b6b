import { resolveConfiguration } from '@cw/core/configuration/index';
import { versionAt } from '@cw/core/engine/timeline';
import { serviceRecord, type ServiceRecord } from '@cw/core/maintenance/service-record';
import { MONITORING, monitoringOf } from '@cw/core/monitoring/monitoring';
import { gapLines } from '@cw/core/rules/wording';
import { signalValue } from '@cw/core/readings/items';
import { SIGNALS } from '@cw/core/readings/signals';
import { parseIso, seconds, toIso, type Micros } from '@cw/core/time';
import type { StoredCoupling, Tally } from '@cw/store/couplings/coupling-store';
import { outageSchema, outageView, type OutageRow } from '@cw/store/outages/outage';
import { isoOrNull } from '@cw/store/findings/views';
import { z } from 'zod';
import { storedConfigurationSchema } from './stored-configuration';

const time = z.iso.datetime();

export const couplingSchema = z
  .object({
    id: z.string(),
    ...storedConfigurationSchema.shape,
    family: z.string(),
    version: z.number(),
    effectiveAt: time.nullable().describe('Null for the first version, which holds from the beginning.'),
    limits: z.record(z.string(), z.number()).describe('The limits in force.'),
    overrides: z.record(z.string(), z.number().nullable()).describe('The `limits` of the configuration.'),
    limitSources: z
      .record(z.string(), z.string())
      .describe('`catalogue` with its sheet, `derived`, `default` or `override`.'),
    limitNotes: z.record(z.string(), z.string()),
    unchecked: z.array(z.string()),
    warnings: z.array(z.string()),
    health: z.enum(['ok', 'warning', 'critical']).describe('The worst active alert.'),
    monitoring: z
      .enum(MONITORING)
      .describe(
        'How well it is heard. `impaired`: a fault of a sensor or a clock, refused messages, or silence. `manual`: only entries and files.',
      ),
    outOfService: outageSchema.nullable().describe('While it is set, alerts are recorded but notify nobody.'),
    latest: z.record(z.string(), z.object({ ts: time, value: z.union([z.number(), z.boolean()]) })),
    counters: z.object({ readings: z.number(), disengagements: z.number(), disengagementsSinceInspection: z.number() }),
    replacements: z.array(z.object({ at: time, serialNumber: z.string().nullable() })),
    createdAt: time,
  })
  .describe('The configuration in force, with all its fields, and what follows from it.');
export type CouplingView = z.infer<typeof couplingSchema>;

export const COUPLING_COLUMNS = [
  'id',
  'site',
  'name',
  'type',
  'size',
  'serialNumber',
  'setpointNm',
  'health',
  'counters',
  'latest',
  'outOfService',
  'monitoring',
];

export function recordOf(coupling: StoredCoupling, now: Micros): ServiceRecord {
  return serviceRecord(versionAt(coupling.versions, now).configuration, coupling);
}

/** That of the last replacement, unless a configuration has named another since. */
function serialNumberOf({ versions, replacements }: StoredCoupling, now: Micros): string | undefined {
  const configured = versionAt(versions, now).configuration.serialNumber;
  const replacement = replacements.at(-1);
  if (!replacement || configured !== versionAt(versions, replacement.at).configuration.serialNumber) return configured;
  return replacement.serialNumber ?? undefined;
}

function installationWarnings(installedAt: string | undefined, now: Micros): string[] {
  if (installedAt === undefined || parseIso(installedAt) <= now) return [];
  return [`installedAt ${installedAt.slice(0, 10)} is in the future, and no reading before it is judged.`];
}

export function couplingView(coupling: StoredCoupling, tally: Tally, now: Micros, outage?: OutageRow): CouplingView {
  const { version, from, configuration } = versionAt(coupling.versions, now);
  const { equipment, ...explained } = resolveConfiguration(configuration);
  const { unit, sinceInspection } = recordOf(coupling, now);
  const { readings, latest } = coupling.status;
  const signals: CouplingView['latest'] = {};
  for (let at = 0; at < latest.length; at += 3) {
    signals[SIGNALS[latest[at]]] = { ts: toIso(latest[at + 1]), value: signalValue(latest[at], latest[at + 2]) };
  }
  const arriving = now - (tally.arrivedAt ?? 0) <= seconds(equipment.limits.silentAfterS);
  const reporting = coupling.status.heardAt !== null || tally.linked || arriving;
  return {
    id: coupling.id,
    ...configuration,
    serialNumber: serialNumberOf(coupling, now),
    site: coupling.site,
    version,
    effectiveAt: isoOrNull(from || null),
    limits: { ...equipment.limits },
    overrides: { ...configuration.limits },
    ...explained,
    unchecked: [...explained.unchecked, ...gapLines(coupling.status.gaps)],
    warnings: [...explained.warnings, ...installationWarnings(configuration.installedAt, now)],
    monitoring: monitoringOf({ impaired: tally.impaired, reporting, readings }),
    health: tally.worstActive ?? 'ok',
    outOfService: outage ? outageView(outage) : null,
    latest: signals,
    counters: {
      readings,
      disengagements: unit.prior + tally.disengagements,
      disengagementsSinceInspection: sinceInspection.prior + tally.disengagementsSinceInspection,
    },
    replacements: coupling.replacements.map(({ at, serialNumber }) => ({ at: toIso(at), serialNumber })),
    createdAt: toIso(coupling.createdAt),
  };
}
