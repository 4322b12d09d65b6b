import { generate, type Packet } from 'mqtt-packet';
import type { Socket } from 'node:net';
import type { Reason } from './reasons';
import type { Connect } from './packet-reader';

/** A client that has left this much unread is not reading. The retained states of a large fleet fit. */
const MAX_UNSENT_BYTES = 32 * 1024 * 1024;
const MAX_REASON_LENGTH = 500;
const FIRST_BYTES = { puback: 0x40, pubrec: 0x50, pubcomp: 0x70 };

export type Acknowledgement = keyof typeof FIRST_BYTES;

/** Writes to one client, in its version of MQTT and within the limits that it has set. */
export class PacketWriter {
  version: 3 | 4 | 5 = 4;
  private maxPacketBytes = Infinity;
  private wantsReasons = true;
  /** Plain acknowledgements of four bytes each. Those of one commit leave in one write. */
  private plain: number[] = [];

  constructor(private readonly socket: Socket) {}

  adopt({ protocolVersion, properties }: Connect): void {
    this.version = protocolVersion;
    this.maxPacketBytes = properties?.maximumPacketSize || Infinity;
    this.wantsReasons = properties?.requestProblemInformation ?? true;
  }

  acknowledge(cmd: Acknowledgement, messageId: number, reason?: Reason): void {
    if (reason && this.version === 5)
      this.send({ cmd, messageId, reasonCode: reason.code }, this.wantsReasons ? reason.message : undefined);
    else if (this.plain.push((FIRST_BYTES[cmd] << 24) | (2 << 16) | messageId) === 1)
      process.nextTick(() => this.flush());
  }

  /** What is too large for the client goes without its `explanation`, or else not at all. */
  send(packet: Packet, explanation?: string): void {
    this.flush();
    const explained = explanation && this.version === 5;
    const properties = explained && { reasonString: explanation.slice(0, MAX_REASON_LENGTH).replace(/\p{C}/gu, ' ') };
    const whole = (properties ? { ...packet, properties } : packet) as Packet;
    const bytes = generate(whole, { protocolVersion: this.version });
    if (bytes.length <= this.maxPacketBytes) this.write(bytes);
    else if (explained) this.send(packet);
  }

  flush(): void {
    if (this.plain.length === 0) return;
    const packets = Buffer.allocUnsafe(4 * this.plain.length);
    this.plain.forEach((packet, index) => packets.writeUInt32BE(packet, 4 * index));
    this.plain = [];
    this.write(packets);
  }

  private write(bytes: Buffer): void {
    if (this.socket.writableLength > MAX_UNSENT_BYTES) this.socket.destroy();
    else if (this.socket.writable) this.socket.write(bytes);
  }
}
