import { resolveConfiguration } from '@cw/core/configuration/index';
import { evaluate, standing } from '@cw/core/engine/evaluate';
import { alertExtent, reconcile } from '@cw/core/findings/reconcile';
import { initialState } from '@cw/core/engine/state';
import { planAlertJobs } from '@cw/core/maintenance/alert-jobs';
import { JobPlan } from '@cw/core/maintenance/job-plan';
import { planIntervalJobs } from '@cw/core/maintenance/interval-jobs';
import { isUnfinished } from '@cw/core/maintenance/job';
import { lookAhead } from '@cw/core/maintenance/look-ahead';
import { serviceRecord } from '@cw/core/maintenance/service-record';
import { ReadingsBuilder } from '@cw/core/readings/readings';
import { SIGNAL } from '@cw/core/readings/signals';
import { RULES } from '@cw/core/rules/index';
import { jobFor } from '@cw/core/rules/wording';
import { DAY, parseIso, SECOND, toIso } from '@cw/core/time';
import { parsed } from '../configuration/configure';

export const T0 = parseIso('2026-01-01T00:00:00Z');
export const second = (count) => T0 + count * SECOND;
export const day = (count) => T0 + count * DAY;
export const date = (count) => toIso(day(count));

/** One reading a second from `start` on. */
export const each = (signal, values, start = T0) =>
  values.map((value, index) => ({ at: start + index * SECOND, signal, value: Number(value) }));

export const trips = (count, start = T0, apart = 10 * SECOND) =>
  Array.from({ length: count }, (_, index) => each('disengaged', [true, false], start + index * apart)).flat();

const WORK = { inspection: 'inspectedAt', 'wear-check': 'wearCheckedAt', replace: 'replacedAt' };

/** One coupling, registered at T0, with the real rules and the real planning. Its tables are kept in memory. */
export function given(body, now = second(3600)) {
  let configuration = parsed(body);
  let [readings, alerts, jobs, tripTimes] = [[], [], [], []];
  let ids = 0;
  const interventions = [];
  const work = { createdAt: T0, replacedAt: null, inspectedAt: null, wearCheckedAt: null };
  const equipment = () => resolveConfiguration(configuration).equipment;
  const planOf = () => new JobPlan(jobs, equipment(), now, () => `job-${++ids}`);

  function judge() {
    const timeline = {
      rules: RULES,
      versions: [{ from: 0, installedAt: 0, equipment: equipment() }],
      interventions,
      voided: [],
    };
    const builder = new ReadingsBuilder();
    for (const { at, signal, value } of readings) builder.add(at, SIGNAL[signal], value);
    const { state, findings } = evaluate(timeline, initialState(), builder.build());
    const { found, disproved } = reconcile([...findings, ...standing(timeline, state)], alerts, alertExtent);
    const rows = found.map(({ finding, stored, absorbed }) => ({
      ...finding,
      id: stored?.id ?? `alert-${++ids}`,
      jobId: [stored, ...absorbed].find((row) => row?.jobId)?.jobId ?? null,
      wantsJob: jobFor(finding),
      withdrawn: false,
    }));
    const gone = [...disproved, ...alerts.filter((row) => row.withdrawn && !rows.some(({ id }) => id === row.id))];
    alerts = [...rows, ...gone.map((row) => ({ ...row, withdrawn: true, wantsJob: null }))];
    tripTimes = rows.filter(({ kind }) => kind === 'trip').map(({ raisedAt }) => raisedAt);
  }

  const record = () => serviceRecord(configuration, work);
  const unitTrips = () => tripTimes.filter((at) => at >= record().unit.from).sort((a, b) => a - b);

  function plan() {
    const plan = planOf();
    const links = planAlertJobs(plan, alerts, true);
    for (const alert of alerts) if (links.has(alert.id)) alert.jobId = links.get(alert.id);
    coupling.nextLookAt = planIntervalJobs(plan, record(), unitTrips());
    jobs = plan.jobs;
    return plan.changed();
  }

  /** Whatever happens, there is at most one unfinished job of a kind, and planning once more changes nothing. */
  function after(change) {
    change();
    judge();
    plan();
    const kinds = coupling.unfinished().map(({ kind }) => kind);
    expect(kinds).toEqual([...new Set(kinds)]);
    expect(plan()).toEqual([]);
    return coupling;
  }

  const handle = (kind, change) => Object.assign(coupling.unfinished(kind)[0], { touched: true, ...change });

  const coupling = {
    nextLookAt: null,
    jobs: (kind?) => jobs.filter((job) => !kind || job.kind === kind),
    unfinished: (kind?) => coupling.jobs(kind).filter(isUnfinished),
    when: (...more) => after(() => readings.push(...more.flat())),
    voided: (at) => after(() => (readings = readings.filter((reading) => reading.at !== at))),
    on: (time) => after(() => (now = time)),
    configured: (change) => after(() => (configuration = parsed({ ...body, ...change }))),
    scheduled: (kind, scheduledFor) => after(() => handle(kind, { state: 'scheduled', scheduledFor })),
    cancelled: (kind) => after(() => handle(kind, { state: 'cancelled', resolution: 'person', closedAt: now })),
    queued: (kind, origin, dueAt) =>
      after(() =>
        jobs.push({ ...planOf().queue({ kind, origin, dueAt, reason: 'Asked for.' }), touched: origin === 'manual' }),
      ),
    finished: (kind, at = now) =>
      after(() => {
        handle(kind, { state: 'done', resolution: 'person', closedAt: at });
        if (kind in WORK) work[WORK[kind]] = at;
        if (kind === 'replace') interventions.push({ kind: 'replacement', at });
        if (kind === 're-engage') interventions.push({ kind: 'reengagement', at, tripAt: unitTrips().at(-1) });
      }),
    lookAhead: (until, shutdowns = []) =>
      lookAhead(
        { limits: equipment().limits, record: record(), jobs, trips: unitTrips(), registeredAt: T0, shutdowns, now },
        until,
      ),
  };
  return after(() => {});
}
