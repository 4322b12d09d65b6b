const pick = (items, ...names) => items.map((item) => JSON.stringify(names.map((name) => item[name]))).sort();

export async function jobsFromAlerts(api, id) {
  const jobs = (await api.jobs(id)).filter(({ state, origin }) => state !== 'cancelled' && origin === 'alert');
  return pick(jobs, 'kind', 'state', 'dueAt', 'completedAt', 'reason');
}

/** A coupling's history without what may differ between two couplings that got the same readings. */
export async function historyOf(api, id) {
  const { counters, latest, health } = await api.coupling(id);
  return {
    counters,
    latest,
    health,
    readings: await api.list(`/v1/couplings/${id}/readings`),
    alerts: pick(await api.alerts(id), 'kind', 'severity', 'state', 'raisedAt', 'clearedAt', 'value', 'limit'),
    disengagements: pick(await api.disengagements(id), 'at', 'reengagedAt', 'evidence', 'peakTorqueNm', 'setpointNm'),
    jobs: await jobsFromAlerts(api, id),
  };
}
