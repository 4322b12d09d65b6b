import type { Principal } from '@cw/core/access/roles';
import { Controller, Req, type StreamableFile } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { Caller } from '../http/access';
import { TakesFile } from '../http/bodies';
import { Route } from '../http/route';
import { fileReceiptSchema } from './import.schemas';
import type { Receipt } from './readings.schemas';
import { IMPORT_OPTIONS, UploadService } from './upload.service';

@Controller('v1/readings')
export class ReadingsImportController {
  constructor(private readonly uploads: UploadService) {}

  @Route('POST', 'import', {
    needs: 'send-readings',
    summary: 'Import one file of readings for several couplings',
    answers: fileReceiptSchema,
  })
  @TakesFile('A table in which a column names the coupling. It may have a column for each date.', IMPORT_OPTIONS)
  import(@Caller() caller: Principal, @Req() request: FastifyRequest): Promise<Receipt | StreamableFile> {
    return this.uploads.receive(caller, undefined, request);
  }
}
