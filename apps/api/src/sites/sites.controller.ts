import { reaches, type Principal } from '@cw/core/access/roles';
import { identifierSchema } from '@cw/core/configuration/index';
import { readShutdowns } from '@cw/core/maintenance/shutdowns';
import { now } from '@cw/runtime/clock';
import { audit } from '@cw/store/audit/write-audit';
import { Database } from '@cw/store/database/database';
import { mapPage } from '@cw/store/database/pages';
import { SiteStore } from '@cw/store/sites/sites';
import { Body, Controller, Param, Query } from '@nestjs/common';
import { Caller } from '../http/access';
import { listing, pageSchema, sitesFor, type Listing } from '../http/lists';
import { found, Problem } from '../http/problems';
import { Route } from '../http/route';
import { shutdownView, siteBody, siteSchema, sitesQuery, siteView } from './sites.schemas';
import type { SiteBody, SitesQuery, SiteView } from './sites.schemas';

@Controller('v1/sites')
export class SitesController {
  constructor(
    private readonly database: Database,
    private readonly sites: SiteStore,
  ) {}

  @Route('GET', '', { needs: 'read', summary: 'List sites, by id', answers: pageSchema(siteSchema) })
  list(@Caller() caller: Principal, @Query({ schema: sitesQuery }) query: SitesQuery): Promise<Listing<SiteView>> {
    return listing(query, siteSchema.keyof().options, async (paging) =>
      mapPage(await this.sites.list({ ...paging, sites: sitesFor(caller, query.site) }), siteView),
    );
  }

  @Route('GET', ':id', { needs: 'read', summary: 'One site', answers: siteSchema })
  async get(@Caller() caller: Principal, @Param('id') id: string): Promise<SiteView> {
    return siteView(found((await this.sites.find(sitesFor(caller, id)!)).get(id), 'site', id));
  }

  @Route('PUT', ':id', { needs: 'plan', summary: 'Describe a site; what is left out is reset', answers: siteSchema })
  async put(
    @Caller() caller: Principal,
    @Param('id', { schema: identifierSchema }) id: string,
    @Body({ schema: siteBody }) body: SiteBody,
  ): Promise<SiteView> {
    if (!reaches(caller, id))
      throw new Problem(403, `site ${id} is not among this token's: ${caller.sites?.join(', ')}.`);
    const [name, timezone] = [body.name ?? null, body.timezone ?? 'UTC'];
    const shutdowns = readShutdowns(body.shutdowns ?? [], timezone);
    await this.database.change(async (transaction) => {
      await this.sites.save(transaction, { id, name, timezone, shutdowns });
      const details = { name, timezone, shutdowns: shutdowns.map(shutdownView) };
      await audit(transaction, caller, now(), { action: 'site.configured', target: id, site: id, details });
    });
    return this.get(caller, id);
  }
}
