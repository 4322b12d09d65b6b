import { doubtsOf, type DoubtedRange } from '@cw/core/findings/doubts';
import type { Micros } from '@cw/core/time';
import type { AlertRow } from '../alerts/alert';
import type { Sql } from '../database/sql';

/** The ranges of a coupling's values that the rules doubt, and that touch this time. They lie in its sensor faults. */
export async function loadDoubts(
  sql: Sql,
  couplingId: string,
  from: Micros = 0,
  to: Micros = Infinity,
): Promise<DoubtedRange[]> {
  const faults = `SELECT subject, detail, "clearedAt" FROM alerts WHERE "couplingId" = $1 AND kind = 'sensor-fault'
    AND detail IS NOT NULL AND NOT withdrawn AND "raisedAt" <= $3`;
  const rows = await sql.query<AlertRow>(`${faults} AND "closedAt" >= $2 UNION ALL ${faults} AND "closedAt" IS NULL`, [
    couplingId,
    from,
    to,
  ]);
  return doubtsOf(rows).filter((range) => range.from <= to && range.to >= from);
}
