import { DEFAULT_BINS } from '@cw/core/analytics/spectrum';
import { TRENDS } from '@cw/core/analytics/wear/forecast';
import { MAX_LISTED_OVERLOADS } from '@cw/core/analytics/what-if';
import { fields, forceN, nullish, torqueNm } from '@cw/core/input/fields';
import { time } from '@cw/store/findings/views';
import { z } from 'zod';
import { moment } from '../http/validation';

const figure = z.number().nullable();

export const forecastSchema = z.object({
  limitMm: figure,
  rateMmPerDay: figure.describe('At the last point.'),
  reachesLimitAt: time.nullable(),
  earliest: time.nullable().describe('With latest, a 90 % interval.'),
  latest: time.nullable(),
  reached: z.boolean().describe('The readings are at the limit or past it; the dates say when they got there.'),
  trend: z.enum(TRENDS).nullable(),
  reason: z.string().nullable().describe('Why a figure is missing, or is not a forecast.'),
  points: z
    .array(z.object({ ts: time, wearMm: z.number(), readings: z.number() }))
    .describe("The installed unit's wear as the forecast used it, oldest first."),
  band: z
    .array(z.object({ ts: time, wearMm: z.number(), lowMm: z.number(), highMm: z.number() }))
    .describe('The expected wear from the last point on, with its 90 % band, cut off at twice the limit.'),
});
export type ForecastView = z.infer<typeof forecastSchema>;

export const spectrumQuery = fields({
  from: moment.optional(),
  to: moment.optional(),
  bins: z.coerce
    .number({ error: 'must be a whole number from 0 to 1000' })
    .int()
    .min(0)
    .max(1000)
    .default(DEFAULT_BINS)
    .describe('At most this many bins of a round width; 0 for every range as it is.'),
  maxGapS: z.coerce
    .number({ error: 'must be a number of seconds from 0.001 to 1000000000' })
    .min(0.001)
    .max(1e9)
    .optional()
    .describe('A longer time between two values is left out. An hour unless given, or silentAfterS if that is longer.'),
});
export type SpectrumQuery = z.infer<typeof spectrumQuery>;

const inNm = z.number().optional();
const inN = z.number().optional().describe('In place of the figure in Nm, on elements in linear use.');

export const spectrumSchema = z.object({
  signal: z.enum(['torqueNm', 'forceN']),
  readings: z.number(),
  from: time.nullable().describe('The first reading counted.'),
  to: time.nullable(),
  totalCycles: z.number(),
  cycles: z
    .array(z.object({ rangeNm: inNm, rangeN: inN, count: z.number() }))
    .describe("By rising range; a bin's range is its upper edge. Half cycles count 0.5."),
  levels: z
    .array(z.object({ fromNm: inNm, toNm: inNm, fromN: inN, toN: inN, durationS: z.number() }))
    .describe('The time at each level of the signed load.'),
  coveredS: z.number(),
  maxGapS: z.number(),
  gaps: z.number().describe('Stretches left out of levels: longer than maxGapS, or marked bad.'),
  gapsS: z.number(),
  notes: z.array(z.string()),
});
export type SpectrumView = z.infer<typeof spectrumSchema>;

export const whatIfRequest = fields(nullish({ setpointNm: torqueNm, setpointN: forceN, from: moment, to: moment }));
export type WhatIfRequest = z.infer<typeof whatIfRequest>;

export const whatIfSchema = z.object({
  setpointNm: inNm,
  setpointN: inN,
  wouldTrip: z.number().describe('Separate overloads that reach the setpoint.'),
  wouldWarn: z.number().describe('Further overloads that only come close to it.'),
  disengagements: z.number().describe('Those that did happen in the same time.'),
  overloads: z
    .array(z.object({ at: time, peakTorqueNm: inNm, peakForceN: inN }))
    .describe(`The latest ${MAX_LISTED_OVERLOADS} that would trip, newest first.`),
  allowed: z.boolean(),
  withinRange: z.boolean().nullable().describe('Null where the coupling has no such limit.'),
  withinMaxTorque: z.boolean().nullable(),
  knownUpToNm: figure.optional().describe('The lowest setpoint in force in that time.'),
  knownUpToN: figure.optional(),
  lowerBound: z.boolean().describe('The setpoint is above what the history can show, so wouldTrip may be too low.'),
  notes: z.array(z.string()),
});
export type WhatIfView = z.infer<typeof whatIfSchema>;
