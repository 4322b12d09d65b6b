import type { Principal } from '@cw/core/access/roles';
import { outageSchema, type OutageView } from '@cw/store/outages/outage';
import { Body, Controller, Param } from '@nestjs/common';
import { Caller } from '../http/access';
import { Route } from '../http/route';
import { pauseSchema, type Pause } from './alerts.schemas';
import { OutOfServiceService } from './out-of-service.service';

@Controller('v1/couplings/:id/out-of-service')
export class OutOfServiceController {
  constructor(private readonly outages: OutOfServiceService) {}

  @Route('PUT', '', {
    needs: 'operate',
    summary: 'Take a coupling out of service until a time: its alerts are recorded, but notify nobody',
    answers: outageSchema,
  })
  begin(
    @Caller() caller: Principal,
    @Param('id') id: string,
    @Body({ schema: pauseSchema }) body: Pause,
  ): Promise<OutageView> {
    return this.outages.begin(caller, id, body);
  }

  @Route('DELETE', '', { needs: 'operate', summary: 'Put a coupling back in service now', status: 204 })
  end(@Caller() caller: Principal, @Param('id') id: string): Promise<void> {
    return this.outages.end(caller, id);
  }
}
