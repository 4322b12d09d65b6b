import type { Principal } from '@cw/core/access/roles';
import { sourceSchema } from '@cw/core/sources/source';
import { mapPage } from '@cw/store/database/pages';
import { sourceOf } from '@cw/store/sources/sources';
import { UnmappedTagStore } from '@cw/store/sources/unmapped-tags';
import { Body, Controller, Param, Query } from '@nestjs/common';
import { ApiBody, type SchemaObject } from '@nestjs/swagger';
import { z } from 'zod';
import { Caller } from '../http/access';
import { listing, listQuery, pageSchema, sitesFor, type Listing, type ListQuery } from '../http/lists';
import { Route } from '../http/route';
import { PreviewService } from './preview.service';
import {
  mappingPreviewSchema,
  mappingTrialSchema,
  messageSchema,
  previewSchema,
  sourceViewSchema,
  trialSchema,
  unmappedQuery,
  unmappedSchema,
  unmappedView,
  type MappingPreview,
  type MappingTrial,
  type PastedMessage,
  type Preview,
  type SourceView,
  type Trial,
  type UnmappedQuery,
  type UnmappedView,
} from './sources.schemas';
import { sourceIn, SourcesService } from './sources.service';

@Controller('v1')
export class SourcesController {
  constructor(
    private readonly sources: SourcesService,
    private readonly previews: PreviewService,
    private readonly unmapped: UnmappedTagStore,
  ) {}

  @Route('GET', 'sources', { needs: 'read', summary: 'List sources', answers: pageSchema(sourceViewSchema) })
  list(@Caller() caller: Principal, @Query({ schema: listQuery }) query: ListQuery): Promise<Listing<SourceView>> {
    const filter = { ...query, sites: sitesFor(caller, query.site) };
    return listing(query, sourceViewSchema.keyof().options, (paging) => this.sources.list({ ...filter, ...paging }));
  }

  @Route('GET', 'sources/:id', { needs: 'read', summary: 'A source with its state', answers: sourceViewSchema })
  get(@Caller() caller: Principal, @Param('id') id: string): Promise<SourceView> {
    return this.sources.get(caller, id);
  }

  @Route('PUT', 'sources/:id', {
    needs: 'configure',
    summary: "Map a gateway's tags to signals",
    answers: sourceViewSchema,
  })
  @ApiBody({ schema: z.toJSONSchema(sourceSchema, { target: 'openapi-3.0', io: 'input' }) as SchemaObject })
  put(@Caller() caller: Principal, @Param('id') id: string, @Body() body: unknown): Promise<SourceView> {
    return this.sources.put(caller, id, body);
  }

  @Route('DELETE', 'sources/:id', { needs: 'configure', summary: 'Delete a source; its readings stay', status: 204 })
  remove(@Caller() caller: Principal, @Param('id') id: string): Promise<void> {
    return this.sources.remove(caller, id);
  }

  @Route('POST', 'sources/preview', {
    needs: 'configure',
    summary: 'What a source that is not yet saved would make of a message',
    answers: previewSchema,
  })
  tryOut(@Caller() caller: Principal, @Body({ schema: trialSchema }) trial: Trial): Promise<Preview> {
    return this.previews.preview(sourceIn(caller, trial.source), trial);
  }

  @Route('POST', 'sources/:id/preview', {
    needs: 'configure',
    summary: 'What a source would make of a message',
    answers: previewSchema,
  })
  async preview(
    @Caller() caller: Principal,
    @Param('id') id: string,
    @Body({ schema: messageSchema }) message: PastedMessage,
  ): Promise<Preview> {
    return this.previews.preview(sourceOf(await this.sources.stored(caller, id)), message);
  }

  @Route('POST', 'sources/:id/preview-mapping', {
    needs: 'configure',
    summary: "What a mapping would make of a tag's values, against its coupling's limits",
    answers: mappingPreviewSchema,
  })
  async previewMapping(
    @Caller() caller: Principal,
    @Param('id') id: string,
    @Body({ schema: mappingTrialSchema }) trial: MappingTrial,
  ): Promise<MappingPreview> {
    return this.previews.previewMapping(sourceOf(await this.sources.stored(caller, id)), trial);
  }

  @Route('GET', 'unmapped-tags', {
    needs: 'read',
    summary: 'Tags that no source maps, with their last values',
    answers: pageSchema(unmappedSchema),
  })
  unmappedTags(
    @Caller() caller: Principal,
    @Query({ schema: unmappedQuery }) query: UnmappedQuery,
  ): Promise<Listing<UnmappedView>> {
    const filter = { ...query, sourceId: query.source, sites: sitesFor(caller, query.site) };
    return listing(query, unmappedSchema.keyof().options, async (paging) =>
      mapPage(await this.unmapped.list({ ...filter, ...paging }), unmappedView),
    );
  }
}
