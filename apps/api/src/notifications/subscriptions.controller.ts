import type { Principal } from '@cw/core/access/roles';
import { fields } from '@cw/core/input/fields';
import { identifierSchema } from '@cw/core/configuration/index';
import { Body, Controller, Param, Query } from '@nestjs/common';
import { z } from 'zod';
import { Caller } from '../http/access';
import { LIST, listing, pageSchema, type Listing } from '../http/lists';
import { Route } from '../http/route';
import { notificationSchema, type NotificationView } from './notifications.schemas';
import { SendingService } from './sending.service';
import {
  savedSubscriptionSchema,
  subscriptionSchema,
  subscriptionInputSchema,
  type SubscriptionView,
  type SubscriptionInput,
} from './subscriptions.schemas';
import { SubscriptionsService } from './subscriptions.service';

const subscriptionsQuery = fields({ site: LIST.site, limit: LIST.limit, cursor: LIST.cursor, format: LIST.format });

@Controller('v1/subscriptions')
export class SubscriptionsController {
  constructor(
    private readonly subscriptions: SubscriptionsService,
    private readonly sending: SendingService,
  ) {}

  @Route('GET', '', { needs: 'administer', summary: 'List subscriptions', answers: pageSchema(subscriptionSchema) })
  list(
    @Caller() caller: Principal,
    @Query({ schema: subscriptionsQuery }) query: z.infer<typeof subscriptionsQuery>,
  ): Promise<Listing<SubscriptionView>> {
    return listing(query, subscriptionSchema.keyof().options, (paging) =>
      this.subscriptions.list(caller, query.site, paging),
    );
  }

  @Route('GET', ':id', { needs: 'administer', summary: 'One subscription', answers: subscriptionSchema })
  get(@Caller() caller: Principal, @Param('id') id: string): Promise<SubscriptionView> {
    return this.subscriptions.get(caller, id);
  }

  @Route('PUT', ':id', {
    needs: 'administer',
    summary: 'Have alerts or jobs sent to a webhook, by mail, or to Teams or Slack',
    answers: savedSubscriptionSchema,
  })
  put(
    @Caller() caller: Principal,
    @Param('id', { schema: identifierSchema }) id: string,
    @Body({ schema: subscriptionInputSchema }) input: SubscriptionInput,
  ): Promise<SubscriptionView> {
    return this.subscriptions.put(caller, id, input);
  }

  @Route('DELETE', ':id', { needs: 'administer', summary: 'Delete a subscription and its messages', status: 204 })
  remove(@Caller() caller: Principal, @Param('id') id: string): Promise<void> {
    return this.subscriptions.remove(caller, id);
  }

  @Route('POST', ':id/test', {
    needs: 'administer',
    summary: 'Send a test message once, and wait for the outcome',
    answers: notificationSchema,
  })
  test(@Caller() caller: Principal, @Param('id') id: string): Promise<NotificationView> {
    return this.sending.test(caller, id);
  }

  @Route('POST', ':id/resend', {
    needs: 'administer',
    summary: 'Send all messages again that were given up',
    answers: z.object({ resent: z.number() }),
  })
  resend(@Caller() caller: Principal, @Param('id') id: string): Promise<{ resent: number }> {
    return this.sending.resendFailed(caller, id);
  }
}
