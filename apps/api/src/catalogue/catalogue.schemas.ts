import { TYPE_FIELDS } from '@cw/core/catalogue/coupling-type';
import { RATING_BOUNDS, RATING_NAMES } from '@cw/core/configuration/overrides';
import { z } from 'zod';

const figure = z.number().optional();
const typeFields = z.array(z.enum(TYPE_FIELDS));

export const typeSchema = z.object({
  type: z.string(),
  family: z.enum(['safety', 'eas', 'gear', 'drum', 'custom']),
  description: z.string(),
  maker: z.string().nullable(),
  sheet: z.string().nullable().describe("The dimension sheet, or the catalogue's number and pages."),
  sizes: z.array(z.string()).describe('From the smallest to the largest.'),
  requires: typeFields.describe('What a configuration must give besides site, type and size.'),
  requiresInLinearUse: typeFields.optional().describe('In place of `requires`, where elements limit a force.'),
  optional: typeFields.optional(),
});

const sizeSchema = z
  .object({
    size: z.string(),
    sebName: z.string().optional().describe("A drum coupling's name in SEB 666212."),
    ...z.object(RATING_BOUNDS).partial().shape,
    boreMinMm: figure,
    boreMaxMm: figure,
    secondBoreMaxMm: figure,
    shrinkFitBoreMinMm: figure,
    shrinkFitBoreMaxMm: figure,
    spline: z.string().optional().describe('DIN 5480, on hubs that have no plain bore.'),
    housingDiameterMm: figure,
    stiffnessNmPerRad: figure,
    tubeStiffnessNmPerRad: figure.describe('Of 100 mm of intermediate tube.'),
    brakeDiscs: z.array(z.object({ brakeDiscMm: z.number(), maxSpeedRpm: z.number() })).optional(),
    performanceLevels: z
      .array(z.object({ performanceLevel: z.number(), nominalTorqueNm: z.number(), maxTorqueNm: z.number() }))
      .optional(),
    elementSize: z.string().optional(),
    elements: figure,
    elementAxialForceMaxN: figure.describe('The force with which one element at Fu max pushes the flanges apart.'),
    engagementFactor: figure.describe('FE / Fu of one element.'),
    engagementFactorPerM: figure.describe('FE / MG of a whole clutch.'),
    maxFlangeRadialForceN: figure,
    maxFlangeAxialForceN: figure,
    derived: z
      .record(z.string(), z.string())
      .optional()
      .describe("Ratings that this size's own sheet does not print, each with where it comes from."),
    onRequest: z.array(z.enum(RATING_NAMES)).optional().describe('Ratings that the maker gives only on request.'),
    notes: z.array(z.string()).optional(),
  })
  .describe("One row of a maker's table. A figure that the maker does not state is absent.");

export const typeWithSizesSchema = typeSchema.extend({ items: z.array(sizeSchema), nextCursor: z.string().nullable() });
