import { toIso } from '@cw/core/time';
import { Database } from '@cw/store/database/database';
import { eventsAfter, type EventRow } from '@cw/store/events/event-log';
import { Injectable } from '@nestjs/common';

export interface Frame extends Pick<EventRow, 'id' | 'couplingId' | 'site'> {
  /** As it goes on the wire. */
  text: string;
}

/** It has no `event:` line, so that one `onmessage` hears all types, also those that a later release adds. */
export function frameText(id: number, body: { type: string; timestamp: string; data: object }): string {
  return `id: ${id}\ndata: ${JSON.stringify({ id: String(id), ...body })}\n\n`;
}

function frameOf({ id, couplingId, site, type, at, data }: EventRow): Frame {
  return { id, couplingId, site, text: frameText(id, { type, timestamp: toIso(at), data }) };
}

/** The outbox as this process's streams read it. Streams that have got equally far share one query. */
@Injectable()
export class EventFeed {
  private reads = new Map<number, Promise<Frame[]>>();
  private readonly hearers = new Set<() => void>();

  constructor(private readonly database: Database) {
    database.listener.on('events', () => {
      // A query that is under way may have begun before this commit.
      this.reads = new Map();
      for (const hear of this.hearers) hear();
    });
  }

  /** Calls `hear` whenever there may be new events. Returns the way to stop that. */
  follow(hear: () => void): () => void {
    this.hearers.add(hear);
    return () => void this.hearers.delete(hear);
  }

  after(id: number): Promise<Frame[]> {
    const { reads } = this;
    if (!reads.has(id)) {
      const read = eventsAfter(this.database, id).then((rows) => rows.map(frameOf));
      reads.set(
        id,
        read.finally(() => reads.delete(id)),
      );
    }
    return reads.get(id)!;
  }
}
