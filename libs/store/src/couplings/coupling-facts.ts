import { resolveConfiguration, type Configuration, type Equipment } from '@cw/core/configuration/index';
import type { Intervention, Timeline, Version, VoidedRange } from '@cw/core/engine/timeline';
import type { MonitorState } from '@cw/core/monitoring/monitor';
import { RULES } from '@cw/core/rules/index';
import { parseIso, type Micros } from '@cw/core/time';
import type { RulesInUse } from '@cw/core/upgrade/rules-in-use';
import type { Sql } from '../database/sql';
import type { TimelineChange } from '../inbox/inbox';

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
  /** Null until analysis has first looked at it. */
  rules: RulesInUse | null;
  setAside: boolean;
  /** Whether an alert says that a change to its past could not be judged. */
  replayFailed: boolean;
}

interface Row extends Omit<CouplingFacts, 'timeline'> {
  versions: { version: number; from: Micros; body: Configuration }[];
  interventions: (Intervention & { id: number })[] | null;
  voided: (VoidedRange & { id: number })[] | null;
}

/** Couplings that do not exist are left out. */
export async function loadCouplingFacts(sql: Sql, ids: string[]): Promise<CouplingFacts[]> {
  return (await loadRows(sql, ids)).map((row) => factsOf(row, []));
}

/** One coupling, with its timeline also as it would be without some changes. */
export async function loadWithAndWithout(
  sql: Sql,
  id: string,
  changes: TimelineChange[],
): Promise<{ facts: CouplingFacts; without: Timeline }> {
  const [row] = await loadRows(sql, [id]);
  const facts = factsOf(row, []);
  return { facts, without: changes.length === 0 ? facts.timeline : factsOf(row, changes).timeline };
}

function loadRows(sql: Sql, ids: string[]): Promise<Row[]> {
  const active = 'FROM alerts WHERE "couplingId" = c.id AND "clearedAt" IS NULL';
  return sql.query<Row>(
    `SELECT c.id, c.key, s."journalId", s."frozenUntil", s."heardAt", j.rules, j."setAsideAfter" IS NOT NULL AS "setAside",
       (SELECT max("raisedAt") ${active} AND kind = 'silent') AS "silentSince",
       (SELECT state FROM monitors WHERE id = c.id) AS monitor,
       EXISTS (SELECT ${active} AND kind = 'not-judged' AND subject = 'past') AS "replayFailed",
       (SELECT json_agg(v ORDER BY "from", version) FROM (
          SELECT version, "from", body FROM configurations WHERE "couplingId" = c.id) v) AS versions,
       (SELECT json_agg(i ORDER BY at) FROM (SELECT id, kind, at, "tripAt", after FROM interventions WHERE "couplingId" = c.id) i) AS interventions,
       (SELECT json_agg(v) FROM (SELECT id, signal, "from", "to" FROM voids WHERE "couplingId" = c.id) v) AS voided
     FROM couplings c JOIN statuses s ON s."couplingId" = c.id LEFT JOIN judging j ON j."couplingId" = c.id
     WHERE c.id = ANY ($1)`,
    [ids],
  );
}

function factsOf({ versions, interventions, voided, ...coupling }: Row, leftOut: TimelineChange[]): CouplingFacts {
  const kept = (name: keyof TimelineChange, id: number): boolean => !leftOut.some((change) => change[name] === id);
  const timeline = {
    rules: RULES,
    ruleStarts: coupling.rules?.ruleStarts,
    // Of two versions for one time, the later entry holds.
    versions: versions
      .filter(({ version }) => kept('version', version))
      .filter(({ from }, index, all) => all[index + 1]?.from !== from)
      .map(versionOf),
    interventions: (interventions ?? []).filter(({ id }) => kept('intervention', id)),
    voided: (voided ?? []).filter(({ id }) => kept('void', id)),
  };
  return { ...coupling, timeline };
}

function versionOf({ from, body }: Row['versions'][number]): ConfiguredVersion {
  const installedAt = body.installedAt === undefined ? 0 : parseIso(body.installedAt);
  return {
    from,
    installedAt,
    configuration: body,
    equipment: resolveConfiguration(body).equipment,
    applying: undefined,
  };
}
