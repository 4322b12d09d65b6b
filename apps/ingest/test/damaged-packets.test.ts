import { PacketFramer } from '@cw/ingest/mqtt/built-in/packet-framer';
import { PacketReader } from '@cw/ingest/mqtt/built-in/packet-reader';
import { Violation } from '@cw/ingest/mqtt/built-in/reasons';
import fc from 'fast-check';
import { generate, parser } from 'mqtt-packet';

const properties = { contentType: 'json', messageExpiryInterval: 5, userProperties: { a: 'b' } };
const PACKETS = [
  { cmd: 'publish', topic: 'cw/v1/nörth/mill', payload: '{"torqueNm":1}', qos: 0 },
  { cmd: 'publish', topic: 't', payload: 'x'.repeat(130), qos: 1, messageId: 258, retain: true },
  { cmd: 'publish', topic: 't', payload: '', qos: 2, messageId: 1, dup: true, properties },
  { cmd: 'pubrel', messageId: 1 },
  {
    cmd: 'subscribe',
    messageId: 1,
    subscriptions: [{ topic: 'a/#', qos: 1 }],
    properties: { subscriptionIdentifier: 300 },
  },
  { cmd: 'unsubscribe', messageId: 1, unsubscriptions: ['a/#'] },
  { cmd: 'pingreq' },
  { cmd: 'disconnect' },
];

const stream = fc
  .tuple(fc.constantFrom(4, 5), fc.array(fc.constantFrom(...PACKETS), { minLength: 1, maxLength: 6 }))
  .map(([protocolVersion, packets]) => {
    const will = { topic: 'w', payload: 'gone', properties };
    const connect = { cmd: 'connect', protocolVersion, clientId: 'c', username: 'u', password: 'p', will };
    return Buffer.concat([connect, ...packets].map((packet) => generate(packet as never, { protocolVersion })));
  });
const patch = fc.oneof(
  fc.uint8Array({ maxLength: 2 }),
  fc.constantFrom(0, 1, 127, 128, 255).map((byte) => Uint8Array.of(byte)),
);
const edits = fc.array(fc.tuple(fc.nat(), fc.nat(2), patch), { maxLength: 2 });

/** What the broker reads of a stream that comes in pieces of this size, until it would close the connection. */
function read(bytes: Buffer, size) {
  const [reader, packets] = [new PacketReader(), []];
  const frames: Buffer[] = [];
  const framer = new PacketFramer((own, start, body, end) => {
    packets.push(reader.read(own, start, body, end));
    frames.push(own.subarray(start, end));
  });
  try {
    for (let at = 0; at < bytes.length && framer.push(bytes.subarray(at, (at += size))););
    return { packets, frames, refused: false };
  } catch (error) {
    if (!(error instanceof Violation)) throw error;
    return { packets, frames, refused: true };
  }
}

const essence = ({ cmd, topic, payload, qos, retain, dup, messageId }) =>
  cmd === 'publish' ? JSON.stringify([topic, payload.toString('hex'), qos, retain, dup, messageId ?? 0]) : cmd;

it('reads a damaged stream as mqtt-packet does, up to where it refuses it', () => {
  const seen = { refused: 0, publishes: 0 };
  fc.assert(
    fc.property(stream, edits, fc.constantFrom(1, 3, 50, 10_000), (sound, changes, size) => {
      const bytes = changes.reduce((rest, [place, cut, put]) => {
        const at = place % rest.length;
        return Buffer.concat([rest.subarray(0, at), put, rest.subarray(at + cut)]);
      }, sound);
      const { packets, frames, refused } = read(bytes, size);
      const whole = Buffer.concat(frames);
      expect(whole.equals(changes.length === 0 ? bytes : bytes.subarray(0, whole.length))).toBe(true);
      const theirs = [];
      const library = parser().on('packet', (packet) => theirs.push(essence(packet as never)));
      for (const frame of frames) library.parse(frame);
      expect(packets.map(essence)).toEqual(theirs);
      seen.refused += Number(refused);
      seen.publishes += packets.filter(({ cmd }) => cmd === 'publish').length;
    }),
    { seed: 1883, numRuns: Number(process.env.CW_FUZZ_RUNS ?? 3000) },
  );
  expect(Math.min(seen.refused, seen.publishes)).toBeGreaterThan(500);
});
