import { Module } from '@nestjs/common';
import { AnalyticsController } from './analytics/analytics.controller';
import { ForecastService } from './analytics/forecast.service';
import { LoadService } from './analytics/load.service';
import { DisengagementsController } from './disengagements/disengagements.controller';
import { DisengagementsService } from './disengagements/disengagements.service';
import { SimulationThread } from './simulations/simulation-thread';
import { SimulationsController } from './simulations/simulations.controller';

@Module({
  controllers: [DisengagementsController, AnalyticsController, SimulationsController],
  providers: [DisengagementsService, ForecastService, LoadService, SimulationThread],
})
export class ReliabilityModule {}
