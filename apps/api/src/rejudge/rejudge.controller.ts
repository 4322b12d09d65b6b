import type { Principal } from '@cw/core/access/roles';
import { Body, Controller, Param } from '@nestjs/common';
import { CouplingsService } from '../couplings/couplings.service';
import { Caller } from '../http/access';
import { Route } from '../http/route';
import { rejudgedSchema, rejudgeRequest, type Rejudged, type RejudgeRequest } from './rejudge.schemas';
import { RejudgeService } from './rejudge.service';

@Controller('v1/couplings/:id/rejudge')
export class RejudgeController {
  constructor(
    private readonly couplings: CouplingsService,
    private readonly rejudging: RejudgeService,
  ) {}

  @Route('POST', '', { needs: 'configure', summary: "Judge the past by today's rules", answers: rejudgedSchema })
  async rejudge(
    @Caller() caller: Principal,
    @Param('id') id: string,
    @Body({ schema: rejudgeRequest }) request: RejudgeRequest,
  ): Promise<Rejudged> {
    return this.rejudging.rejudge(caller, await this.couplings.stored(caller, id), request);
  }
}
