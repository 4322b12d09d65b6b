import { reaches, type Principal } from '@cw/core/access/roles';
import { fields, oneOf, text } from '@cw/core/input/fields';
import type { Page } from '@cw/store/database/pages';
import { toCsv } from '@cw/tables/csv';
import { StreamableFile } from '@nestjs/common';
import { Readable } from 'node:stream';
import { z } from 'zod';
import { moment } from './validation';

const DEFAULT_LIMIT = 100;
const MAX_LIMIT = 1000;

export const PAGING = {
  from: moment.optional(),
  to: moment.optional(),
  limit: z.coerce
    .number({ error: 'must be a whole number of 1 or more' })
    .int()
    .min(1)
    .optional()
    .describe(`${DEFAULT_LIMIT} unless given; more than ${MAX_LIMIT} counts as ${MAX_LIMIT}.`),
  cursor: text(1000).optional().describe('The nextCursor of the page before.'),
  format: oneOf(['json', 'csv']).optional().describe('CSV without a limit has the whole list.'),
};

export const LIST = { coupling: text(100).optional(), site: text(100).optional(), ...PAGING };
export const listQuery = fields(LIST);
export type ListQuery = z.infer<typeof listQuery>;

/** One of the values, or several, with commas between them or by repeating the parameter. */
export function someOf<const Values extends readonly string[]>(
  values: Values,
): z.ZodOptional<z.ZodType<Values[number][]>> {
  return z
    .union([z.string(), z.array(z.string())])
    .transform((given) => [given].flat().flatMap((part) => part.split(',')))
    .pipe(z.array(oneOf(values)) as z.ZodType<Values[number][], string[]>)
    .optional()
    .describe(`One or more of ${values.join(', ')}.`);
}

export function pageSchema(item: z.ZodType): z.ZodType {
  return z.object({ items: z.array(item), nextCursor: z.string().nullable() });
}

/** The sites that the caller asked for and may see; null for all. */
export function sitesFor(caller: Principal, site: string | undefined): string[] | null {
  if (site === undefined) return caller.sites;
  return reaches(caller, site) ? [site] : [];
}

export type Listing<Item> = Page<Item> | StreamableFile;

/** One page as JSON or CSV, or the whole list as a stream of CSV. */
export async function listing<Item extends object>(
  { limit, cursor, format }: Pick<ListQuery, 'limit' | 'cursor' | 'format'>,
  columns: readonly string[],
  fetch: (paging: { limit: number; cursor?: string }) => Promise<Page<Item>>,
): Promise<Listing<Item>> {
  const first = await fetch({
    limit: Math.min(limit ?? (format === 'csv' ? MAX_LIMIT : DEFAULT_LIMIT), MAX_LIMIT),
    cursor,
  });
  if (format !== 'csv') return first;

  async function* lines(): AsyncGenerator<string> {
    yield toCsv(first.items, columns);
    const headerLength = toCsv([], columns).length;
    for (let page = first; limit === undefined && page.nextCursor;) {
      page = await fetch({ limit: MAX_LIMIT, cursor: page.nextCursor });
      yield toCsv(page.items, columns).slice(headerLength);
    }
  }
  return new StreamableFile(Readable.from(lines(), { objectMode: false }), { type: 'text/csv; charset=utf-8' });
}
