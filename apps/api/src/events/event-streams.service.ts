import type { Principal } from '@cw/core/access/roles';
import { toIso } from '@cw/core/time';
import { now } from '@cw/runtime/clock';
import { Database } from '@cw/store/database/database';
import { eventSpan } from '@cw/store/events/event-log';
import { TokenStore } from '@cw/store/tokens/tokens';
import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import type { OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { Problem } from '../http/problems';
import { EventFeed, frameText, type Frame } from './event-feed';
import { EventStream } from './event-stream';

const MAX_STREAMS = 2000;
const MAX_STREAMS_A_CALLER = 500;
const RECONNECT_MS = 1000;

export interface Interest {
  sites: string[] | null;
  coupling?: string;
  /** Without it, the stream starts now. */
  lastEventId?: number;
}

/** The open streams of this process. */
@Injectable()
export class EventStreamsService {
  private readonly callerIds = new Map<ServerResponse, string>();

  constructor(
    private readonly database: Database,
    private readonly tokens: TokenStore,
    private readonly feed: EventFeed,
  ) {
    database.listener.on('tokens', () => void this.endRevoked([...this.callerIds]));
  }

  async open(caller: Principal, { sites, coupling, lastEventId }: Interest, reply: FastifyReply): Promise<void> {
    const { first, last } = await eventSpan(this.database);
    this.checkRoom(caller);
    const client = reply.hijack().raw;
    if (client.destroyed) return;
    client.writeHead(200, {
      ...(reply.getHeaders() as OutgoingHttpHeaders),
      'content-type': 'text/event-stream; charset=utf-8',
      'cache-control': 'no-store, no-transform',
      'x-accel-buffering': 'no',
    });
    if (reply.request.method === 'HEAD') return void client.end();

    const lost = lastEventId !== undefined && (lastEventId > last || (lastEventId > 0 && lastEventId < first - 1));
    const start = lastEventId === undefined || lost ? last : lastEventId;
    // With this id, a client that is cut off before its first event can resume too.
    client.write(`: connected\nretry: ${RECONNECT_MS}\nid: ${start}\n\n`);
    if (lost) client.write(frameText(start, { type: 'stream.reset', timestamp: toIso(now()), data: {} }));

    this.callerIds.set(
      client.once('close', () => this.callerIds.delete(client)),
      caller.id,
    );
    const wants = (frame: Frame): boolean =>
      (sites === null || sites.includes(frame.site)) && (coupling === undefined || frame.couplingId === coupling);
    new EventStream(this.feed, client, start, wants).start();
    // The token may have been revoked since the guard saw it.
    await this.endRevoked([[client, caller.id]]);
  }

  private checkRoom(caller: Principal): void {
    const own = [...this.callerIds.values()].filter((id) => id === caller.id).length;
    if (own < MAX_STREAMS_A_CALLER && this.callerIds.size < MAX_STREAMS) return;
    throw new Problem(
      429,
      `An API process serves ${MAX_STREAMS} event streams, and ${MAX_STREAMS_A_CALLER} for one token. Close one first.`,
    );
  }

  /** Streams whose tokens cannot be checked end too; their clients connect again. */
  private async endRevoked(streams: [ServerResponse, string][]): Promise<void> {
    if (streams.length === 0) return;
    const valid = await this.tokens.stillValid([...new Set(streams.map(([, id]) => id))]).catch(() => undefined);
    for (const [client, id] of streams) {
      if (valid?.has(id)) continue;
      if (client.writableLength > 0) client.destroy();
      else client.end();
    }
  }
}
