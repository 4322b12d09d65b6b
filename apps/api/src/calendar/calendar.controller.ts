import { may, type Principal } from '@cw/core/access/roles';
import { fields, text } from '@cw/core/input/fields';
import { UNFINISHED_STATES } from '@cw/core/maintenance/job';
import { now } from '@cw/runtime/clock';
import { CalendarKeyStore } from '@cw/store/calendar/calendar-keys';
import { JobReports } from '@cw/store/jobs/job-reports';
import { SiteStore } from '@cw/store/sites/sites';
import { TokenStore } from '@cw/store/tokens/tokens';
import { Controller, Header, Query, Req, StreamableFile } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import type { z } from 'zod';
import { Needs } from '../http/access';
import { LIST, sitesFor } from '../http/lists';
import { Problem } from '../http/problems';
import { Route } from '../http/route';
import { JOB_FILTERS } from '../jobs/jobs.schemas';
import { calendarText } from './calendar-text';

const MAX_EVENTS = 10_000;

const { coupling, site, from, to } = LIST;
const key = text(200).optional().describe('A calendar key, in place of a token.');
const calendarQuery = fields({ key, coupling, site, from, to, ...JOB_FILTERS });
type CalendarQuery = z.infer<typeof calendarQuery>;

@Controller('v1/calendar.ics')
export class CalendarController {
  constructor(
    private readonly reports: JobReports,
    private readonly sites: SiteStore,
    private readonly keys: CalendarKeyStore,
    private readonly tokens: TokenStore,
  ) {}

  // Calendar programs cannot send headers, so this one route finds its reader by itself.
  @Needs('nothing')
  @Route('GET', '', {
    needs: 'read',
    summary: 'Jobs as an iCalendar feed; the unfinished ones unless state is given',
    answers: 'text/calendar',
  })
  @Header('cache-control', 'private, no-cache')
  async feed(
    @Req() request: FastifyRequest,
    @Query({ schema: calendarQuery }) query: CalendarQuery,
  ): Promise<StreamableFile> {
    const reader = query.key === undefined ? await this.byToken(request) : await this.byKey(query.key);
    const states = query.state ?? [...UNFINISHED_STATES];
    const at = now();
    const filter = { ...query, sites: sitesFor(reader, query.site), kinds: query.kind, states };
    const rows = await this.reports.forCalendar(filter, MAX_EVENTS, at);
    const sites = await this.sites.find([...new Set(rows.map((row) => row.site))]);
    const jobs = rows.map((row) => ({ ...row, timezone: sites.get(row.site)?.timezone ?? 'UTC' }));
    return new StreamableFile(Buffer.from(calendarText(jobs, at)), { type: 'text/calendar; charset=utf-8' });
  }

  private async byKey(secret: string): Promise<Principal> {
    const known = await this.keys.identify(secret);
    if (known) return { ...known, role: 'viewer' };
    throw new Problem(401, 'The key is not known, or it or its token was revoked. Make one at /v1/calendar-keys.');
  }

  private async byToken({ headers }: FastifyRequest): Promise<Principal> {
    const token = /^Bearer +(\S+) *$/i.exec(headers.authorization ?? '')?.[1];
    const reader = token && (await this.tokens.identify(token));
    if (!reader)
      throw new Problem(401, 'Send a valid token as "Authorization: Bearer TOKEN", or a calendar key as ?key=.');
    if (!may(reader, 'read')) throw new Problem(403, `The role ${reader.role} may not read the calendar.`);
    return reader;
  }
}
