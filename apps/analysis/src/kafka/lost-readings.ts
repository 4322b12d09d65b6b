import { toIso, type Micros } from '@cw/core/time';
import type { Gap } from '@cw/runtime/handover/kafka-gaps';
import { couplingsWithAcknowledgedLoss, READINGS_LOST, type Exposed } from '@cw/store/alerts/lost-readings';
import type { Connections } from '@cw/store/database/connections';
import { appendEvents } from '@cw/store/events/events';
import { lockCouplings } from '@cw/store/findings/findings';
import { recordMonitoringAlerts, type MonitoringChange } from '../recording/monitoring-alerts';

const FATE: Record<Gap['cause'], string> = {
  retention: "Kafka's retention deleted",
  compaction: "Kafka's compaction deleted",
  damage: 'a damaged Kafka batch held',
};

export function describeGap(partition: number, { cause, records, firstOffset, lastOffset }: Gap): string {
  const what = `${records} ${records === 1 ? 'record' : 'records'}`;
  return `${FATE[cause]} ${what} that analysis had not read (partition ${partition}, offsets ${firstOffset} to ${lastOffset})`;
}

/** Nobody knows whose the records were, so every coupling of their partition gets the alert. */
export async function raiseLostReadings(
  database: Connections,
  couplings: Exposed[],
  gap: string,
  now: Micros,
): Promise<void> {
  // A loss that somebody has acknowledged must not hide a new one.
  await clearAcknowledgedLosses(database, now);
  const raise = ({ couplingId, lastReadingAt, earlier }: Exposed): MonitoringChange => {
    const since = earlier ? earlier.since : lastReadingAt === null ? undefined : toIso(lastReadingAt);
    const told = earlier && earlier.gap !== gap ? `${gap}, after earlier losses` : gap;
    return {
      couplingId,
      kind: READINGS_LOST,
      severity: 'critical',
      raisedAt: now,
      detail: { ...(since && { since }), gap: told },
    };
  };
  await record(database, couplings.map(raise), now);
}

/** The readings do not come back, so nothing but a person ends the alert. */
export async function clearAcknowledgedLosses(database: Connections, now: Micros): Promise<void> {
  const ids = await couplingsWithAcknowledgedLoss(database);
  await record(
    database,
    ids.map((couplingId) => ({ couplingId, kind: READINGS_LOST, clearedAt: now })),
    now,
  );
}

async function record(database: Connections, changes: MonitoringChange[], now: Micros): Promise<void> {
  if (changes.length === 0) return;
  await database.transaction(async (sql) => {
    const couplings = await lockCouplings(
      sql,
      changes.map(({ couplingId }) => couplingId),
    );
    const existing = changes.filter(({ couplingId }) => couplings.has(couplingId));
    await appendEvents(sql, await recordMonitoringAlerts(sql, existing, couplings, now), now);
  });
}
