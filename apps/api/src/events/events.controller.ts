import type { Principal } from '@cw/core/access/roles';
import { check, fields } from '@cw/core/input/fields';
import { Controller, Query, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { Caller } from '../http/access';
import { LIST, sitesFor } from '../http/lists';
import { Route } from '../http/route';
import { EventStreamsService } from './event-streams.service';

const error = 'must be the id of an event, or 0 for all that are kept';
const eventId = z
  .string({ error })
  .regex(/^\d{1,15}$/, error)
  .transform(Number);

const eventsQuery = fields({
  site: LIST.site,
  coupling: LIST.coupling,
  lastEventId: eventId.optional().describe('For clients that cannot send the header Last-Event-ID, which goes first.'),
});

@Controller('v1/events')
export class EventsController {
  constructor(private readonly streams: EventStreamsService) {}

  @Route('GET', '', {
    needs: 'read',
    summary: 'Alerts, disengagements and jobs as server-sent events, resumable with Last-Event-ID',
    answers: 'text/event-stream',
  })
  follow(
    @Caller() caller: Principal,
    @Query({ schema: eventsQuery }) query: z.infer<typeof eventsQuery>,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const header = reply.request.headers['last-event-id'];
    const lastEventId = header ? check(eventId, header, 'Last-Event-ID') : query.lastEventId;
    return this.streams.open(caller, { ...query, sites: sitesFor(caller, query.site), lastEventId }, reply);
  }
}
