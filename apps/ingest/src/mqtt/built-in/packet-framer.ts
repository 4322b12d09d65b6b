export const MAX_PACKET_BYTES = 32 * 1024 * 1024;
/** The first packet comes from someone who has not yet shown a token. */
export const MAX_CONNECT_BYTES = 256 * 1024;
const MAX_LENGTH_BYTES = 4;

/** A whole packet: its first byte is at `start`, and what follows the fixed header is from `body` up to `end`. */
export type TakePacket = (bytes: Buffer, start: number, body: number, end: number) => void;

/** Cuts an MQTT stream into packets, and refuses one that is too large from its header. */
export class PacketFramer {
  private limit = MAX_CONNECT_BYTES;
  /** The start of the next packet: `filled` bytes, of the `wanted` that are needed to go on. */
  private partial: Buffer = Buffer.alloc(0);
  private filled = 0;
  private wanted = 0;

  constructor(private readonly take: TakePacket) {}

  /** False if a packet in these next bytes announces more than the limit. */
  push(bytes: Buffer): boolean {
    let at = 0;
    while (this.filled > 0 && at < bytes.length) {
      const end = Math.min(bytes.length, at + this.wanted - this.filled);
      this.keep(bytes.subarray(at, end));
      at = end;
      if (this.filled < this.wanted) return true;
      const gathered = this.partial.subarray(0, this.filled);
      this.partial = Buffer.alloc(0);
      this.filled = 0;
      if (!this.cut(gathered, 0)) return false;
    }
    return this.cut(bytes, at);
  }

  private cut(bytes: Buffer, start: number): boolean {
    while (start < bytes.length) {
      let body = start + 1;
      let length = 0;
      let more = true;
      for (let shift = 0; more && body < bytes.length; shift += 7) {
        length += (bytes[body] & 127) << shift;
        more = bytes[body++] >= 128;
        if (length > this.limit || (more && body - start > MAX_LENGTH_BYTES)) return false;
      }
      const end = more ? body + 1 : body + length;
      if (end > bytes.length) {
        this.wanted = end - start;
        this.keep(bytes.subarray(start));
        break;
      }
      this.limit = MAX_PACKET_BYTES;
      this.take(bytes, start, body, end);
      start = end;
    }
    return true;
  }

  /** Room grows with what has come, not with what was announced. */
  private keep(bytes: Buffer): void {
    const filled = this.filled + bytes.length;
    if (filled > this.partial.length) {
      const larger = Buffer.allocUnsafe(Math.min(this.wanted, 2 * filled));
      this.partial.copy(larger, 0, 0, this.filled);
      this.partial = larger;
    }
    bytes.copy(this.partial, this.filled);
    this.filled = filled;
  }
}
