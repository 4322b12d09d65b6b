import { z } from 'zod';
import { NEVER } from '../engine/state';
import { EVIDENCE } from '../findings/disengagements';
import { findingOf, SEVERITIES, type Finding } from '../findings/findings';
import { UnreadableData } from '../readings/bytes';
import type { StoredState } from './stored-state';

/** Format 1 had one state for all rules, and no checksum. Its parts are the memories of those rules' version 1. */

const [number, numbers, orNull] = [z.number(), z.array(z.number()), z.number().nullable()];
const span = { openedAt: number, closedAt: orNull };

const schema = z.object({
  at: number,
  values: numbers.length(13),
  valueTimes: numbers.length(13),
  episodes: z.array(
    z.object({
      alert: z.object({
        ...{ kind: z.string(), subject: z.string(), severity: z.enum(SEVERITIES), value: orNull, limit: orNull },
        ...{ raisedAt: number, criticalAt: orNull, clearedAt: orNull, ...span },
      }),
      rank: number,
      quietSince: number,
    }),
  ),
  load: z.object({
    ...{ at: number, value: number, previous: orNull, reachedAt: number, peaks: numbers },
    ...{ runAt: number, runCount: number, earlierRunAt: number, earlierRunCount: number },
  }),
  suspicion: z.object({ at: number, peak: orNull, sampledFast: z.boolean() }).nullable(),
  trip: z
    .object({
      disengagement: z.object({
        ...{ at: number, reengagedAt: orNull, evidence: z.enum(EVIDENCE), linear: z.boolean() },
        ...{ peak: orNull, setpoint: number, ...span },
      }),
      earlyBelow: orNull,
    })
    .nullable(),
  speedsAgreeSince: number,
  torqueNm: number,
  aboveNominalSince: number,
  aboveNominalPeakNm: number,
  highestWearMm: number,
  firstGapMm: orNull,
});
type Format1 = z.infer<typeof schema>;

export function fromFormat1(body: unknown): StoredState {
  const { data: old } = schema.safeParse(body);
  if (!old) throw new UnreadableData('the checkpoint is damaged');
  const memories = {
    trip: { load: old.load, suspicion: old.suspicion, speedsAgreeSince: old.speedsAgreeSince },
    'sustained-overload': { torqueNm: old.torqueNm, aboveSince: old.aboveNominalSince, peakNm: old.aboveNominalPeakNm },
    wear: { highestMm: old.highestWearMm },
    'gap-growth': { firstMm: old.firstGapMm },
  };
  return {
    at: old.at,
    values: old.values,
    valueTimes: old.valueTimes,
    zeroNm: 0,
    waiting: [],
    episodes: [
      ...old.episodes.map((episode) => ({ ...episode, alert: findingOf({ ...episode.alert, detail: null }) })),
      ...tripAlerts(old.trip).map((alert) => ({ alert: findingOf(alert), rank: alert.value ?? 0, quietSince: NEVER })),
    ],
    memories: Object.fromEntries(Object.entries(memories).map(([id, memory]) => [id, { version: 1, memory }])),
  };
}

function tripAlerts(trip: Format1['trip']): Finding[] {
  if (!trip) return [];
  const { at, reengagedAt, evidence, linear, peak, setpoint, ...times } = trip.disengagement;
  const both = { subject: linear ? 'forceN' : '', raisedAt: at, clearedAt: reengagedAt, value: peak, ...times };
  const alerts: Finding[] = [
    { ...both, kind: 'trip', severity: 'critical', criticalAt: at, limit: setpoint, detail: { evidence } },
  ];
  const limit = trip.earlyBelow;
  if (limit !== null)
    alerts.push({ ...both, kind: 'early-release', severity: 'warning', criticalAt: null, limit, detail: null });
  return alerts;
}
