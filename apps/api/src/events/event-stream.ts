import { EVENTS_A_PAGE } from '@cw/store/events/event-log';
import type { Writable } from 'node:stream';
import type { EventFeed, Frame } from './event-feed';

export const HEARTBEAT_MS = 15_000;
const STALLED_AFTER_MS = 30_000;

/** One client's place in the outbox. It reads on only as fast as the client does, so a slow one costs one page. */
export class EventStream {
  private behind = false;
  private sending = false;

  constructor(
    private readonly feed: Pick<EventFeed, 'after' | 'follow'>,
    private readonly client: Writable,
    private lastId: number,
    private readonly wants: (frame: Frame) => boolean,
  ) {}

  start(): void {
    const unfollow = this.feed.follow(() => this.wake());
    const heartbeat = setInterval(() => {
      if (!this.sending && this.open) this.client.write(': heartbeat\n\n');
      // Should a notification have been lost, this bounds the delay.
      this.wake();
    }, HEARTBEAT_MS);
    this.client.once('close', () => {
      unfollow();
      clearInterval(heartbeat);
    });
    this.wake();
  }

  private wake(): void {
    this.behind = true;
    if (this.sending) return;
    // After a failure the client connects again, and resumes where it was.
    this.catchUp().catch(() => this.client.destroy());
  }

  private async catchUp(): Promise<void> {
    this.sending = true;
    while (this.behind && this.open) {
      this.behind = false;
      const frames = await this.feed.after(this.lastId);
      if (frames.length === EVENTS_A_PAGE) this.behind = true;
      this.lastId = frames.at(-1)?.id ?? this.lastId;
      const text = frames.map((frame) => (this.wants(frame) ? frame.text : '')).join('');
      if (text && this.open && !this.client.write(text)) await this.drained();
    }
    this.sending = false;
  }

  private get open(): boolean {
    return !this.client.destroyed && !this.client.writableEnded;
  }

  private drained(): Promise<void> {
    return new Promise((resolve) => {
      const stalled = setTimeout(() => this.client.destroy(), STALLED_AFTER_MS);
      const done = (): void => {
        clearTimeout(stalled);
        this.client.off('drain', done).off('close', done);
        resolve();
      };
      this.client.on('drain', done).on('close', done);
    });
  }
}
