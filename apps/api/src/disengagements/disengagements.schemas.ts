import { GROUPINGS } from '@cw/core/analytics/disengagement-statistics';
import { fields, nullish, oneOf, text } from '@cw/core/input/fields';
import { EVIDENCE } from '@cw/core/findings/disengagements';
import { disengagementSchema } from '@cw/store/disengagements/disengagement';
import { ALERT_STATES, time } from '@cw/store/findings/views';
import { z } from 'zod';
import { LIST, someOf } from '../http/lists';
import { readingSchema } from '../readings/readings.schemas';

export const disengagementsQuery = fields({
  ...LIST,
  state: someOf(ALERT_STATES),
  evidence: someOf(EVIDENCE),
  type: text(100).optional().describe('The type that the coupling has now.'),
  cause: text(200).optional(),
  hasCause: oneOf(['true', 'false'])
    .transform((given) => given === 'true')
    .optional(),
});
export type DisengagementsQuery = z.infer<typeof disengagementsQuery>;

const { limit, cursor, ...FILTERS } = disengagementsQuery.shape;
export const statisticsQuery = fields({ ...FILTERS, by: oneOf(GROUPINGS).default('coupling') });
export type StatisticsQuery = z.infer<typeof statisticsQuery>;

const orNone = (maxLength: number): z.ZodType<string | null, string> =>
  text(maxLength).transform((given) => given.trim() || null);

export const explanation = fields(nullish({ cause: orNone(200), notes: orNone(4000) })).refine(
  ({ cause, notes }) => cause !== undefined || notes !== undefined,
  'must give cause, notes or both; null takes one away',
);
export type Explanation = z.infer<typeof explanation>;

export const withTraceSchema = disengagementSchema.extend({
  trace: z.array(readingSchema).describe('The readings around it.'),
});

const figure = z.number().nullable();
const figuresSchema = z.object({
  count: z.number(),
  couplings: z.number(),
  active: z.number().describe('Not yet engaged again.'),
  firstAt: time.nullable(),
  lastAt: time.nullable(),
  meanTimeBetweenS: figure.describe('From one disengagement to the next of the same coupling.'),
  downtimeS: z.number().describe('Active ones count up to now.'),
  meanDowntimeS: figure.describe('Of those that have ended.'),
  meanReleasePercent: figure.describe('The peak load as a share of the setpoint.'),
  minReleasePercent: figure,
  maxReleasePercent: figure,
  releaseDriftPercentPer30Days: figure.describe('Negative where couplings let go ever earlier.'),
});
export type FiguresView = z.infer<typeof figuresSchema>;

export const groupSchema = z.object({
  key: z.string().nullable().describe('The coupling, type, site, cause (null for none) or month (2026-03).'),
  ...figuresSchema.shape,
});

export const statisticsSchema = z.object({
  by: z.enum(GROUPINGS),
  total: figuresSchema,
  items: z.array(groupSchema).describe('Months in order; other groups worst first.'),
  nextCursor: z.null(),
  worstOffenders: z.array(groupSchema).describe('The ten couplings that disengaged most often.'),
});
export type StatisticsView = z.infer<typeof statisticsSchema>;
