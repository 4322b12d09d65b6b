import type { Sql } from '../database/sql';

/** Stored readings name their coupling by its key, a number. People know it by its id. */
export async function couplingIdsByKey(sql: Sql, keys: number[]): Promise<Map<number, string>> {
  const rows = await sql.query<{ key: number; id: string }>('SELECT key, id FROM couplings WHERE key = ANY ($1)', [
    keys,
  ]);
  return new Map(rows.map(({ key, id }) => [key, id]));
}
