import { isPassing } from './failures';
import type { Sql } from './sql';

/**
 * Inside a transaction, does the work for all items at once. If that fails, it takes the work back and halves the items
 * until the failing ones stand alone. Returns those, with their errors; the work of the others is done.
 */
export async function allButFailing<Item>(
  sql: Sql,
  items: Item[],
  work: (some: Item[]) => Promise<void>,
): Promise<Map<Item, Error>> {
  if (items.length === 0) return new Map();
  await sql.query('SAVEPOINT some_items');
  try {
    await work(items);
    await sql.query('RELEASE some_items');
    return new Map();
  } catch (error) {
    if (isPassing(error)) throw error;
    await sql.query('ROLLBACK TO some_items; RELEASE some_items');
    if (items.length === 1) return new Map([[items[0], error as Error]]);
  }
  const half = items.length >> 1;
  const failed = await allButFailing(sql, items.slice(0, half), work);
  return new Map([...failed, ...(await allButFailing(sql, items.slice(half), work))]);
}
