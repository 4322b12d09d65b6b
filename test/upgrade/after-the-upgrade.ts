import { eventually } from '../support/eventually';
import { MILL } from '../support/plant';
import type { Product } from '../support/product';
import { differences, eventsSince, pastOf, type Past } from './past';
import { DAY_S, lately, longAgo, settle, SPIKES_AT, SPIKY, sql, THINNED } from './released-plant';

const STORED = 'readings stored';
const LIVE = 'latest readings stored';

/** The tests of a product that has just opened what `liveThePast` left. Each goes on from the one before. */
export function changesOnlyWhatIsAffected(upgraded: () => Product) {
  let past: Past;
  const api = () => upgraded().api;
  const enter = (id, readings) => api().post(`/v1/couplings/${id}/readings`, readings);
  const rejudge = (id, request) => api().post(`/v1/couplings/${id}/rejudge`, request);
  const strikeOut = (id, signal, ts) =>
    api().post(`/v1/couplings/${id}/readings/void`, { signal, from: ts, to: ts, reason: 'A fault of the sensor.' });

  /** Exactly this has changed since the last call, and exactly these events were sent. */
  async function expectChanges(changes: string[], events: string[] = []) {
    const before = past;
    await settle(upgraded());
    past = await pastOf(upgraded());
    // An alert that is raised for the past has cleared in the same breath.
    const all = await eventsSince(upgraded(), before);
    const told = all.filter((event) => !event.includes('cleared') || !all.includes(event.replace('cleared', 'raised')));
    expect({ changes: differences(before, past), events: told }).toEqual({
      changes: changes.toSorted(),
      events: events.toSorted(),
    });
  }

  it('has the changed rule', async () => {
    past = await pastOf(upgraded());
    const { items } = await api().get('/v1/rules');
    expect(items.find(({ id }) => id === 'failed-to-release').version).toBeGreaterThan(1);
    expect(JSON.stringify((await api().coupling('spiky')).limits.failedToReleasePercent)).toContain('105');
  });

  it('takes one more reading of each coupling, and keeps what is open', async () => {
    const ts = lately(16 * DAY_S);
    const readings = {
      thinned: { ts, torqueNm: 50_000 },
      spiky: { ts: lately(9000), torqueNm: 50_000 },
      switched: { ts, disengaged: true },
      tripped: { ts: lately(3005), torqueNm: 0 },
      strained: { ts: lately(3000), torqueNm: 65_000 },
      replaced: { ts, wearMm: 0.1 },
      'by-hand': { ts, gapMm: 2.12 },
    };
    for (const [id, reading] of Object.entries(readings)) await enter(id, reading);
    await expectChanges(Object.keys(readings).map((id) => `${id}: ${LIVE}`));
  });

  it('flags none of three old spikes for a harmless late reading between them', async () => {
    await upgraded().publish('north/spiky', { ts: lately(SPIKES_AT[1] + 30.5), torqueNm: 50_000 });
    await api().counted('spiky', 9002);
    await expectChanges([`spiky: ${STORED}`]);
  });

  it('changes nothing for readings that come again', async () => {
    await enter('spiky', SPIKY);
    await enter('by-hand', { ts: lately(0), gapMm: 2 });
    await expectChanges([]);
  });

  it('stores a reading for the time that retention has closed, and judges none of that time', async () => {
    await enter('thinned', { ts: longAgo(3000.5), torqueNm: 130_000 });
    await expectChanges(['thinned: stored']);
    await enter('thinned', { ts: longAgo(19_600.5), torqueNm: 50_000 });
    await expectChanges([`thinned: ${STORED}`]);
    await api().put('/v1/couplings/thinned', { ...MILL, name: 'Stand 1', effectiveAt: '2001-01-01T00:00:00Z' });
    await expectChanges(['thinned: version']);
    expect((await api().coupling('thinned')).counters.readings).toBe(THINNED.torqueNm.length + 4);
  });

  it('withdraws the one alert whose reading is voided', async () => {
    await strikeOut('spiky', 'torqueNm', lately(SPIKES_AT[0]));
    await expectChanges(['spiky: readings', 'spiky overload alert: withdrawn'], ['spiky alert.withdrawn overload']);
  });

  it('judges a late reading that matters by the new rule', async () => {
    await enter('spiky', { ts: lately(5000.5), torqueNm: 108_000 });
    await expectChanges(
      [
        `spiky: ${STORED}`,
        'new spiky overload alert',
        'new spiky failed-to-release alert',
        'new spiky release-check job',
      ],
      ['spiky alert.raised overload', 'spiky alert.raised failed-to-release', 'spiky job.queued release-check'],
    );
  });

  it('changes for a back-dated limit only what that limit decides', async () => {
    const limits = { overloadWarningPercent: 80 };
    await enter('spiky', { ts: lately(6000.5), torqueNm: 85_000 });
    await expectChanges([`spiky: ${STORED}`]);
    await api().put('/v1/couplings/spiky', { ...MILL, limits, effectiveAt: lately(100) });
    await expectChanges(['spiky: version', 'new spiky overload alert'], ['spiky alert.raised overload']);
  });

  it('judges the past by the new rule when a person asks, after a dry run that changes nothing', async () => {
    // The open job answers the earliest of these alerts.
    const expectOneMoreAlert = () =>
      expectChanges(
        ['new spiky failed-to-release alert', 'spiky release-check job: alertId dueAt reason'],
        ['spiky alert.raised failed-to-release', 'spiky job.updated release-check'],
      );
    expect(await rejudge('spiky', { dryRun: true })).toMatchObject({ raised: 2, withdrawn: 0, changed: 0 });
    await expectChanges([]);

    const [from, to] = [lately(SPIKES_AT[2] - 20), lately(SPIKES_AT[2] + 20)];
    expect(await rejudge('spiky', { from, to })).toMatchObject({ raised: 1, withdrawn: 0, changed: 0 });
    await expectOneMoreAlert();
    expect(await rejudge('spiky', {})).toMatchObject({ raised: 1, withdrawn: 0, changed: 0 });
    await expectOneMoreAlert();
    const raised = await api().alerts('spiky', { kind: 'failed-to-release' });
    expect(raised.map(({ raisedAt }) => raisedAt)).toEqual([5000.5, SPIKES_AT[2], SPIKES_AT[1]].map(lately));
  });

  it('finds nothing to change where the rules agree, and nothing in the time that retention has closed', async () => {
    for (const id of ['switched', 'tripped', 'strained', 'replaced', 'by-hand', 'silent', 'unused'])
      expect([id, await rejudge(id, {})]).toMatchObject([id, { raised: 0, withdrawn: 0, changed: 0 }]);
    // Its indicator has only just touched the warning, which the mean of several readings has not.
    expect(await rejudge('worn', { dryRun: true })).toMatchObject({ raised: 0, withdrawn: 1, changed: 0 });
    expect(await rejudge('thinned', { to: longAgo(19_000) })).toMatchObject({ raised: 0, withdrawn: 0, changed: 0 });
    await expectChanges([]);
  });

  it('goes on from what the released rules remembered, also after a restart', async () => {
    await upgraded().restart();
    await expectChanges([]);
    const ts = lately(17 * DAY_S);
    await enter('switched', { ts, disengaged: false });
    await enter('tripped', { ts, torqueNm: 50_000 });
    await enter('by-hand', { ts, gapMm: 2.5 });
    await enter('worn', { ts, wearMm: 4.1 });
    await settle(upgraded());
    for (const id of ['switched', 'tripped']) {
      expect((await api().disengagements(id))[0]).toMatchObject({ reengagedAt: ts });
      expect(await api().alerts(id, { kind: 'trip', state: 'active' })).toEqual([]);
    }
    expect(await api().alerts('by-hand')).toMatchObject([{ kind: 'gap-growth', value: 0.5 }]);
    expect(await api().alerts('worn')).toMatchObject([{ severity: 'critical', raisedAt: lately(10 * DAY_S) }]);
  });

  it('gives every chunk a checksum, and has logged no error', async () => {
    const unchecked = 'SELECT FROM chunks WHERE get_byte(data, 0) = 1';
    await eventually(async () => expect(await sql(upgraded(), unchecked)).toEqual([]));
    expect(await upgraded().command(['verify'])).toMatchObject({ code: 0 });
    expect(upgraded().errors()).toEqual([]);
  });
}
