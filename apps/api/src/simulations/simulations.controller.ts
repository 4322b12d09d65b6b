import { reportSchema, type Report } from '@cw/core/simulation/report';
import { checkSimulation, simulationSchema, type SimulationRequest } from '@cw/core/simulation/request';
import { Body, Controller } from '@nestjs/common';
import { Route } from '../http/route';
import { SimulationThread } from './simulation-thread';

/** Calculations only: nothing is stored. */
@Controller('v1/simulations')
export class SimulationsController {
  constructor(private readonly thread: SimulationThread) {}

  @Route('POST', '', {
    needs: 'read',
    summary: 'See what a set of sensors tells of a simulated machine',
    answers: reportSchema,
  })
  simulate(@Body({ schema: simulationSchema }) request: SimulationRequest): Promise<Report> {
    checkSimulation(request);
    return this.thread.run(request);
  }
}
