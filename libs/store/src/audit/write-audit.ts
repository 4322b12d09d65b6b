import type { Principal } from '@cw/core/access/roles';
import type { Micros } from '@cw/core/time';
import { randomUUID } from 'node:crypto';
import { insertAll, sqlOf, type PrismaTransaction } from '../database/sql';

export interface AuditRecord {
  /** Such as `job.completed`. */
  action: string;
  /** The id of what was changed. */
  target: string;
  site?: string;
  couplingId?: string;
  /** Never a secret. */
  details?: object;
}

/** Call it in the transaction of the change, so that there is neither without the other. */
export async function audit(
  transaction: PrismaTransaction,
  caller: Principal,
  at: Micros,
  ...records: AuditRecord[]
): Promise<void> {
  const who = { at, actor: caller.name, actorId: caller.id };
  const rows = records.map(({ action, target, site, couplingId, details }) => ({
    ...{ id: randomUUID(), ...who, action, target, site, couplingId },
    details: details && JSON.stringify(details),
  }));
  await insertAll(sqlOf(transaction), 'audit', rows);
}
