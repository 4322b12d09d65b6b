import { BAD } from '@cw/core/readings/readings';
import { readSamples } from '@cw/core/sources/formats/index';
import { interpret } from '@cw/core/sources/interpret';
import { RepeatedTimes } from '@cw/core/sources/repeated-times';
import { toIso } from '@cw/core/time';
import { ARRIVAL, bytes, feed, ISO, MS, outcomes, through, TIME, TORQUE } from './given';

const NO_COMMUNICATION =
  'Communication with the data source is defined, but not established. StatusBadNoCommunication (0x80310000)';
const values = (source, payload, options?) => through(source, payload, options).values.map(([value]) => value);

describe('a quality among the fields', () => {
  const line = (fields) => Object.entries(fields).map(([name, value]) => `${name}=${JSON.stringify(value)}`);
  const forms = (fields) => [
    ['influx', `d,id=ns\\=2 ${line(fields)}`],
    ['telegraf', { name: 'd', fields }],
    ['thingsboard', { d: [{ values: fields }] }],
    ['json', { d: fields }],
  ];

  it.each([
    [{ Quality: NO_COMMUNICATION }, 'bad'],
    [{ Quality: 'StatusUncertainLastUsableValue (0x40900000)' }, 'bad'],
    [{ Quality: 'The operation succeeded. StatusGood (0x0)' }, 61.2],
    [{ Quality: 'OK (0x0)' }, 61.2],
    [{ quality: 'BAD' }, 'bad'],
    [{ quality: 'Bad_Stale' }, 'bad'],
    [{ q: false }, 'bad'],
    [{ status: 'BadSensorFailure' }, 'bad'],
    [{ statusCode: 0x80310000 }, 'bad'],
    [{ statusCode: 0x80310000 | 0 }, 'bad'],
    [{ torque_quality: 'uncertain' }, 'bad'],
    [{ speed_quality: 'bad' }, 61.2],
    [{ quality: 0 }, 61.2],
    [{ status: false }, 61.2],
    [{ status: 0x80000237 }, 61.2],
    [{ status: 'Baden' }, 61.2],
  ])('%j makes 61.2 %s in every format', (quality, expected) => {
    for (const [format, payload] of forms({ torque: 61.2, ...quality }))
      expect([format, values(feed(format, { 'd.torque': TORQUE }), payload)]).toEqual([format, [expected]]);
  });

  it.each([
    [{ quality: 192 }, { quality: 192 }, 61.2],
    [{ quality: 192 }, { quality: 0 }, 'bad'],
    [{ quality: 192 }, {}, 'bad'],
    [{}, { quality: 'bad' }, 61.2],
  ])('with goodWhen %j, %j makes it %s', (wanted, quality, expected) => {
    for (const [format, payload] of forms({ torque: 61.2, ...quality })) {
      const goodWhen = format === 'json' && wanted.quality ? { 'd.quality': 192 } : wanted;
      expect(values(feed(format, { 'd.torque': { ...TORQUE, goodWhen } }), payload)).toEqual([expected]);
    }
  });

  it('reaches into nested JSON, and no further', () => {
    const source = feed('json', { 'a.value.value': TORQUE, 'b.value': TORQUE });
    expect(values(source, { a: { value: { value: 1 }, statusCode: { value: 0x80310000 } }, b: { value: 2 } })).toEqual([
      'bad',
      2,
    ]);
  });
});

describe('opcua', () => {
  const source = feed('opcua', { Torque: TORQUE });
  const Torque = { UaType: 11, Value: 61.2 };

  it.each([
    [{ Status: { Code: 2150694912 }, Payload: { Torque } }, 'bad'],
    [{ Status: { Code: 0x40000000 }, Payload: { Torque: { ...Torque, SourceTimestamp: ISO } } }, 'bad'],
    [{ Status: { Code: 0x40000000 }, Payload: { Torque, Speed: { Status: { Code: 0x80310000 } } } }, 61.2],
    [{ Status: {}, Payload: { Torque } }, 61.2],
    [{ Status: 0x8031, Payload: { Torque: 61.2 } }, 'bad'],
    [{ Payload: { Torque: { UaType: 11, Value: 'NaN' } } }, 'bad'],
    [{ NodeId: 'Torque', Value: 61.2, StatusCode: { Symbol: 'BadNoCommunication' } }, 'bad'],
    [{ NodeId: 'Torque', Status: 'BadNoCommunication' }, 'bad'],
  ])('reads %j as %s', (payload, expected) => expect(values(source, payload)).toEqual([expected]));

  it('tells nodes of one name apart in samples mode', () => {
    const nodes = [1, 2].flatMap((plc) =>
      [1, 2].map((node) => ({ EndpointUrl: `opc.tcp://plc${plc}`, NodeId: `i=${node}` })),
    );
    const samples = nodes.map((node, Value) => ({ ...node, DisplayName: 'Torque', Value: { Value } }));
    expect(values(feed('opcua', { Torque: { ...TORQUE, where: nodes[2] } }), samples)).toEqual([2]);
  });
});

it.each([
  ['kepware', 'T', '{"values":[{"id":"T","v":-3.4e38,"q":"Good"}]}'],
  ['influx', 'd.T', 'd T=+Inf,U=\0\0'],
  ['influx', 'd.T', 'd T=-3.4e38'],
  ['json', 'T', '{"T":nan}\n{"U":nan}\0\0'],
  ['siemens', '1', '{"vals":[{"id":"1","val":"NaN","qc":3}]}'],
  ['value', 'plant', 'nan\0\0'],
])('takes what is no number for bad quality, in %s', (format, tag, payload) => {
  expect(through(feed(format, { [tag]: TORQUE }), payload)).toMatchObject({ values: [['bad', ARRIVAL]], faults: [] });
});

it('marks what cannot be read as bad only beside a good value of its coupling', () => {
  const source = feed('json', { a: TORQUE, b: { ...TORQUE, signal: 'speedRpm' }, c: { ...TORQUE, coupling: 'other' } });
  expect(values(source, { a: 'ERR', b: 1 })).toEqual([1, 'bad']);
  expect(through(source, { a: 'ERR', c: 1 })).toMatchObject({ targets: ['other torqueNm'], faults: ['bad-value'] });
});

describe("a source's time", () => {
  const read = (source, payload, at) =>
    interpret('plant', { at }, [source], () =>
      readSamples(source.source, { topic: 'plant', payload: bytes(payload) }),
    )[0];

  it('may be that of arrival', () => {
    const source = feed('kepware', { T: TORQUE }, { time: 'arrival' });
    const payload = { values: [3, 1].map((v) => ({ id: 'T', v, t: 5 })) };
    expect(through(source, payload)).toMatchObject({
      values: [
        [3, ARRIVAL],
        [1, ARRIVAL + 1],
      ],
      faults: [],
    });
    expect(values(source, payload, { retained: true })).toEqual([]);
  });

  it.each([
    ['2026-03-02T11:15:00.100', ISO, ISO],
    ['2026-03-02T10:15:00.100Z', ISO, ISO],
    ['2026-07-01 12:00:00', '2026-12-01T00:00:00Z', '2026-07-01T10:00:00.000Z'],
    ['2026-10-25T02:30:00', '2026-10-25T00:30:02Z', '2026-10-25T00:30:00.000Z'],
    ['2026-10-25T02:30:00', '2026-10-25T01:30:02Z', '2026-10-25T01:30:00.000Z'],
    ['2026-03-29T02:30:00', '2026-12-01T00:00:00Z', expect.stringMatching(/does not exist in Europe\/Berlin/)],
  ])('reads %s in Berlin, arriving at %s', (t, arrival, expected) => {
    const source = feed('json', { a: TORQUE }, { timePath: 't', timezone: 'Europe/Berlin' });
    const { values, faults } = read(source, { t, a: 1 }, Date.parse(arrival) * 1000);
    expect(faults[0]?.message ?? toIso(values[0].time)).toEqual(expected);
  });

  it('asks for a zone where it needs one, and knows the zones', () => {
    const [{ faults }] = outcomes([feed('json', { a: TORQUE }, { timePath: 't' })], { t: '2026-03-02 11:15:00', a: 1 });
    expect(faults).toMatchObject([
      { couplingId: 'mill-1', message: expect.stringMatching(/no offset; set the source's timezone/) },
    ]);
    expect(() => feed('json', {}, { timezone: 'Berlin' })).toThrow(/such as Europe\/Berlin/);
  });

  /** One message every `everyS` seconds, all with the same time. */
  function standing(fields, everyS) {
    const [source, memory] = [feed('influx', { 'd.t': TORQUE }), new RepeatedTimes()];
    return fields.map((field, index) => {
      const at = ARRIVAL + index * everyS * 1e6;
      return memory.check(read(source, `d ${field} ${MS}`, at), at, false);
    });
  }

  it('that stands still is reported once values are lost to it', () => {
    const faults = (...given: [string[], number]) => standing(...given).map(({ faults }) => faults.length);
    expect(faults(['t=1', 't=2', 't=3', 't=4'], 5)).toEqual([0, 0, 1, 1]);
    expect(faults(['t=1', 't=1', 't=1', 't=1'], 5)).toEqual([0, 0, 0, 0]);
    expect(faults(['t=1', 't=2', 't=3', 't=4'], 0.25)).toEqual([0, 0, 0, 0]);
  });

  it('does not hide a change of quality', () => {
    const seen = standing(['t=1', `t=1,Quality="${NO_COMMUNICATION}"`, 't=1'], 10).flatMap(({ values }) => values);
    expect(seen).toMatchObject([
      { value: 1, time: TIME },
      { value: BAD, time: ARRIVAL + 10e6 },
      { value: 1, time: ARRIVAL + 20e6 },
    ]);
  });
});
