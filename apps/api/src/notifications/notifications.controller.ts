import type { Principal } from '@cw/core/access/roles';
import { mapPage } from '@cw/store/database/pages';
import { NotificationStore } from '@cw/store/notifications/notifications';
import { Controller, Param, Query } from '@nestjs/common';
import { Caller } from '../http/access';
import { listing, pageSchema, sitesFor, type Listing } from '../http/lists';
import { Route } from '../http/route';
import {
  notificationSchema,
  notificationsQuery,
  notificationView,
  type NotificationsQuery,
  type NotificationView,
} from './notifications.schemas';
import { SendingService } from './sending.service';

@Controller('v1/notifications')
export class NotificationsController {
  constructor(
    private readonly notifications: NotificationStore,
    private readonly sending: SendingService,
  ) {}

  @Route('GET', '', {
    needs: 'read',
    summary: 'List the messages to subscriptions, and how they fared',
    answers: pageSchema(notificationSchema),
  })
  list(
    @Caller() caller: Principal,
    @Query({ schema: notificationsQuery }) query: NotificationsQuery,
  ): Promise<Listing<NotificationView>> {
    const filter = { ...query, sites: sitesFor(caller, query.site), kinds: query.kind, states: query.state };
    return listing(query, notificationSchema.keyof().options, async (paging) =>
      mapPage(await this.notifications.list({ ...filter, ...paging, within: caller.sites }), notificationView),
    );
  }

  @Route('GET', ':id', { needs: 'read', summary: 'One message', answers: notificationSchema })
  get(@Caller() caller: Principal, @Param('id') id: string): Promise<NotificationView> {
    return this.sending.get(caller, id);
  }

  @Route('POST', ':id/resend', { needs: 'operate', summary: 'Send a message again', answers: notificationSchema })
  resend(@Caller() caller: Principal, @Param('id') id: string): Promise<NotificationView> {
    return this.sending.resend(caller, id);
  }
}
