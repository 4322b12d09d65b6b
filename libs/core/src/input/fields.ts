import { z } from 'zod';
import { nearest, quoted } from './nearest';
import { InvalidInput } from '../invalid-input';

/** Builders for the fields of a request. Each message reads on from the field's name and states what is allowed. */

function expected(what: string): { error: (issue: { input?: unknown }) => string } {
  return { error: ({ input }) => (input === undefined ? `is required: ${what}` : `must be ${what}`) };
}

export function between(min: number, max: number): z.ZodNumber {
  return z
    .number(expected(`a number from ${min} to ${max}`))
    .min(min)
    .max(max);
}

export function whole(min: number, max: number): z.ZodNumber {
  return z
    .number(expected(`a whole number from ${min} to ${max}`))
    .int()
    .min(min)
    .max(max);
}

/** The floor keeps quotients finite; it is far below any real figure. */
export function positive(max: number): z.ZodNumber {
  return between(0.001, max);
}

export const torqueNm = positive(1e9);
export const forceN = positive(1e9);
export const speedRpm = positive(1e6);
export const lengthMm = positive(1e5);

export function oneOf<const T extends readonly string[]>(values: T): z.ZodEnum<{ [V in T[number]]: V }> {
  return z.enum(values, {
    error: ({ input }) =>
      `must be one of ${values.join(', ')}` +
      (typeof input === 'string' ? `. The nearest is ${nearest(input, values)}` : ''),
  });
}

/** PostgreSQL stores neither NUL nor half of a surrogate pair. */
export function text(maxLength: number): z.ZodString {
  return z
    .string(expected(`text of at most ${maxLength} characters`))
    .max(maxLength, { abort: true })
    .refine((value) => !value.includes('\0') && !/\p{Cs}/u.test(value), 'must not hold NUL or broken Unicode');
}

export const sizeText = z.union([text(100), z.number()], expected('text of at most 100 characters, or a number'));

/** An object that refuses unknown fields, because a misspelt limit would otherwise be ignored in silence. */
export function fields<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === 'unrecognized_keys'
        ? `has no field ${quoted(issue.keys[0])}. The nearest is ${nearest(issue.keys[0], Object.keys(shape))}`
        : 'must be a JSON object',
  });
}

type Nullish<Shape extends Record<string, z.ZodType>> = {
  [Name in keyof Shape]: z.ZodOptional<z.ZodNullable<Shape[Name]>>;
};

/** Lets each field be left out or null. */
export function nullish<Shape extends Record<string, z.ZodType>>(shape: Shape): Nullish<Shape> {
  return Object.fromEntries(Object.entries(shape).map(([name, field]) => [name, field.nullish()])) as Nullish<Shape>;
}

export type Given<T> = { [Name in keyof T]: Exclude<T[Name], null> };

/** Drops the fields that are null or undefined. */
export function given<T extends object>(values: T): Given<T> {
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value != null)) as Given<T>;
}

const MAX_FAULTS = 5;

/** The value, or InvalidInput with its first few faults. An unknown field comes first: it may explain a missing one. */
export function check<T>(schema: z.ZodType<T>, value: unknown, subject: string): T {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const issues = result.error.issues.toSorted(
    (a, b) => +(b.code === 'unrecognized_keys') - +(a.code === 'unrecognized_keys'),
  );
  const faults = new Set(issues.map(({ path, message }) => `${path.join('.') || subject} ${message}.`));
  const [first] = issues;
  const path = first.code === 'unrecognized_keys' ? [...first.path, first.keys[0].slice(0, 100)] : first.path;
  throw new InvalidInput(path.join('.') || subject, [...faults].slice(0, MAX_FAULTS).join(' '));
}
