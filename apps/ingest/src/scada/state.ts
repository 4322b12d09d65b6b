import { toIso } from '@cw/core/time';
import type { CouplingState } from '@cw/store/couplings/coupling-states';

/** Plain values come first, because a SCADA system maps those to tags most easily. */
export function statePayload({ id, site, outOfService, alerts }: CouplingState): string {
  const worst = alerts.find(({ severity }) => severity === 'critical') ?? alerts.at(0);
  return JSON.stringify({
    coupling: id,
    site,
    health: worst?.severity ?? 'ok',
    disengaged: alerts.some(({ kind }) => kind === 'trip'),
    silent: alerts.some(({ kind }) => kind === 'silent'),
    outOfService,
    unacknowledged: alerts.filter((alert) => alert.acknowledgedAt === null && alert.shelvedUntil === null).length,
    alerts: alerts.map(({ raisedAt, acknowledgedAt, shelvedUntil, ...alert }) => ({
      ...alert,
      raisedAt: toIso(raisedAt),
      acknowledged: acknowledgedAt !== null,
      shelved: shelvedUntil !== null,
    })),
  });
}
