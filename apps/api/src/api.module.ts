import { Global, Module } from '@nestjs/common';
import { AccessModule } from './access.module';
import { CatalogueController } from './catalogue/catalogue.controller';
import { SizingController } from './catalogue/sizing.controller';
import { CouplingsController } from './couplings/couplings.controller';
import { CouplingsService } from './couplings/couplings.service';
import { FleetController } from './fleet/fleet.controller';
import { FleetService } from './fleet/fleet.service';
import { GatewaysModule } from './gateways.module';
import { OperationsModule } from './operations.module';
import { PlanningModule } from './planning.module';
import { RejudgeController } from './rejudge/rejudge.controller';
import { RejudgeService } from './rejudge/rejudge.service';
import { ReadingsImportController } from './readings/import.controller';
import { ReadingsController } from './readings/readings.controller';
import { ReadingsService } from './readings/readings.service';
import { UploadService } from './readings/upload.service';
import { ReliabilityModule } from './reliability.module';
import { RulesController } from './rules/rules.controller';

/** Couplings and their readings, on which the other areas build. */
@Global()
@Module({
  imports: [OperationsModule, PlanningModule, ReliabilityModule, GatewaysModule, AccessModule],
  controllers: [
    CouplingsController,
    FleetController,
    ReadingsController,
    ReadingsImportController,
    RejudgeController,
    CatalogueController,
    SizingController,
    RulesController,
  ],
  providers: [CouplingsService, FleetService, ReadingsService, RejudgeService, UploadService],
  exports: [CouplingsService, ReadingsService],
})
export class ApiModule {}
