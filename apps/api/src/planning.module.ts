import { SETTINGS, type Settings } from '@cw/runtime/settings';
import { AuditTrail } from '@cw/store/audit/audit-trail';
import { CalendarKeyStore } from '@cw/store/calendar/calendar-keys';
import { Database } from '@cw/store/database/database';
import { JobReports } from '@cw/store/jobs/job-reports';
import { TokenStore } from '@cw/store/tokens/tokens';
import { Module } from '@nestjs/common';
import { AuditController } from './audit/audit.controller';
import { CalendarKeysController } from './calendar/calendar-keys.controller';
import { CalendarController } from './calendar/calendar.controller';
import { CompletionService } from './jobs/completion.service';
import { JobChanges } from './jobs/job-changes';
import { JobsController } from './jobs/jobs.controller';
import { JobsService } from './jobs/jobs.service';
import { PlanController } from './plan/plan.controller';
import { PlanService } from './plan/plan.service';
import { SitesController } from './sites/sites.controller';

const calendarKeys = {
  provide: CalendarKeyStore,
  inject: [Database, TokenStore, SETTINGS],
  useFactory: (database: Database, tokens: TokenStore, settings: Settings) =>
    new CalendarKeyStore(database, tokens, settings.CW_ADMIN_TOKEN),
};

@Module({
  controllers: [
    JobsController,
    PlanController,
    CalendarController,
    CalendarKeysController,
    SitesController,
    AuditController,
  ],
  providers: [CompletionService, JobChanges, JobsService, PlanService, JobReports, AuditTrail, calendarKeys],
})
export class PlanningModule {}
