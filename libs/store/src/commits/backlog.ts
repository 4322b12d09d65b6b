import type { Sql } from '../database/sql';

export interface Backlog {
  deadLetters: Record<string, number>;
  queues: Record<string, number>;
}

/** What waits in the database, for all processes together. */
export async function readBacklog(sql: Sql): Promise<Backlog> {
  const [backlog] = await sql.query<Backlog>(
    `SELECT (SELECT coalesce(json_object_agg(reason, count), '{}') FROM (SELECT reason, count(*) FROM dead_letters GROUP BY 1) r) AS "deadLetters",
       json_build_object('inbox', (SELECT count(*) FROM inbox), 'journal', (SELECT count(*) FROM journal)) AS queues`,
  );
  return backlog;
}
