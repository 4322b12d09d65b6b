import type { Principal } from '@cw/core/access/roles';
import { fields, text } from '@cw/core/input/fields';
import { toIso } from '@cw/core/time';
import { AuditTrail, type AuditEntry } from '@cw/store/audit/audit-trail';
import { mapPage } from '@cw/store/database/pages';
import { time } from '@cw/store/findings/views';
import { Controller, Query } from '@nestjs/common';
import { z } from 'zod';
import { Caller } from '../http/access';
import { LIST, listing, pageSchema, sitesFor, type Listing } from '../http/lists';
import { Route } from '../http/route';

const auditQuery = fields({
  ...LIST,
  action: text(100).optional().describe('Such as `job.completed`, or `job` for all that was done to jobs.'),
  actor: text(200).optional(),
  target: text(200).optional(),
});
type AuditQuery = z.infer<typeof auditQuery>;

const entrySchema = z.object({
  id: z.string(),
  at: time,
  actor: z.string().describe('The name of the token or the person.'),
  actorId: z.string(),
  action: z.string(),
  target: z.string().describe('The id of what was changed.'),
  site: z.string().nullable(),
  coupling: z.string().nullable(),
  details: z.looseObject({}).nullable(),
});
type EntryView = z.infer<typeof entrySchema>;

function entryView(caller: Principal, { couplingId, details: stored, ...entry }: AuditEntry): EntryView {
  // These name a subscription, which may be that of other sites too.
  const details = caller.sites && entry.action === 'notification.resent' ? null : stored;
  return { ...entry, at: toIso(entry.at), coupling: couplingId, details: details as EntryView['details'] };
}

@Controller('v1/audit')
export class AuditController {
  constructor(private readonly trail: AuditTrail) {}

  @Route('GET', '', { needs: 'plan', summary: 'Who changed what', answers: pageSchema(entrySchema) })
  list(@Caller() caller: Principal, @Query({ schema: auditQuery }) query: AuditQuery): Promise<Listing<EntryView>> {
    const sites = sitesFor(caller, query.site);
    return listing(query, entrySchema.keyof().options, async (paging) =>
      mapPage(await this.trail.list({ ...query, ...paging, sites }), (entry) => entryView(caller, entry)),
    );
  }
}
