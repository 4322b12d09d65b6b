import { reaches, type Principal } from '@cw/core/access/roles';
import { configurationSchema } from '@cw/core/configuration/index';
import { toIso } from '@cw/core/time';
import type { Page } from '@cw/store/database/pages';
import { isoOrNull } from '@cw/store/findings/views';
import { Body, Controller, Param, Query } from '@nestjs/common';
import { ApiBody, type SchemaObject } from '@nestjs/swagger';
import { z } from 'zod';
import { Caller } from '../http/access';
import { listing, listQuery, pageSchema, sitesFor, type Listing, type ListQuery } from '../http/lists';
import { Route } from '../http/route';
import { COUPLING_COLUMNS, couplingSchema, type CouplingView } from './coupling-view';
import { CouplingsService } from './couplings.service';
import { storedConfigurationSchema } from './stored-configuration';

const versionSchema = z.object({
  version: z.number(),
  effectiveAt: z.iso.datetime().nullable(),
  configuration: storedConfigurationSchema,
  createdAt: z.iso.datetime(),
  createdBy: z.string(),
});

@Controller('v1/couplings')
export class CouplingsController {
  constructor(private readonly couplings: CouplingsService) {}

  @Route('GET', '', { needs: 'read', summary: 'List couplings', answers: pageSchema(couplingSchema) })
  list(@Caller() caller: Principal, @Query({ schema: listQuery }) query: ListQuery): Promise<Listing<CouplingView>> {
    const sites = sitesFor(caller, query.site);
    return listing(query, COUPLING_COLUMNS, (paging) => this.couplings.list({ ...query, ...paging, sites }));
  }

  @Route('GET', ':id', { needs: 'read', summary: 'A coupling with its limits and its state', answers: couplingSchema })
  get(@Caller() caller: Principal, @Param('id') id: string): Promise<CouplingView> {
    return this.couplings.get(caller, id);
  }

  @Route('PUT', ':id', {
    needs: 'configure',
    summary: 'Configure a coupling; a change is a new version',
    answers: couplingSchema,
  })
  @ApiBody({ schema: z.toJSONSchema(configurationSchema, { target: 'openapi-3.0', io: 'input' }) as SchemaObject })
  put(@Caller() caller: Principal, @Param('id') id: string, @Body() body: unknown): Promise<CouplingView> {
    return this.couplings.put(caller, id, body);
  }

  @Route('GET', ':id/versions', {
    needs: 'read',
    summary: "A coupling's configurations",
    answers: pageSchema(versionSchema),
  })
  async versions(@Caller() caller: Principal, @Param('id') id: string): Promise<Page<z.infer<typeof versionSchema>>> {
    const { versions } = await this.couplings.stored(caller, id);
    const own = versions.filter(({ configuration }) => reaches(caller, configuration.site));
    const items = own.toReversed().map(({ from, configuration, createdAt, ...version }) => ({
      ...version,
      effectiveAt: isoOrNull(from || null),
      configuration: { ...configuration },
      createdAt: toIso(createdAt),
    }));
    return { items, nextCursor: null };
  }
}
