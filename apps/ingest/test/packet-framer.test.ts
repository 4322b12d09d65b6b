import { MAX_CONNECT_BYTES, MAX_PACKET_BYTES, PacketFramer } from '@cw/ingest/mqtt/built-in/packet-framer';
import fc from 'fast-check';
import { generate } from 'mqtt-packet';

const PING = generate({ cmd: 'pingreq' });
const publish = (size) =>
  generate({ cmd: 'publish', topic: 't', payload: Buffer.alloc(size, size), qos: 0, dup: false, retain: false });
/** The fixed header of a packet of this length. */
const announcing = (length) =>
  Buffer.from([0x30, ...[0, 7, 14, 21].map((shift) => ((length >> shift) & 127) | (shift < 21 ? 128 : 0))]);

it('finds the same packets wherever the stream is cut', () => {
  const packet = fc.oneof(fc.constant(PING), fc.constantFrom(0, 1, 124, 125, 300, 16_380, 16_381).map(publish));
  const steps = fc.array(fc.constantFrom(1, 1, 2, 3, 7, 130, 20_000), { minLength: 1 });
  fc.assert(
    fc.property(fc.array(packet, { maxLength: 6 }), steps, (packets, sizes) => {
      const found = [];
      const framer = new PacketFramer((bytes, start, _body, end) => found.push(bytes.toString('hex', start, end)));
      const stream = Buffer.concat(packets);
      let admitted = true;
      for (let at = 0, turn = 0; at < stream.length; turn++) {
        admitted &&= framer.push(stream.subarray(at, (at += sizes[turn % sizes.length])));
      }
      expect([admitted, found]).toEqual([true, packets.map((bytes) => bytes.toString('hex'))]);
    }),
    { seed: 712, numRuns: 200 },
  );
});

it.each([
  ['the first packet at its limit', [announcing(MAX_CONNECT_BYTES)], true],
  ['the first packet over its limit', [announcing(MAX_CONNECT_BYTES + 1)], false],
  ['a later packet at its limit', [PING, announcing(MAX_PACKET_BYTES)], true],
  ['a later packet over its limit', [PING, announcing(MAX_PACKET_BYTES + 1)], false],
  ['a length of five bytes', [Buffer.from([0x30, 128, 128, 128, 128, 0])], false],
])('judges %s by its header, whole or byte by byte', (_, parts, admitted) => {
  const stream = Buffer.concat(parts);
  expect(new PacketFramer(() => {}).push(stream)).toBe(admitted);
  const framer = new PacketFramer(() => {});
  expect([...stream].every((byte) => framer.push(Buffer.from([byte])))).toBe(admitted);
});
