import type { Principal } from '@cw/core/access/roles';
import { fields, oneOf, text } from '@cw/core/input/fields';
import { FLEET_OPTIONS, MAX_FLEET_BYTES, parseFleetOptions, readFleetFile } from '@cw/tables/fleet';
import { Controller, Query, Req, StreamableFile } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import type { z } from 'zod';
import { Caller } from '../http/access';
import { DRY_RUN, splitDryRun, TakesFile, withBodyFile } from '../http/bodies';
import { sitesFor } from '../http/lists';
import { Route } from '../http/route';
import { fleetReceiptSchema, type FleetReceipt } from './fleet.schemas';
import { FleetService } from './fleet.service';

const exportQuery = fields({ site: text(100).optional(), format: oneOf(['csv']).optional() });

@Controller('v1/couplings')
export class FleetController {
  constructor(private readonly fleet: FleetService) {}

  @Route('POST', 'import', {
    needs: 'configure',
    summary: 'Configure many couplings; all or nothing',
    answers: fleetReceiptSchema,
  })
  @TakesFile('A fleet list as CSV, XLSX, ODS or JSON.', [DRY_RUN, ...FLEET_OPTIONS])
  import(@Caller() caller: Principal, @Req() request: FastifyRequest): Promise<FleetReceipt> {
    const { dryRun, query } = splitDryRun(request);
    const options = parseFleetOptions(query);
    return withBodyFile(request, MAX_FLEET_BYTES, async (path) =>
      this.fleet.import(caller, await readFleetFile(path, options), dryRun),
    );
  }

  @Route('GET', 'export', {
    needs: 'read',
    summary: 'The fleet as CSV, which the import reads back',
    answers: 'text/csv',
  })
  async export(
    @Caller() caller: Principal,
    @Query({ schema: exportQuery }) { site }: z.infer<typeof exportQuery>,
  ): Promise<StreamableFile> {
    const csv = Buffer.from(await this.fleet.export(sitesFor(caller, site)));
    return new StreamableFile(csv, {
      type: 'text/csv; charset=utf-8',
      disposition: 'attachment; filename="fleet.csv"',
    });
  }
}
