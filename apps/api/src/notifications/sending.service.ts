import type { Principal } from '@cw/core/access/roles';
import { testMessage } from '@cw/core/notifications/message';
import { held, queued, TEST } from '@cw/core/notifications/notification';
import { now } from '@cw/runtime/clock';
import { audit } from '@cw/store/audit/write-audit';
import { Database } from '@cw/store/database/database';
import { sqlOf, upsert } from '@cw/store/database/sql';
import { retryNow } from '@cw/store/notifications/delivery';
import { lockDispatch } from '@cw/store/notifications/dispatch';
import { NotificationStore } from '@cw/store/notifications/notifications';
import { Injectable } from '@nestjs/common';
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { found, Problem } from '../http/problems';
import { notificationView, type NotificationView } from './notifications.schemas';
import { auditRecordOf, SubscriptionsService } from './subscriptions.service';

const TEST_PATIENCE_MS = 13_000;
const POLL_MS = 100;

/** Messages that people ask for. Analysis sends them like any other, so a test tries the real path. */
@Injectable()
export class SendingService {
  constructor(
    private readonly database: Database,
    private readonly subscriptions: SubscriptionsService,
    private readonly notifications: NotificationStore,
  ) {}

  async test(caller: Principal, subscriptionId: string): Promise<NotificationView> {
    const id = randomUUID();
    await this.database.change(async (transaction) => {
      await lockDispatch(sqlOf(transaction));
      const subscription = await this.subscriptions.stored(caller, subscriptionId, transaction);
      const at = now();
      const about = { subjectId: id, couplingId: null, site: subscription.sites[0] ?? null, kind: null };
      const test = held({ id, position: 0, subscriptionId, type: TEST, createdAt: at, ...about }, at);
      await upsert(sqlOf(transaction), 'notifications', [
        queued(test, testMessage(at, subscriptionId, caller.name), at),
      ]);
      await audit(transaction, caller, at, auditRecordOf(subscription, 'tested'));
    });
    for (let waited = 0; ; waited += POLL_MS) {
      await sleep(POLL_MS);
      const test = await this.get(caller, id);
      if (test.state !== 'pending' || waited >= TEST_PATIENCE_MS) return test;
    }
  }

  async get(caller: Principal, id: string): Promise<NotificationView> {
    return notificationView(found(await this.notifications.find(id, caller.sites), 'notification', id));
  }

  async resend(caller: Principal, id: string): Promise<NotificationView> {
    const { state, site, coupling, subscription } = await this.get(caller, id);
    if (state === 'held')
      throw new Problem(409, 'The notification is held, and has not been sent yet. Wait for its time.');
    await this.database.change(async (transaction) => {
      const at = now();
      await this.notifications.requeue(transaction, { id, state }, at);
      await audit(transaction, caller, at, {
        action: 'notification.resent',
        target: id,
        site: site ?? undefined,
        couplingId: coupling ?? undefined,
        details: { subscription },
      });
    });
    return this.get(caller, id);
  }

  resendFailed(caller: Principal, subscriptionId: string): Promise<{ resent: number }> {
    return this.database.change(async (transaction) => {
      const subscription = await this.subscriptions.stored(caller, subscriptionId, transaction);
      const at = now();
      const resent = await this.notifications.requeue(transaction, { subscriptionId, state: 'failed' }, at);
      await retryNow(sqlOf(transaction), subscriptionId, at);
      await audit(transaction, caller, at, auditRecordOf(subscription, 'resent', { resent }));
      return { resent };
    });
  }
}
