import type { Principal } from '@cw/core/access/roles';
import type { ReadingItem } from '@cw/core/readings/items';
import { mapPage, type Page } from '@cw/store/database/pages';
import { Body, Controller, Param, Query, Req, type StreamableFile } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { CouplingsService } from '../couplings/couplings.service';
import { Caller } from '../http/access';
import { TakesFile } from '../http/bodies';
import { listing, pageSchema, type Listing } from '../http/lists';
import { Route } from '../http/route';
import {
  doubtSchema,
  doubtsQuery,
  READING_COLUMNS,
  readingSchema,
  readingsQuery,
  receiptSchema,
  voidRequest,
  voidSchema,
} from './readings.schemas';
import type { DoubtsQuery, DoubtView, ReadingsQuery, Receipt, VoidRequest, VoidView } from './readings.schemas';
import { ReadingsService } from './readings.service';
import { BUCKET_COLUMNS, flatBucket, trendSchema, type Bucket } from './trend-view';
import { IMPORT_OPTIONS, UploadService } from './upload.service';

@Controller('v1/couplings/:id/readings')
export class ReadingsController {
  constructor(
    private readonly couplings: CouplingsService,
    private readonly readings: ReadingsService,
    private readonly uploads: UploadService,
  ) {}

  @Route('GET', '', {
    needs: 'read',
    summary: 'Readings, oldest first; with points, their trend',
    answers: pageSchema(readingSchema).or(trendSchema),
  })
  async list(
    @Caller() caller: Principal,
    @Param('id') id: string,
    @Query({ schema: readingsQuery }) query: ReadingsQuery,
  ): Promise<Listing<ReadingItem | Bucket>> {
    const coupling = await this.couplings.stored(caller, id);
    if (query.points !== undefined) {
      const trend = await this.readings.trend(coupling, query, query.points);
      return query.format === 'csv' ? listing(query, BUCKET_COLUMNS, async () => mapPage(trend, flatBucket)) : trend;
    }
    const marks = query.format === 'csv' && (await this.readings.hasDoubts(coupling, query)) ? ['doubted'] : [];
    return listing(query, [...READING_COLUMNS, ...marks], (paging) =>
      this.readings.page(coupling, { ...query, ...paging }),
    );
  }

  @Route('GET', 'doubts', {
    needs: 'read',
    summary: 'The ranges of values that the rules doubt',
    answers: pageSchema(doubtSchema),
  })
  async doubts(
    @Caller() caller: Principal,
    @Param('id') id: string,
    @Query({ schema: doubtsQuery }) query: DoubtsQuery,
  ): Promise<Listing<DoubtView>> {
    const coupling = await this.couplings.stored(caller, id);
    return listing(query, Object.keys(doubtSchema.shape), (paging) =>
      this.readings.doubts(coupling, { ...query, ...paging }),
    );
  }

  @Route('POST', '', { needs: 'send-readings', summary: 'Send readings, or a file of them', answers: receiptSchema })
  @TakesFile('One of the MQTT payloads as JSON, or a file with any content type but JSON.', IMPORT_OPTIONS)
  async send(
    @Caller() caller: Principal,
    @Param('id') id: string,
    @Req() request: FastifyRequest,
  ): Promise<Receipt | StreamableFile> {
    return this.uploads.receive(caller, await this.couplings.stored(caller, id), request);
  }

  @Route('POST', 'void', { needs: 'operate', summary: 'Strike out wrong values and judge again', answers: voidSchema })
  async strikeOut(
    @Caller() caller: Principal,
    @Param('id') id: string,
    @Body({ schema: voidRequest }) request: VoidRequest,
  ): Promise<VoidView> {
    return this.readings.strikeOut(caller, await this.couplings.stored(caller, id), request);
  }

  @Route('GET', 'void', { needs: 'read', summary: 'What has been struck out', answers: pageSchema(voidSchema) })
  async voids(@Caller() caller: Principal, @Param('id') id: string): Promise<Page<VoidView>> {
    return this.readings.voids(await this.couplings.stored(caller, id));
  }
}
