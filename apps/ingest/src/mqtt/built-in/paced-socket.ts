import type { Socket } from 'node:net';

/** While storage is behind, a quiet client is still read up to this much, so that its pings are answered. */
const ALLOWANCE_BYTES = 64 * 1024;
/** At this many times the limit of waiting messages, nobody is. */
const UTMOST_FILL = 2;

export interface Backlog {
  /** The messages that wait for their commit, as a share of the limit. */
  fill(): number;
  /** Calls back once they are within the limit. */
  whenRoom(resume: () => void): void;
}

/** Reads a socket no faster than storage takes its messages, and notices silence only while it is listening. */
export class PacedSocket {
  private overdraftBytes = 0;
  private pauses = 0;
  private silence?: NodeJS.Timeout;
  private heard = false;

  constructor(
    private readonly socket: Socket,
    private readonly backlog: Backlog,
    take: (bytes: Buffer) => void,
  ) {
    socket.on('data', (bytes: Buffer) => {
      this.heard = true;
      this.silence?.refresh();
      take(bytes);
      this.pace(bytes.length);
    });
  }

  /** Returns what ends the pause. */
  pause(): () => void {
    this.pauses++;
    this.socket.pause();
    return () => {
      if (--this.pauses > 0) return;
      this.silence?.refresh();
      this.socket.resume();
    };
  }

  /** Replaces the watch before it. 0 ms is none. */
  watch(silentMs: number, giveUp?: () => void): void {
    clearTimeout(this.silence);
    this.silence = undefined;
    if (silentMs === 0) return;
    const silence = (this.silence = setTimeout(() => {
      this.heard = false;
      // After a stall of this process, timers run before the bytes that came meanwhile are read.
      setImmediate(() => !this.heard && this.pauses === 0 && this.silence === silence && giveUp?.());
    }, silentMs).unref());
  }

  private pace(bytes: number): void {
    const fill = this.backlog.fill();
    this.overdraftBytes = fill > 1 ? this.overdraftBytes + bytes : 0;
    if (this.overdraftBytes >= ALLOWANCE_BYTES || fill > UTMOST_FILL) this.backlog.whenRoom(this.pause());
  }
}
