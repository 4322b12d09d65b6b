import { resolveConfiguration, type Equipment } from '@cw/core/configuration/index';
import { versionAt } from '@cw/core/engine/timeline';
import { serviceRecord } from '@cw/core/maintenance/service-record';
import type { Micros } from '@cw/core/time';
import type { StoredCoupling } from '../couplings/coupling-store';

/** The unit that is in place at `now`, and since when. */
export function installedUnit(coupling: StoredCoupling, now: Micros): { equipment: Equipment; from: Micros } {
  const { configuration } = versionAt(coupling.versions, now);
  return {
    equipment: resolveConfiguration(configuration).equipment,
    from: serviceRecord(configuration, coupling).unit.from,
  };
}
