import { SourceStore } from '@cw/store/sources/sources';
import { UnmappedTagStore } from '@cw/store/sources/unmapped-tags';
import { Module } from '@nestjs/common';
import { IngestController } from './ingest.controller';
import { Intake } from './intake';
import { DeadLetterWriter } from './dead-letter-writer';
import { Registry } from './registry';
import { ScadaModule } from './scada/scada.module';
import { UnmappedTagTracker } from './sources/unmapped-tag-tracker';
import { SourceCatalogue } from './sources/source-catalogue';
import { SourceFollower } from './sources/source-follower';
import { SourceIntake } from './sources/source-intake';
import { SparkplugHost } from './sources/sparkplug-host';

const SOURCES = [
  SourceStore,
  UnmappedTagStore,
  SourceCatalogue,
  UnmappedTagTracker,
  SparkplugHost,
  SourceFollower,
  SourceIntake,
];

@Module({
  imports: [ScadaModule],
  controllers: [IngestController],
  providers: [Intake, Registry, DeadLetterWriter, ...SOURCES],
})
export class IngestModule {}
