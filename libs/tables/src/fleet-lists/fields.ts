import { configurationSchema } from '@cw/core/configuration';
import { conversion, type Convert, type Quantity } from '@cw/core/readings/units';
import { z } from 'zod';

/** A column that a fleet list may have. */
export interface Field {
  /** `setpointNm`, `limits.maxSpeedRpm`. */
  path: string;
  kind: 'text' | 'choice' | 'moment' | 'number';
  /** The unit that ends the name, such as `Nm` or `Days`. */
  suffix?: string;
  /** Where other units convert to that one. */
  quantity?: Quantity;
}

const QUANTITY_OF_SUFFIX: Record<string, Quantity | undefined> = {
  Nm: 'torque',
  N: 'force',
  Kw: 'power',
  Rpm: 'speed',
  Mm: 'length',
  Deg: 'angle',
  C: 'temperature',
};

/** Units that convert to no other, with the ways to write them in a header. */
const FIXED_UNITS: Record<string, RegExp | undefined> = {
  S: /^(s|secs?|seconds?)$/i,
  Days: /^(d|days?)$/i,
  Percent: /^(%|percent|pct)$/i,
  Hz: /^hz$/i,
  K: /^(k|°c)$/i,
};

const SUFFIX = new RegExp(`(?<=[a-z])(${Object.keys({ ...QUANTITY_OF_SUFFIX, ...FIXED_UNITS }).join('|')})$`);

function fieldsOf(schema: z.ZodType, path: string): Field[] {
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodNullable) {
    return fieldsOf(schema.unwrap() as z.ZodType, path);
  }
  if (schema instanceof z.ZodObject) {
    return Object.entries<z.ZodType>(schema.shape).flatMap(([name, inner]) =>
      fieldsOf(inner, path ? `${path}.${name}` : name),
    );
  }
  if (schema instanceof z.ZodEnum) return [{ path, kind: 'choice' }];
  if (schema instanceof z.ZodNumber) {
    const suffix = SUFFIX.exec(path)?.[0];
    return [{ path, kind: 'number', suffix, quantity: QUANTITY_OF_SUFFIX[suffix ?? ''] }];
  }
  const isMoment = schema.safeParse('2026-03-02').success && !schema.safeParse('words').success;
  return [{ path, kind: isMoment ? 'moment' : 'text' }];
}

/** The id and every field of a configuration, in the order of its schema. */
export const FIELDS: readonly Field[] = [{ path: 'id', kind: 'text' }, ...fieldsOf(configurationSchema, '')];

export const same: Convert = (value) => value;

export function conversionTo({ quantity, suffix }: Field, unit: string): Convert | undefined {
  if (quantity) return conversion(quantity, unit);
  return !suffix || FIXED_UNITS[suffix]?.test(unit) ? same : undefined;
}
