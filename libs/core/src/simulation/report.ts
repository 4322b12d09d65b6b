import { z } from 'zod';
import { SEVERITIES } from '../findings/findings';
import { between, series, type Readings } from '../readings/readings';
import { SIGNALS } from '../readings/signals';
import { alertMessage, jobFor } from '../rules/wording';
import { DEFECTS, FAULTS } from './installation';
import { CERTAINTIES, MISTAKES } from './referee';
import type { SimulationRequest } from './request';
import { judge } from './score';
import { simulate } from './simulate';
import { secondOf, timeOf, WITNESSES } from './truth';

/** A longer trace keeps the lowest and the highest value of each of half as many parts. */
const TRACE_POINTS = 2000;
const MAX_LISTED = 200;

const stretch = { fromS: z.number(), toS: z.number() };

export const reportSchema = z.object({
  configuration: z.record(z.string(), z.union([z.string(), z.number()])).describe('The simulated coupling.'),
  figures: z.record(z.string(), z.number()).describe('What the seed drew. Torques are shares of the setpoint.'),
  seconds: z.number().describe('The length of the run. All times are seconds from its start.'),
  periodS: z.number().describe('How often the gateway looks at its sensors.'),
  readings: z.number(),
  releases: z.array(
    z.object({
      atS: z.number(),
      reengagedAtS: z.number(),
      shownBy: z.array(z.enum(WITNESSES)).describe('The sensors that clearly show it, by the physics alone.'),
      found: z.object({ certainty: z.enum(CERTAINTIES), delayS: z.number() }).nullable(),
    }),
  ),
  defects: z.array(z.object({ kind: z.enum(DEFECTS), ...stretch, shown: z.boolean(), reported: z.boolean() })),
  sensorFaults: z.array(z.object({ kind: z.enum(FAULTS), signal: z.enum(SIGNALS), ...stretch })),
  alerts: z
    .array(
      z.object({
        kind: z.string(),
        severity: z.enum(SEVERITIES),
        raisedAtS: z.number(),
        clearedAtS: z.number().nullable(),
        message: z.string(),
        job: z.string().nullable(),
      }),
    )
    .describe(`The first ${MAX_LISTED} that stood at the end.`),
  mistakes: z
    .array(
      z.object({
        kind: z.enum(MISTAKES),
        atS: z.number(),
        detail: z.string(),
        excused: z.boolean().describe('A sensor fault caused it that these sensors cannot tell from a real event.'),
      }),
    )
    .describe(`The first ${MAX_LISTED}, also those that were taken back later.`),
  trace: z
    .array(z.object({ signal: z.enum(SIGNALS), seconds: z.array(z.number()), values: z.array(z.number()) }))
    .describe(`At most ${TRACE_POINTS} readings of each signal, with every extreme.`),
});
export type Report = z.infer<typeof reportSchema>;

/** What one set of sensors tells of one run, beside the truth. It takes up to a few seconds of CPU. */
export function reportOn(request: SimulationRequest): Report {
  const run = simulate(request, request.seed, request.overloads);
  const { found, findings, mistakes, reported } = judge(run, request);
  const { trips, defects, sensorFaults } = run.truth;
  const { fromS = 0, toS = run.seconds } = request;
  return {
    configuration: run.configuration,
    figures: run.figures,
    seconds: run.seconds,
    periodS: run.periodS,
    readings: run.readings.times.length,
    releases: trips.map((trip) => {
      const match = found.find((one) => one.trip === trip);
      const { atS, reengagedAtS, shownBy } = trip;
      return { atS, reengagedAtS, shownBy, found: match ? { certainty: match.certainty, delayS: match.delayS } : null };
    }),
    defects: defects.map((defect) => ({ ...defect, reported: reported.includes(defect) })),
    sensorFaults: sensorFaults.map(({ kind, signal, fromS, toS }) => ({ kind, signal, fromS, toS })),
    alerts: findings.alerts
      .toSorted((a, b) => a.raisedAt - b.raisedAt)
      .slice(0, MAX_LISTED)
      .map((alert) => ({
        kind: alert.kind,
        severity: alert.severity,
        raisedAtS: secondOf(alert.raisedAt),
        clearedAtS: alert.clearedAt === null ? null : secondOf(alert.clearedAt),
        message: alertMessage(alert),
        job: jobFor(alert),
      })),
    mistakes: mistakes.slice(0, MAX_LISTED).map(({ kind, atS, detail, excused }) => ({ kind, atS, detail, excused })),
    trace: traceOf(between(run.readings, timeOf(fromS) - 1, timeOf(toS))),
  };
}

function traceOf(readings: Readings): Report['trace'] {
  return SIGNALS.filter((_, index) => readings.columns[index]).map((signal) => {
    const { times, values } = series(readings, signal);
    const rows = extremes(values);
    return { signal, seconds: rows.map((row) => secondOf(times[row])), values: rows.map((row) => values[row]) };
  });
}

function extremes(values: number[]): number[] {
  if (values.length <= TRACE_POINTS) return [...values.keys()];
  const length = Math.ceil(values.length / (TRACE_POINTS / 2));
  const rows: number[] = [];
  for (let first = 0; first < values.length; first += length) {
    let [low, high] = [first, first];
    for (let row = first; row < Math.min(values.length, first + length); row++) {
      if (values[row] < values[low]) low = row;
      if (values[row] >= values[high]) high = row;
    }
    rows.push(...new Set([Math.min(low, high), Math.max(low, high)]));
  }
  return rows;
}
