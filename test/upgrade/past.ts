import { readingsAfter } from '@cw/store/readings/reading-store';
import { createHash } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { Product } from '../support/product';
import { IDS, sql } from './released-plant';

const TABLES = ['alerts', 'disengagements', 'jobs'];
/** How a release words an alert is no part of the past. */
const WORDING = ['message', 'action'];

const hashOf = (value) => createHash('sha256').update(JSON.stringify(value)).digest('hex');

/** All that an upgrade must leave alone: the rows, and what the API makes of them. */
export async function pastOf(product: Product) {
  const { api } = product;
  const things = new Map<string, { label: string; fields: object }>();
  const keep = (id, label, fields) => things.set(id, { label, fields });
  for (const table of TABLES) {
    for (const row of await sql(product, `SELECT * FROM ${table}`)) {
      const label = `${row.couplingId} ${table === 'disengagements' ? 'disengagement' : `${row.kind} ${table.slice(0, -1)}`}`;
      keep(`${table} ${row.id}`, label, row);
    }
  }
  const keys = await sql(product, 'SELECT id, key FROM couplings');
  const starts = keys.map(({ key }) => ({ key, after: 0 }));
  const stored = await readingsAfter({ query: (text, values) => sql(product, text, values) }, starts);
  for (const { id, key } of keys) {
    const { counters, latest, health, version } = await api.coupling(id);
    keep(id, id, { ...counters, latest, health, version, stored: hashOf(stored.get(key)) });
  }
  const [{ lastEvent }] = await sql(product, 'SELECT max(id) AS "lastEvent" FROM events');
  return { things, lastEvent };
}

export type Past = Awaited<ReturnType<typeof pastOf>>;

/** The answers that a program written for the released commit reads, without their wording. */
export async function answersOf({ api }: Product) {
  const lists = await Promise.all([...TABLES, 'audit'].map((list) => api.list(`/v1/${list}`)));
  const traces = await Promise.all(lists[1].map(({ id }) => api.get(`/v1/disengagements/${id}`)));
  const readings = await Promise.all(IDS.map(async (id) => hashOf(await api.list(`/v1/couplings/${id}/readings`))));
  const trends = await Promise.all(IDS.map((id) => api.get(`/v1/couplings/${id}/readings?points=50`)));
  return JSON.parse(
    JSON.stringify([...lists, traces, readings, trends], (name, value) => (WORDING.includes(name) ? undefined : value)),
  );
}

/** In words, such as "new mill trip alert" or "mill trip alert: clearedAt". Fields that `before` lacks do not count. */
export function differences(before: Past, after: Past): string[] {
  const told = [...before.things].flatMap(([id, { label }]) => (after.things.has(id) ? [] : `deleted ${label}`));
  for (const [id, { label, fields }] of after.things) {
    const old = before.things.get(id)?.fields;
    const changed = Object.keys(old ?? {}).filter((name) => !isDeepStrictEqual(old[name], fields[name]));
    if (!old) told.push(`new ${label}`);
    else if (changed.length > 0) told.push(`${label}: ${changed.sort().join(' ')}`);
  }
  return told.sort();
}

export async function eventsSince(product: Product, { lastEvent }: Past): Promise<string[]> {
  const events = await sql(product, `SELECT "couplingId", type, data ->> 'kind' AS kind FROM events WHERE id > $1`, [
    lastEvent,
  ]);
  return events.map(({ couplingId, type, kind }) => [couplingId, type, kind].join(' ').trim()).sort();
}
