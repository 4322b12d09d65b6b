import type { Principal } from '@cw/core/access/roles';
import { disengagementSchema, type DisengagementView } from '@cw/store/disengagements/disengagement';
import { Body, Controller, Param, Query } from '@nestjs/common';
import { Caller } from '../http/access';
import { listing, pageSchema, type Listing } from '../http/lists';
import { Route } from '../http/route';
import { disengagementsQuery, explanation, groupSchema, statisticsQuery } from './disengagements.schemas';
import { statisticsSchema, withTraceSchema } from './disengagements.schemas';
import type { DisengagementsQuery, Explanation, StatisticsQuery, StatisticsView } from './disengagements.schemas';
import { DisengagementsService, type Traced } from './disengagements.service';

@Controller('v1/disengagements')
export class DisengagementsController {
  constructor(private readonly disengagements: DisengagementsService) {}

  @Route('GET', '', { needs: 'read', summary: 'List disengagements', answers: pageSchema(disengagementSchema) })
  list(
    @Caller() caller: Principal,
    @Query({ schema: disengagementsQuery }) query: DisengagementsQuery,
  ): Promise<Listing<DisengagementView>> {
    return listing(query, disengagementSchema.keyof().options, (paging) =>
      this.disengagements.page(caller, { ...query, ...paging }),
    );
  }

  @Route('GET', 'statistics', {
    needs: 'read',
    summary: 'Statistics by coupling, type, site, cause or month',
    answers: statisticsSchema,
  })
  statistics(
    @Caller() caller: Principal,
    @Query({ schema: statisticsQuery }) query: StatisticsQuery,
  ): Promise<Listing<StatisticsView['items'][number]>> {
    return listing(query, groupSchema.keyof().options, () => this.disengagements.statistics(caller, query));
  }

  @Route('GET', ':id', { needs: 'read', summary: 'One disengagement with its trace', answers: withTraceSchema })
  get(@Caller() caller: Principal, @Param('id') id: string): Promise<Traced> {
    return this.disengagements.traced(caller, id);
  }

  @Route('PATCH', ':id', { needs: 'operate', summary: 'Record the cause and notes', answers: disengagementSchema })
  explain(
    @Caller() caller: Principal,
    @Param('id') id: string,
    @Body({ schema: explanation }) body: Explanation,
  ): Promise<DisengagementView> {
    return this.disengagements.explain(caller, id, body);
  }
}
