import { Module, type DynamicModule } from '@nestjs/common';
import { ForecastModule } from './forecast/forecast.module';
import { KafkaTransport } from './kafka/kafka-transport';
import { KafkaController } from './kafka/kafka.controller';
import { PartitionOwner } from './kafka/partition-owner';
import { NotificationsModule } from './notifications/notifications.module';
import { Housekeeping } from './tasks/housekeeping';
import { DueWorkScheduler } from './tasks/due-work-scheduler';

@Module({ imports: [NotificationsModule, ForecastModule], providers: [Housekeeping, DueWorkScheduler] })
export class AnalysisModule {
  /** Without a transport, readings come through the direct hand-over. */
  static fedBy(transport: KafkaTransport | undefined): DynamicModule {
    if (!transport) return { module: AnalysisModule };
    return {
      module: AnalysisModule,
      controllers: [KafkaController],
      providers: [PartitionOwner, { provide: KafkaTransport, useValue: transport }],
    };
  }
}
