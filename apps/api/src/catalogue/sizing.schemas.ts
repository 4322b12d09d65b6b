import type * as sizing from '@cw/core/sizing/index';
import { z } from 'zod';

const figure = z.number().optional();
const notes = z.array(z.string());

const steps = z
  .array(
    z.object({
      name: z.string(),
      formula: z.string(),
      figures: z.record(z.string(), z.union([z.number(), z.string()])),
      result: z.number(),
      unit: z.string().describe('Empty for a pure number.'),
    }),
  )
  .describe('The calculation, complete enough to be redone by hand.');

const check = z.object({
  name: z.string(),
  value: z.number(),
  must: z.enum(['at most', 'at least']),
  limitName: z.string(),
  limit: z.number().nullable().describe('Null where the maker states none.'),
  unit: z.string(),
  outcome: z.enum(['pass', 'fail', 'unchecked']),
});

const candidate = z.object({
  type: z.string(),
  size: z.string(),
  sheet: z.string().nullable(),
  brakeDiscMm: figure,
  performanceLevel: figure,
  steps,
  checks: z.array(check),
});

function selection<Size extends z.ZodType>(size: Size): Record<'sizes' | 'rejected', z.ZodArray<Size>> {
  return {
    sizes: z.array(size).describe('The smallest size of each type that fails no check.'),
    rejected: z.array(size).describe('For each other type, the size that comes closest.'),
  };
}

const elementOptions = z
  .array(
    candidate.extend({
      passes: z.boolean().describe('Whether the force on each element is within its adjustable range.'),
      elements: z.number(),
      elementForceN: z.number().describe('Fu: what each element is set to.'),
      setpointMinNm: figure,
      setpointMaxNm: figure,
      setpointMinN: figure,
      setpointMaxN: figure,
      engagementForceN: figure.describe('FE, for each element.'),
      flangeAxialForceMaxN: figure.describe('What all elements at Fu max exert on the bearing of the flanges.'),
    }),
  )
  .describe('With a pitch diameter, or in linear use: how many elements of each size it takes.');

export const safetyAnswerSchema = z.object({
  driveTorqueNm: figure,
  setpointNm: z.number().describe('Tso.'),
  steps,
  ...selection(candidate),
  elementOptions,
  notes,
}) satisfies z.ZodType<sizing.SafetySizing>;

export const gearAnswerSchema = z.object({
  driveTorqueNm: figure,
  speedFactor: z.number().describe('f1.'),
  steps,
  ...selection(
    candidate.extend({
      rimSpeedMPerS: figure,
      balancingRecommended: z.boolean().optional(),
      stiffnessNmPerRad: figure,
    }),
  ),
  notes,
}) satisfies z.ZodType<sizing.GearSizing>;

export const drumAnswerSchema = z.object({
  serviceFactor: z.number().describe('C.'),
  driveTorqueNm: z.number().describe('Tmax.'),
  drumLoadN: figure.describe('GTr.'),
  radialLoadN: figure.describe('Fmax.'),
  steps,
  ...selection(candidate.extend({ correctedRadialLoadN: figure.describe('Fr korr.') })),
  notes,
}) satisfies z.ZodType<sizing.DrumSizing>;

export const easAnswerSchema = z.object({
  setpointNm: figure.describe('MG.'),
  requiredNominalTorqueNm: figure.describe('The TKN that the flexible part of type 435 must have.'),
  requiredMaxTorqueNm: figure,
  steps,
  ...selection(candidate.extend({ engagementForceN: figure.describe('FE, for all elements together.') })),
  elementOptions,
  notes,
}) satisfies z.ZodType<sizing.EasSizing>;

export const hubAnswerSchema = z.object({
  key: z
    .object({
      widthMm: z.number(),
      heightMm: z.number(),
      shaftDepthMm: z.number().describe('t1.'),
      hubDepthMm: z.number().describe('t2.'),
      depthToleranceMm: z.number(),
    })
    .nullable()
    .describe('By DIN 6885-1. Null for a bore outside its table.'),
  shrinkFitTemperatureC: figure,
  steps,
  notes,
}) satisfies z.ZodType<sizing.HubSizing>;
