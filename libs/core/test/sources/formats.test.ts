import { gzipSync } from 'node:zlib';
import { ARRIVAL, feed, ISO, MS, outcomes, through, TIME, TORQUE } from './given';

const table = (source, rows) =>
  it.each<[string, unknown, unknown[], string[]?]>(
    rows.map(([name, payload, values, faults = []]) => [name, payload, values, faults]),
  )('%s', (_, payload, values, faults) => expect(through(source, payload)).toMatchObject({ values, faults }));

describe('kepware', () => {
  const message = (...values) => ({ timestamp: MS + 400, values: values.map((value) => ({ id: 'T', ...value })) });
  table(feed('kepware', { T: TORQUE }), [
    [
      'takes the sample time, for each repeat of a tag',
      message({ v: 1, q: true, t: MS }, { v: '2', q: true, t: MS + 1 }),
      [
        [1, TIME],
        [2, TIME + 1000],
      ],
    ],
    ['falls back on the send time', message({ v: 1 }), [[1, TIME + 400_000]]],
    ['never reads the value of a bad tag', message({ v: '', q: false, t: MS }), [['bad', TIME]]],
    ['shows the fault of a tag that was never read', message({ v: 0, q: 'false', t: 0 }), [['bad', ARRIVAL]]],
    [
      'uses the good part',
      message({ id: null }, { v: 1, t: MS }, { v: 'x', t: MS }),
      [[1, TIME]],
      ['malformed', 'bad-value'],
    ],
    ['refuses a time that is tomorrow', message({ v: 1, t: MS + 86_400_000 }), [], ['bad-time']],
    ['refuses another shape', { torque: 1 }, [], ['malformed']],
  ]);
});

describe('thingsboard', () => {
  const source = feed('thingsboard', { 'S1.torque': TORQUE, torque: TORQUE });
  table(source, [
    ['reads a time as text', { S1: [{ ts: `${MS}`, values: { torque: 1 } }] }, [[1, TIME]]],
    [
      'reads entries without a time',
      { S1: [{ values: { torque: 1 } }, { torque: 2 }] },
      [
        [1, ARRIVAL],
        [2, ARRIVAL + 1],
      ],
    ],
  ]);

  it("reads a device's own telemetry, and passes over notices", () => {
    expect(through(source, { ts: MS, values: { torque: 3 } }, { topic: 'v1/devices/me/telemetry' }).values).toEqual([
      [3, TIME],
    ]);
    expect(through(source, { device: 'S1' }, { topic: 'v1/gateway/connect' })).toMatchObject({
      faults: [],
      unmapped: [],
    });
  });
});

describe('telegraf', () => {
  const metric = (torque, asset = 's1') => ({
    name: 'drive',
    tags: { asset },
    fields: { torque },
    timestamp: 1_772_446_500,
  });
  const lines = `${JSON.stringify(metric(1))}\n${JSON.stringify(metric(2))}\n`;
  const both = [
    [1, TIME - 100_000],
    [2, TIME - 100_000],
  ];
  table(feed('telegraf', { 'drive.torque': { ...TORQUE, where: { asset: 's1' } } }), [
    ['reads a batch, by its tags', { metrics: [metric(1), metric(9, 's2'), metric(2)] }, both],
    ['reads a metric on each line', lines, both],
    ['unpacks gzip', gzipSync(lines), both],
    ['stops unpacking at the limit', gzipSync(Buffer.alloc(5 << 20)), [], ['too-large']],
  ]);
});

describe('influx', () => {
  table(feed('influx', { 'drive.torque': TORQUE, 'big drive.a=b,c': { ...TORQUE, where: { 'at site': 'x,y' } } }), [
    [
      'rounds nanoseconds exactly',
      `drive torque=1 ${TIME}499\ndrive torque=2 ${TIME}500`,
      [
        [1, TIME],
        [2, TIME + 1],
      ],
    ],
    [
      'reads integers and exponents',
      'drive torque=-48i\r\ndrive torque=7u\r\ndrive torque=1.5e+3\r\n',
      [
        [-48, ARRIVAL],
        [7, ARRIVAL + 1],
        [1500, ARRIVAL + 2],
      ],
    ],
    ['reads other precisions', `drive torque=1 ${MS}`, [[1, TIME]]],
    ['reads escapes', String.raw`big\ drive,at\ site=x\,y a\=b\,c=5`, [[5, ARRIVAL]]],
    ['is not misled by text', String.raw`drive note="a \"b\", torque=9 \\",torque=1`, [[1, ARRIVAL]]],
    ['skips comments and a broken line', '# note\n\ndrive note="open\ndrive torque=1', [[1, ARRIVAL]], ['malformed']],
    [
      'reads a text with a line break, as Telegraf writes it',
      'drive note="a\r\ndrive torque=9\n",torque=1\ndrive torque=2',
      [1, 2].map((torque) => [torque, ARRIVAL + torque - 1]),
    ],
    [
      "does not close a broken line with the next one's quote",
      'drive note="open\ndrive torque=1\ndrive note="x",torque=2',
      [1, 2].map((torque) => [torque, ARRIVAL + torque - 1]),
      ['malformed'],
    ],
    ['refuses JSON', { name: 'drive', fields: { torque: 1 } }, [], ['malformed']],
  ]);

  it('counts the lines of a text when it names a broken one', () => {
    const [{ faults }] = outcomes([feed('influx', {})], 'drive note="a\nb"\n\ndrive\n');
    expect(faults).toMatchObject([{ message: expect.stringMatching(/^Line 4 /) }]);
  });
});

describe('opcua', () => {
  const message = (Torque, header = {}) => ({
    MessageType: 'ua-data',
    Messages: [{ Timestamp: ISO, ...header, Payload: { Torque } }],
  });
  const [good, bad] = [[[1, TIME]], [['bad', TIME]]];
  table(feed('opcua', { Torque: TORQUE }), [
    [
      'prefers the source time',
      message({ Value: 1, SourceTimestamp: '2026-03-02T10:15:00.1003539Z' }),
      [[1, TIME + 354]],
    ],
    ['takes the earliest date for none', message({ Value: 1, SourceTimestamp: '0001-01-01T00:00:00Z' }), good],
    ['reads a bare value, in a list of messages', [message(1)], good],
    ['reads a Variant', message({ Type: 11, Body: 1 }), good],
    [
      'reads a Variant in a DataValue',
      message({ Value: { Type: 8, Body: '1' }, StatusCode: { Code: 0, Symbol: 'Good' } }),
      good,
    ],
    ['reads the compact encoding', message({ UaType: 11, Value: 1 }), good],
    ['reads a single data set', { Timestamp: ISO, Payload: { Torque: 1 } }, good],
    ['reads fields without any header', { Torque: { Value: 1, SourceTimestamp: ISO } }, good],
    ['reads samples mode', { NodeId: 'i=1', DisplayName: 'Torque', Value: { Value: 1, SourceTimestamp: ISO } }, good],
    ['sees a bad status', message({ StatusCode: { Symbol: 'BadNoCommunication', Code: 0x80310000 } }), bad],
    ['sees an uncertain one beside a value', message({ Value: 1, Status: 0x40900000 }), bad],
    ['does not take a status for a value', message({ Type: 19, Body: 0x80310000 }), bad],
    ["gives a bare value its data set's status", message(1, { Status: 0x80000000 }), bad],
    ['leaves a DataValue its own', message({ Value: 1 }, { Status: 0x80000000 }), good],
    [
      'passes over keep-alives and metadata',
      [{ Messages: [{ MessageType: 'ua-keepalive' }] }, { MessageType: 'ua-metadata' }],
      [],
    ],
  ]);
});

describe('siemens', () => {
  const source = feed('siemens', { 101: TORQUE });
  table(source, [
    [
      'reads qualities',
      { vals: [3, 2, 1, 0].map((qc) => ({ id: '101', val: '1.5', ts: ISO, qc })) },
      [1.5, 1.5, 'bad', 'bad'].map((value) => [value, TIME]),
    ],
    ["takes the message's time, and no quality for good", { ts: ISO, vals: [{ id: '101', val: 2 }] }, [[2, TIME]]],
    ['reads a time series', { records: [{ ts: ISO, vals: [{ id: 101, val: 2 }] }] }, [[2, TIME]]],
  ]);

  it.each(['', 'sites/north/'])('does not take a request to write for a measurement, under %j', (prefix) => {
    const topic = prefix + 'ie/d/j/simatic/v1/s7c1/dp/w/PLC';
    expect(through(source, { vals: [{ id: '101', val: 1 }] }, { topic }).values).toEqual([]);
  });
});

describe('json', () => {
  const tags = { 'drive.0.torque': TORQUE, 'values.t': { ...TORQUE, where: { node: 'plc' } } };
  table(feed('json', tags, { timePath: 'meta.ms' }), [
    ['follows paths', { meta: { ms: MS }, drive: [{ torque: 1 }] }, [[1, TIME]]],
    ['says so if the time is not at its path', { ms: MS, drive: [{ torque: 1 }] }, [], ['bad-time']],
    [
      'picks by another value',
      ['plc', 'other'].map((node) => ({ meta: { ms: MS }, node, values: { t: 1 } })),
      [[1, TIME]],
    ],
    [
      "takes Neuron's errors for bad quality",
      { meta: { ms: MS }, node: 'plc', values: {}, errors: { t: 2014 } },
      [['bad', TIME]],
    ],
    ['limits nesting', `${'{"a":'.repeat(5000)}1${'}'.repeat(5000)}`, [], ['malformed']],
    ['limits the count', { a: Array(100_001).fill(0) }, [], ['too-large']],
  ]);
});

describe('value', () => {
  const source = feed('value', { plant: TORQUE });
  table(source, [
    ['reads a number', ' -61.2\n', [[-61.2, ARRIVAL]]],
    ['reads it in quotes', '"61.2"', [[61.2, ARRIVAL]]],
    ['does not guess at a comma', '61,2', [], ['bad-value']],
    ['passes over an empty payload', '', []],
  ]);

  it('ignores a retained copy', () => expect(through(source, '1', { retained: true }).values).toEqual([]));
});
