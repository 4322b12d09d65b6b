import { resolveConfiguration, type Configuration, type Equipment } from '@cw/core/configuration/index';
import type { Intervention, Timeline, Version, VoidedRange } from '@cw/core/engine/timeline';
import type { MonitorState } from '@cw/core/monitoring/monitor';
import { RULES } from '@cw/core/rules/index';
import { parseIso, type Micros } from '@cw/core/time';
import type { Sql } from '../database/sql';

export interface ConfiguredVersion extends Version {
  configuration: Configuration;
  equipment: Equipment;
}

/** What analysis must know of a coupling before it judges a reading. */
export interface CouplingFacts {
  id: string;
  key: number;
  timeline: Omit<Timeline, 'versions'> & { versions: ConfiguredVersion[] };
  journalId: number;
  frozenUntil: Micros;
  heardAt: Micros | null;
  /** When its active `silent` alert was raised. */
  silentSince: Micros | null;
  /** As it was loaded. */
  monitor: MonitorState | null;
}

interface Row extends Omit<CouplingFacts, 'timeline'> {
  versions: { from: Micros; body: Configuration }[];
  interventions: Intervention[] | null;
  voided: VoidedRange[] | null;
}

/** Couplings that do not exist are left out. */
export async function loadCouplingFacts(sql: Sql, ids: string[]): Promise<CouplingFacts[]> {
  const rows = await sql.query<Row>(
    `SELECT c.id, c.key, s."journalId", s."frozenUntil", s."heardAt",
       (SELECT max("raisedAt") FROM alerts WHERE "couplingId" = c.id AND kind = 'silent' AND "clearedAt" IS NULL) AS "silentSince",
       (SELECT state FROM monitors WHERE id = c.id) AS monitor,
       (SELECT json_agg(v ORDER BY "from") FROM (
          SELECT DISTINCT ON ("from") "from", body FROM configurations WHERE "couplingId" = c.id
          ORDER BY "from", version DESC) v) AS versions,
       (SELECT json_agg(i ORDER BY at) FROM (SELECT kind, at, "tripAt" FROM interventions WHERE "couplingId" = c.id) i) AS interventions,
       (SELECT json_agg(v) FROM (SELECT signal, "from", "to" FROM voids WHERE "couplingId" = c.id) v) AS voided
     FROM couplings c JOIN statuses s ON s."couplingId" = c.id WHERE c.id = ANY ($1)`,
    [ids],
  );
  return rows.map(({ versions, interventions, voided, ...coupling }) => ({
    ...coupling,
    timeline: {
      rules: RULES,
      versions: versions.map(versionOf),
      interventions: interventions ?? [],
      voided: voided ?? [],
    },
  }));
}

function versionOf({ from, body }: Row['versions'][number]): ConfiguredVersion {
  const installedAt = body.installedAt === undefined ? 0 : parseIso(body.installedAt);
  return { from, installedAt, configuration: body, equipment: resolveConfiguration(body).equipment };
}
