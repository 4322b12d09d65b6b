import { configurationSchema, type Configuration } from '@cw/core/configuration/index';
import { z } from 'zod';

/** Of a request only: it is stored beside the configuration, or under `limits` or `duty`. */
const NOT_STORED = {
  effectiveAt: true,
  inspectionDays: true,
  inspectionDisengagements: true,
  wearCheckDays: true,
  silentAfterS: true,
  powerKw: true,
  drumSpeedRpm: true,
  speedRpm: true,
  driveGroup: true,
} as const;

/** A request may give null for a field. What is stored leaves the field out. */
function withoutNull(field: z.ZodType): z.ZodType {
  if (field instanceof z.ZodOptional) return withoutNull(field.unwrap() as z.ZodType).optional();
  return field instanceof z.ZodNullable ? (field.unwrap() as z.ZodType) : field;
}

const stored = Object.entries(configurationSchema.omit(NOT_STORED).shape).map(([name, field]) => [
  name,
  withoutNull(field),
]);

/** A configuration in an answer. It follows the request's schema, so a new field needs no line here. */
export const storedConfigurationSchema = z.object({
  ...(Object.fromEntries(stored) as { [Name in keyof Configuration]-?: FieldSchema<Name> }),
  type: z.string(),
  size: z.string().describe('Empty on a custom coupling that was given none.'),
});

type FieldSchema<Name extends keyof Configuration> = undefined extends Configuration[Name]
  ? z.ZodOptional<z.ZodType<Configuration[Name]>>
  : z.ZodType<Configuration[Name]>;
