import { setTimeout as sleep } from 'node:timers/promises';
import { eventually } from '../support/eventually';
import { MILL } from '../support/plant';
import { CLUSTER, useProduct } from '../support/product';

const product = useProduct();
const HOUR_MS = 3_600_000;
const TO_2012 = Date.parse('2012-01-01') - Date.now();
const QUICK = { ...MILL, limits: { silentAfterS: 3 } };

const iso = (shiftMs = 0) => new Date(Date.now() + shiftMs).toISOString();
const active = async (id) => (await product.api.alerts(id, { state: 'active' })).filter(({ kind }) => kind !== 'trip');
const shows = (id, alerts, monitoring) =>
  eventually(async () => {
    expect(await active(id)).toMatchObject(alerts);
    expect((await product.api.coupling(id)).monitoring).toBe(monitoring);
  });

/** A gateway that sends four messages a second, of whatever `says` makes, until it is stopped. */
function sending(id, says, publish = (payload) => product.publish(`north/${id}`, payload)) {
  const gateway = { says, count: 0, stopped: false };
  const done = (async () => {
    for (; !gateway.stopped; await sleep(250)) await publish(gateway.says(gateway.count++));
  })();
  return Object.assign(gateway, {
    async sent(more) {
      for (const until = gateway.count + more; gateway.count <= until;) await Promise.race([sleep(50), done]);
    },
    stop: () => ((gateway.stopped = true), done),
  });
}

/** Runs a story with a new coupling and its gateway. They mostly wait, so they all run at once. */
function story(name, id, configuration, says, tell, through?) {
  stories.push([
    name,
    async () => {
      await product.api.put(`/v1/couplings/${id}`, configuration);
      const gateway = sending(id, says, await through?.());
      await tell(gateway, id).finally(gateway.stop);
    },
  ]);
}
const stories = [];
const running = new Map();
beforeAll(() => {
  for (const [name, run] of stories)
    running.set(
      name,
      run().then(
        () => undefined,
        (error) => error,
      ),
    );
});

const source = (id, format, tags) => async () => {
  await product.api.put(`/v1/sources/${id}`, { site: 'north', format, topic: id, tags });
  await eventually(async () => expect((await product.api.get(`/v1/sources/${id}`)).state).toBe('listening'));
  const client = await product.gateway();
  return (payload) =>
    client.publishAsync(id, typeof payload === 'string' ? payload : JSON.stringify(payload), { qos: 1 });
};
const sound = () => ({ ts: iso(), torqueNm: 50_000, disengaged: false, temperatureC: 40 });

story(
  'a controller restarts on 2012-01-01, goes on sending, then reports a trip',
  'reset',
  MILL,
  sound,
  async (gateway, id) => {
    await shows(id, [], 'live');
    gateway.says = () => ({ ...sound(), ts: iso(TO_2012) });
    const message = expect.stringMatching(/years behind: readings arrive dated 2012-01-01/);
    await shows(
      id,
      [{ kind: 'clock-fault', severity: 'warning', message, action: expect.stringContaining('NTP') }],
      'impaired',
    );
    gateway.says = () => ({ ts: iso(TO_2012), torqueNm: 0, disengaged: true });
    await shows(id, [{ kind: 'clock-fault', severity: 'critical' }], 'impaired');
    expect((await product.api.coupling(id)).health).toBe('critical');

    await product.api.put(`/v1/couplings/${id}`, QUICK);
    gateway.says = sound;
    await shows(id, [], 'live');
    expect(await product.api.alerts(id, { kind: 'clock-fault' })).toMatchObject([{ state: 'cleared' }]);
  },
);

const BEGAN = Date.now();
story(
  'a backlog catches up, and is no fault',
  'backlog',
  MILL,
  (count) => ({ ...sound(), ts: Math.min(Date.now(), BEGAN - HOUR_MS + count * 120_000) }),
  async (gateway, id) => {
    await gateway.sent(40);
    await shows(id, [], 'live');
    expect(await product.api.alerts(id)).toEqual([]);
  },
);

for (const [id, ts, cause] of [
  ['epoch', () => '1970-01-01T00:00:07Z', /before the year 2000; check the gateway's clock/],
  ['ahead', () => iso(HOUR_MS), /more than 5 minutes ahead; check the gateway's clock/],
  ['local', () => iso().slice(0, -1), /has no offset; send ISO 8601 with an offset/],
] as const) {
  story(
    `every message is refused for its time: ${id}`,
    id,
    QUICK,
    () => ({ ...sound(), ts: ts() }),
    async (gateway) => {
      await shows(
        id,
        [{ kind: 'clock-fault', severity: 'warning', message: expect.stringMatching(cause) }],
        'impaired',
      );
      gateway.says = (count) => ({ ts: ts(), torqueNm: count % 2 ? 104_000 : 0 });
      await shows(id, [{ kind: 'clock-fault', severity: 'critical' }], 'impaired');
      gateway.says = sound;
      await shows(id, [], 'live');
      expect(await product.api.alerts(id, { kind: 'clock-fault' })).toHaveLength(1);
    },
  );
}

const kepware = (t, v) => ({ values: [{ id: 'Switch', v, q: true, t }] });
story(
  "a source's messages are refused for their time, and one tells of a trip",
  'plc',
  QUICK,
  () => kepware(7, false),
  async (gateway, id) => {
    await shows(id, [{ kind: 'clock-fault', severity: 'warning' }], 'impaired');
    gateway.says = () => kepware(7, true);
    await shows(id, [{ kind: 'clock-fault', severity: 'critical' }], 'impaired');
  },
  source('plc', 'kepware', { Switch: { coupling: 'plc', signal: 'disengaged' } }),
);

const withGatewayToken = (id) => async () => {
  const api = await product.withToken('gateway');
  return (payload) => api.send('POST', `/v1/couplings/${id}/readings`, payload);
};
for (const [id, says, cause, through] of [
  ['garbled', () => 'torque=50000', /not JSON/],
  ['misspelt', () => ({ torque: 50_000 }), /No known signal; use any of torqueNm/],
  ['over-http', () => '{"torqueNm": 5', /not JSON/, withGatewayToken('over-http')],
  [
    'elsewhere',
    sound,
    /publish to cw\/v1\/north\/elsewhere/,
    () => (payload) => product.publish('nort/elsewhere', payload),
  ],
  [
    'wrong-format',
    () => '<xml/>',
    /The source wrong-format/,
    source('wrong-format', 'kepware', { T: { coupling: 'wrong-format', signal: 'torqueNm' } }),
  ],
] as const) {
  story(
    `every message is refused for another reason: ${id}`,
    id,
    QUICK,
    says,
    async (gateway) => {
      await shows(id, [{ kind: 'refused', severity: 'warning', message: expect.stringMatching(cause) }], 'impaired');
      await gateway.stop();
      await product.publish(`north/${id}`, sound());
      await eventually(async () =>
        expect(await product.api.alerts(id, { kind: 'refused' })).toMatchObject([{ state: 'cleared' }]),
      );
    },
    through,
  );
}

const STRAYS = [
  'junk',
  { ts: 0, torqueNm: 1 },
  { ts: iso(TO_2012), torqueNm: 1 },
  { torqueNm: null, temperatureC: 40 },
];
story(
  'stray messages among good ones raise nothing',
  'strays',
  MILL,
  (count) => (count % 3 === 2 ? STRAYS[Math.floor(count / 3) % STRAYS.length] : sound()),
  async (gateway, id) => {
    await gateway.sent(40);
    expect(await product.api.alerts(id)).toEqual([]);
  },
);

story(
  'a gateway whose clock was an hour behind stops sending',
  'behind',
  QUICK,
  () => ({ ...sound(), ts: iso(-HOUR_MS) }),
  async (gateway, id) => {
    await gateway.sent(12);
    await gateway.stop();
    await eventually(async () => expect(await active(id)).toContainEqual(expect.objectContaining({ kind: 'silent' })));
    expect((await product.api.coupling(id)).monitoring).toBe('impaired');
  },
);

for (const [id, broken] of [
  ['null', null],
  ['nan', 'NaN'],
  ['extreme', -3.4e38],
  ['missing', undefined],
]) {
  story(`torque and the switch fail while temperature goes on: ${id}`, id, QUICK, sound, async (gateway) => {
    await gateway.sent(6);
    gateway.says = () => ({ ...sound(), torqueNm: broken, disengaged: broken });
    await shows(id, [{ kind: 'sensor-fault' }, { kind: 'sensor-fault' }], 'impaired');
    expect((await active(id)).map(({ signal }) => signal).sort()).toEqual(['disengaged', 'torqueNm']);
    gateway.says = sound;
    await shows(id, [], 'live');
    expect(await product.api.alerts(id, { kind: 'sensor-fault' })).toHaveLength(2);
  });
}

story('a sensor that was removed on purpose is struck out', 'removed', QUICK, sound, async (gateway, id) => {
  await gateway.sent(6);
  gateway.says = () => ({ ...sound(), temperatureC: undefined });
  await shows(id, [{ kind: 'sensor-fault', signal: 'temperatureC' }], 'impaired');
  await product.api.post(`/v1/couplings/${id}/readings/void`, {
    signal: 'temperatureC',
    from: iso(-1000),
    to: iso(),
    reason: 'Removed',
  });
  await gateway.sent(16);
  await shows(id, [], 'live');
});

story(
  'a steady switch is rightly quiet where a gateway reports by exception',
  'by-exception',
  QUICK,
  (count) => (count === 0 ? { ...sound(), wearMm: 1 } : { torqueNm: 50_000 + count }),
  async (gateway, id) => {
    await gateway.sent(30);
    expect(await product.api.alerts(id, { kind: 'sensor-fault' })).toEqual([]);
  },
);

story(
  'installedAt is mistyped as 2062',
  'future',
  { ...MILL, installedAt: '2062-03-01' },
  sound,
  async (gateway, id) => {
    expect((await product.api.coupling(id)).warnings).toEqual([expect.stringMatching(/2062-03-01 is in the future/)]);
    await shows(id, [{ kind: 'before-installation', message: expect.stringContaining('2062-03-01') }], 'impaired');
    expect((await product.api.put(`/v1/couplings/${id}`, { ...MILL, installedAt: '2026-03-01' })).warnings).toEqual([]);
    await shows(id, [], 'live');
  },
);

const steady = { Payload: { Torque: { Value: 50_000, SourceTimestamp: iso(-HOUR_MS) } } };
story(
  'an OPC UA gateway repeats a steady value with its old SourceTimestamp',
  'steady',
  QUICK,
  () => steady,
  async (gateway, id) => {
    await gateway.sent(30);
    await shows(id, [], 'live');
    expect(await product.api.alerts(id)).toEqual([]);
    await gateway.stop();
    await shows(id, [{ kind: 'silent' }], 'impaired');
  },
  source('steady', 'opcua', { Torque: { coupling: 'steady', signal: 'torqueNm' } }),
);

story(
  'a gateway that sends nothing but nulls falls silent',
  'only-nulls',
  QUICK,
  (count) => ({ wearMm: count === 0 ? 1 : null }),
  (_, id) => shows(id, [{ kind: 'silent' }], 'impaired'),
);

if (!CLUSTER) {
  story(
    "another site's token raises no alert, whatever it sends",
    'foreign',
    QUICK,
    (count) => (count % 2 ? 'junk' : { ts: 0, disengaged: true }),
    async (gateway, id) => {
      await gateway.sent(24);
      expect(await product.api.alerts(id)).toEqual([]);
    },
    async () => {
      const client = await product.gateway((await product.withToken('gateway', ['south'])).token);
      const sites = ['north', 'south'];
      return (payload) =>
        Promise.all(
          sites.map((site) => client.publishAsync(`cw/v1/${site}/foreign`, JSON.stringify(payload), { qos: 1 })),
        );
    },
  );
}

it.each(stories.map(([name]) => name))('%s', async (name) => {
  const error = await running.get(name);
  if (error) throw error;
});

it('says that a coupling has no data, or only entries by hand', async () => {
  expect((await product.api.put('/v1/couplings/by-hand', MILL)).monitoring).toBe('no-data');
  await product.api.post('/v1/couplings/by-hand/readings', { torqueNm: 1 });
  await shows('by-hand', [], 'manual');
});

it('keeps its alerts and what it has learned through a restart', async () => {
  for (const id of ['kept', 'learned']) await product.api.put(`/v1/couplings/${id}`, QUICK);
  for (let count = 0; count < 6; count++) await product.publish('north/learned', sound());
  await product.publish('north/kept', { ts: 0, disengaged: true });
  await shows('kept', [{ kind: 'clock-fault', severity: 'critical' }], 'impaired');
  await product.settled('north/learned');
  await product.restart();

  await product.publish('north/kept', { ts: 0, disengaged: true });
  const gateways = [sending('kept', sound), sending('learned', () => ({ ...sound(), torqueNm: undefined }))];
  try {
    await shows('learned', [{ kind: 'sensor-fault', signal: 'torqueNm' }], 'impaired');
    await shows('kept', [], 'live');
    expect(await product.api.alerts('kept', { kind: 'clock-fault' })).toMatchObject([{ state: 'cleared' }]);
  } finally {
    await Promise.all(gateways.map((gateway) => gateway.stop()));
  }
});
