import { Module, type DynamicModule } from '@nestjs/common';
import { AlertStore } from './alerts/alert-store';
import { CouplingStore } from './couplings/coupling-store';
import { Database } from './database/database';
import { DeadLetterStore } from './dead-letters/dead-letters';
import { DisengagementStore } from './disengagements/disengagement-store';
import { JobStore } from './jobs/job-store';
import { SiteStore } from './sites/sites';
import { TokenStore } from './tokens/tokens';

@Module({})
export class StoreModule {
  static on(database: Database, tokens: TokenStore): DynamicModule {
    const providers = [
      { provide: Database, useValue: database },
      { provide: TokenStore, useValue: tokens },
      AlertStore,
      CouplingStore,
      DeadLetterStore,
      DisengagementStore,
      JobStore,
      SiteStore,
    ];
    return { module: StoreModule, global: true, providers, exports: providers };
  }
}
