import { nativeTopic } from '@cw/core/payload/topic';
import type { Page } from '@cw/store/database/pages';
import type { DisengagementView } from '@cw/store/disengagements/disengagement';
import type { JobView } from '@cw/store/jobs/job';
import { newSecret } from '@cw/store/people/secrets';
import { setTimeout as sleep } from 'node:timers/promises';
import type { ApiClient } from '../client/api-client';
import type { Gateway } from '../client/gateway';
import { historyOf, LONGEST_GAP_S } from './history';
import { DAY_S, type Machine } from './machine';
import { MACHINES, SITES } from './plant';

type Days = (days: number, hour?: number) => string;

/** Returns the id of an admin whose password nobody knows: only the demo's link signs them in. */
export async function addVisitor(api: ApiClient): Promise<string> {
  const visitor = { name: 'Visitor', role: 'admin', password: newSecret() };
  return (await api.request<{ id: string }>('POST', '/v1/people', visitor)).id;
}

/** Gives the plant its past, through the routes that people and gateways use. */
export async function stagePlant(api: ApiClient, gateway: Gateway, startMs: number): Promise<void> {
  const inDays: Days = (days, hour) => {
    const date = new Date(startMs + days * DAY_S * 1000);
    if (hour !== undefined) date.setHours(hour, 0, 0, 0);
    return date.toISOString();
  };
  await Promise.all(MACHINES.map((machine) => install(api, machine, startMs, inDays)));
  await Promise.all([
    acknowledgeAll(api),
    planJobs(api, inDays),
    describeSites(api, inDays),
    leaveLooseEnds(api, gateway),
  ]);
}

async function install(api: ApiClient, machine: Machine, startMs: number, inDays: Days): Promise<void> {
  const { id, configuration, ages = {}, overloads = [] } = machine;
  const times = Object.fromEntries(Object.entries(ages).map(([field, days]) => [field, inDays(-days)]));
  await api.request('PUT', `/v1/couplings/${id}`, { ...configuration, ...times, silentAfterS: LONGEST_GAP_S });
  await api.request('POST', `/v1/couplings/${id}/readings`, historyOf(machine, startMs));

  const trips = overloads.flatMap(({ trip }) => trip ?? []).toReversed();
  const { items } = await api.request<Page<DisengagementView>>('GET', `/v1/disengagements?coupling=${id}`);
  for (const [index, found] of items.entries()) {
    const { cause, note: notes } = trips[index];
    if (cause) await api.request('PATCH', `/v1/disengagements/${found.id}`, { cause, notes });
  }
}

async function acknowledgeAll(api: ApiClient): Promise<void> {
  const { items } = await api.request<Page<{ id: string }>>('GET', '/v1/alerts/summary');
  await Promise.all(items.map(({ id }) => api.request('POST', `/v1/alerts/${id}/acknowledge`, { repeats: true })));
}

/** The rules have queued most jobs. These steps put some in every state. */
async function planJobs(api: ApiClient, inDays: Days): Promise<void> {
  const { items } = await api.request<Page<JobView>>('GET', '/v1/jobs?state=open');
  async function work(coupling: string, kind: string, steps: Record<string, object>, reason?: string): Promise<void> {
    const { id } =
      items.find((job) => job.coupling === coupling && job.kind === kind) ??
      (await api.request<JobView>('POST', '/v1/jobs', { coupling, kind, reason }));
    for (const [step, body] of Object.entries(steps)) await api.request('POST', `/v1/jobs/${id}/${step}`, body);
  }
  await Promise.all([
    work('mill-2', 'inspection', { schedule: { scheduledFor: inDays(8, 8), assignee: 'Mill fitters' } }),
    work('hoist-2', 'wear-check', { schedule: { scheduledFor: inDays(2, 10), assignee: 'Crane crew' } }),
    work('conveyor-2', 'realign', { assign: { assignee: 'Harbour fitters' }, start: {} }, 'The offset keeps growing.'),
    work(
      'conveyor-1',
      'inspection',
      { complete: { completedAt: inDays(-19, 14), note: 'No findings.' } },
      'After a belt change.',
    ),
    work(
      'mixer-1',
      'release-check',
      { cancel: { reason: 'The trip was at the setpoint.' } },
      'Asked for after a trip.',
    ),
  ]);
}

async function describeSites(api: ApiClient, inDays: Days): Promise<void> {
  const { timeZone: timezone } = Intl.DateTimeFormat().resolvedOptions();
  for (const [index, [id, name]] of Object.entries(SITES).entries()) {
    const day = 8 + 9 * index;
    const shutdowns = [{ name: 'Maintenance stop', from: inDays(day, 6), to: inDays(day + 1, 18) }];
    await api.request('PUT', `/v1/sites/${id}`, { name, timezone, shutdowns });
  }
}

/** What commissioning leaves behind: a tag that nobody has mapped, and a coupling that nobody has added. */
async function leaveLooseEnds(api: ApiClient, gateway: Gateway): Promise<void> {
  await gateway.publish(nativeTopic('quarry', 'screen-1'), { torqueNm: 5200, speedRpm: 740 });

  const [route, topic] = ['/v1/sources/harbour-plc', 'harbour/kepware'];
  const tags = { 'Conveyor1.Coupling.Axial': { coupling: 'conveyor-1', signal: 'axialMm', unit: 'µm' } };
  await api.request('PUT', route, { site: 'harbour', format: 'kepware', topic, tags });
  for (let tries = 0; tries < 100 && (await api.request<{ state: string }>('GET', route)).state === 'pending'; tries++)
    await sleep(50);
  const value = (id: string, v: number): object => ({ id, v, q: true, t: Date.now() });
  const values = [value('Conveyor1.Coupling.Axial', 420), value('Conveyor2.Coupling.Axial', 610)];
  await gateway.publish(topic, { timestamp: Date.now(), values });
}
