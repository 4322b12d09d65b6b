import type { Principal } from '@cw/core/access/roles';
import { mapPage } from '@cw/store/database/pages';
import { jobSchema, jobView, type JobView } from '@cw/store/jobs/job';
import { JobStore } from '@cw/store/jobs/job-store';
import { Body, Controller, Param, Query } from '@nestjs/common';
import { Caller } from '../http/access';
import { listing, pageSchema, sitesFor, type Listing } from '../http/lists';
import { found } from '../http/problems';
import { Route } from '../http/route';
import { CompletionService } from './completion.service';
import { amendment, assignment, cancellation, completion, jobsQuery, newJob, scheduling } from './jobs.schemas';
import type { Amendment, Assignment, Cancellation, Completion, JobsQuery, NewJob, Scheduling } from './jobs.schemas';
import { JobsService } from './jobs.service';

@Controller('v1/jobs')
export class JobsController {
  constructor(
    private readonly jobs: JobStore,
    private readonly steps: JobsService,
    private readonly completions: CompletionService,
  ) {}

  @Route('GET', '', {
    needs: 'read',
    summary: 'List jobs; from and to select by due date',
    answers: pageSchema(jobSchema),
  })
  list(@Caller() caller: Principal, @Query({ schema: jobsQuery }) query: JobsQuery): Promise<Listing<JobView>> {
    const filter = { ...query, sites: sitesFor(caller, query.site), kinds: query.kind, states: query.state };
    return listing(query, jobSchema.keyof().options, async (paging) =>
      mapPage(await this.jobs.list({ ...filter, ...paging }), jobView),
    );
  }

  @Route('GET', ':id', { needs: 'read', summary: 'One job', answers: jobSchema })
  async get(@Caller() caller: Principal, @Param('id') id: string): Promise<JobView> {
    return jobView(found(await this.jobs.find(id, caller.sites), 'job', id));
  }

  @Route('POST', '', { needs: 'plan', summary: 'Make a job by hand', answers: jobSchema, status: 201 })
  async create(@Caller() caller: Principal, @Body({ schema: newJob }) body: NewJob): Promise<JobView> {
    return jobView(await this.steps.create(caller, body));
  }

  @Route('PATCH', ':id', { needs: 'plan', summary: "Set a job's externalId or priority", answers: jobSchema })
  async amend(
    @Caller() caller: Principal,
    @Param('id') id: string,
    @Body({ schema: amendment }) body: Amendment,
  ): Promise<JobView> {
    return jobView(await this.steps.amend(caller, id, body));
  }

  @Route('POST', ':id/schedule', { needs: 'plan', summary: 'Schedule a job, or move it', answers: jobSchema })
  async schedule(
    @Caller() caller: Principal,
    @Param('id') id: string,
    @Body({ schema: scheduling }) body: Scheduling,
  ): Promise<JobView> {
    return jobView(await this.steps.schedule(caller, id, body));
  }

  @Route('POST', ':id/assign', { needs: 'plan', summary: 'Give a job to somebody', answers: jobSchema })
  async assign(
    @Caller() caller: Principal,
    @Param('id') id: string,
    @Body({ schema: assignment }) body: Assignment,
  ): Promise<JobView> {
    return jobView(await this.steps.assign(caller, id, body));
  }

  @Route('POST', ':id/start', { needs: 'operate', summary: 'Start a job', answers: jobSchema })
  async start(@Caller() caller: Principal, @Param('id') id: string): Promise<JobView> {
    return jobView(await this.steps.start(caller, id));
  }

  @Route('POST', ':id/cancel', { needs: 'plan', summary: 'Cancel a job', answers: jobSchema })
  async cancel(
    @Caller() caller: Principal,
    @Param('id') id: string,
    @Body({ schema: cancellation }) body: Cancellation,
  ): Promise<JobView> {
    return jobView(await this.steps.cancel(caller, id, body));
  }

  @Route('POST', ':id/complete', { needs: 'operate', summary: 'Finish a job', answers: jobSchema })
  async complete(
    @Caller() caller: Principal,
    @Param('id') id: string,
    @Body({ schema: completion }) body: Completion,
  ): Promise<JobView> {
    return jobView(await this.completions.complete(caller, id, body));
  }
}
