import { generate, parser } from 'mqtt-packet';
import { connect } from 'node:net';

/** A packet in a few words: its kind, its identifier, and its codes. */
function summary({ cmd, messageId, returnCode, reasonCode, granted, sessionPresent, properties }) {
  const codes = granted ?? (returnCode || reasonCode ? [returnCode || reasonCode] : []);
  const flags = [sessionPresent && 'present', properties?.assignedClientIdentifier && 'named'];
  return [cmd, messageId, ...codes.map((code) => `0x${code.toString(16)}`), ...flags].filter(Boolean).join(' ');
}

/** MQTT on a bare socket, for what a client library would not send. */
export function bareClient(url, protocolVersion = 4) {
  const socket = connect({ port: Number(new URL(url).port), host: '127.0.0.1', noDelay: true }).on('error', () => {});
  const [packets, heard] = [[], []];
  let wake = () => {};
  const reading = parser({ protocolVersion }).on('packet', (packet) => {
    packets.push(packet);
    heard.push(summary(packet as never));
    wake();
  });
  // Where a broker refuses the version, it answers in 3.1.1.
  reading.on('error', () => {});
  socket.on('data', (bytes) => reading.parse(bytes as Buffer)).on('close', () => (heard.push('closed'), wake()));
  return {
    socket,
    packets,
    heard,
    /** All in one write. */
    send: (...list) =>
      socket.write(Buffer.concat(list.map((one) => (Buffer.isBuffer(one) ? one : generate(one, { protocolVersion }))))),
    async next(patienceMs = 20_000) {
      let timer;
      if (heard.length === 0)
        await new Promise<void>((resolve) => ([wake, timer] = [resolve, setTimeout(resolve, patienceMs)]));
      clearTimeout(timer);
      return heard.shift() ?? 'nothing';
    },
  };
}
