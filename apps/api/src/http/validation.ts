import { check } from '@cw/core/input/fields';
import { parseTime, parseIso, type Micros } from '@cw/core/time';
import { Injectable, type ArgumentMetadata, type PipeTransform } from '@nestjs/common';
import { z } from 'zod';

const SUBJECTS: Partial<Record<ArgumentMetadata['type'], string>> = { body: 'The body', query: 'The query' };

/** Checks each argument that has a schema. A failure names the field and what is allowed. */
@Injectable()
export class SchemaPipe implements PipeTransform {
  transform(value: unknown, { schema, type, data }: ArgumentMetadata): unknown {
    if (!schema) return value;
    return check(schema as z.ZodType, type === 'body' ? (value ?? {}) : value, data ?? SUBJECTS[type] ?? 'The request');
  }
}

const LAST_MOMENT = Date.UTC(2200, 0, 1) * 1000;

function readMoment(value: string | number): Micros {
  if (typeof value === 'number') return parseTime(value);
  if (/^\d{4}-\d\d-\d\d$/.test(value)) return parseIso(`${value}T00:00Z`);
  // In a query string, the + of an offset arrives as a space.
  return parseTime(value.replace(/(:\d\d(?:\.\d+)?) (\d\d:?\d\d)$/, '$1+$2'));
}

const MOMENT = 'must be a time such as 2026-03-02T10:15:00Z, a date or an epoch, from 1970 to 2199';

export const moment = z
  .union([z.string().max(60), z.number()], { error: MOMENT })
  .transform(readMoment)
  .refine((time) => time >= 0 && time < LAST_MOMENT, MOMENT)
  .describe('ISO 8601 with an offset, a date (midnight UTC), or an epoch.');
