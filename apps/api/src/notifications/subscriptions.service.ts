import { covers, type Principal } from '@cw/core/access/roles';
import { InvalidInput } from '@cw/core/invalid-input';
import { MAX_SUBSCRIPTIONS } from '@cw/core/notifications/subscription';
import { allowedAddresses, RefusedAddress } from '@cw/runtime/address-guard';
import { now } from '@cw/runtime/clock';
import { SETTINGS, type Settings } from '@cw/runtime/settings';
import { audit, type AuditRecord } from '@cw/store/audit/write-audit';
import { Database } from '@cw/store/database/database';
import { mapPage, pageOf, readCursor, type ListFilter, type Page } from '@cw/store/database/pages';
import { sqlOf, type PrismaTransaction } from '@cw/store/database/sql';
import { eventSpan } from '@cw/store/events/event-log';
import { retryNow } from '@cw/store/notifications/delivery';
import { lockDispatch } from '@cw/store/notifications/dispatch';
import { SubscriptionStore, type SubscriptionRow } from '@cw/store/notifications/subscriptions';
import { Inject, Injectable } from '@nestjs/common';
import { setTimeout as sleep } from 'node:timers/promises';
import { found, Problem } from '../http/problems';
import {
  choicesOf,
  orNull,
  subscriptionView,
  type SubscriptionView,
  type SubscriptionInput,
} from './subscriptions.schemas';
import { receiverOf, topicsOf } from './subscription-input';

const LOOK_UP_MS = 2000;

export function auditRecordOf({ id, sites }: SubscriptionRow, action: string, details?: object): AuditRecord {
  return { action: `subscription.${action}`, target: id, site: sites.length === 1 ? sites[0] : undefined, details };
}

/** An admin who is confined to some sites sees and makes only subscriptions within them. */
@Injectable()
export class SubscriptionsService {
  constructor(
    private readonly database: Database,
    private readonly subscriptions: SubscriptionStore,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  async stored(caller: Principal, id: string, transaction?: PrismaTransaction): Promise<SubscriptionRow> {
    const row = await this.subscriptions.find(id, transaction);
    return found(row && covers(caller, orNull(row.sites)) ? row : null, 'subscription', id);
  }

  async get(caller: Principal, id: string): Promise<SubscriptionView> {
    return subscriptionView(await this.stored(caller, id), (await this.subscriptions.health([id])).get(id)!);
  }

  async list(
    caller: Principal,
    site: string | undefined,
    paging: Pick<ListFilter, 'limit' | 'cursor'>,
  ): Promise<Page<SubscriptionView>> {
    const before = paging.cursor ? readCursor(paging.cursor).time : Infinity;
    const rows = (await this.subscriptions.all()).filter(
      ({ sites, createdAt }) =>
        createdAt < before && covers(caller, orNull(sites)) && (!site || sites.length === 0 || sites.includes(site)),
    );
    const page = pageOf('createdAt', { ...paging, sites: null }, rows);
    const health = await this.subscriptions.health(page.items.map(({ id }) => id));
    return mapPage(page, (row) => subscriptionView(row, health.get(row.id)!));
  }

  async put(caller: Principal, id: string, input: SubscriptionInput): Promise<SubscriptionView & { secret?: string }> {
    const sites = input.sites ?? caller.sites;
    if (!covers(caller, sites))
      throw new Problem(403, `sites must be among this token's: ${caller.sites?.join(', ')}.`);
    const topics = topicsOf(input);
    await this.checkReceiver(input);
    const madeSecret = await this.database.change(async (transaction) => {
      const sql = sqlOf(transaction);
      await lockDispatch(sql);
      const stored = await this.subscriptions.find(id, transaction);
      if (stored && !covers(caller, orNull(stored.sites)))
        throw new Problem(403, `The id ${id} is taken on another site. Choose another.`);
      if (!stored && (await this.subscriptions.count(transaction)) >= MAX_SUBSCRIPTIONS)
        throw new Problem(409, `There are ${MAX_SUBSCRIPTIONS} subscriptions, which is the most. Delete one first.`);
      const at = now();
      const row: SubscriptionRow = {
        id,
        ...receiverOf(input, stored),
        minSeverity: input.minSeverity ?? 'warning',
        sites: sites ?? [],
        kinds: input.kinds ?? [],
        topics,
        escalateAfterS: input.escalateAfterS ?? null,
        afterEventId: stored?.afterEventId ?? (await eventSpan(sql)).last,
        createdAt: stored?.createdAt ?? at,
      };
      await this.subscriptions.save(transaction, row);
      await retryNow(sql, id, at);
      await audit(transaction, caller, at, auditRecordOf(row, stored ? 'changed' : 'created', choicesOf(row)));
      return !input.secret && row.secret !== stored?.secret ? row.secret : null;
    });
    return { ...(await this.get(caller, id)), ...(madeSecret && { secret: madeSecret }) };
  }

  remove(caller: Principal, id: string): Promise<void> {
    return this.database.change(async (transaction) => {
      await lockDispatch(sqlOf(transaction));
      const row = await this.stored(caller, id, transaction);
      await this.subscriptions.remove(transaction, id);
      await audit(transaction, caller, now(), auditRecordOf(row, 'deleted'));
    });
  }

  /** A name that does not resolve now is accepted: every attempt checks the address again. */
  private async checkReceiver({ channel, url }: SubscriptionInput): Promise<void> {
    if (channel === 'email' && !this.settings.CW_SMTP_URL)
      throw new InvalidInput(
        'channel',
        'channel email needs a mail server. Set CW_SMTP_URL and start the service again.',
      );
    if (!url) return;
    const checked = allowedAddresses(new URL(url), this.settings.CW_WEBHOOK_ALLOW);
    await Promise.race([checked, sleep(LOOK_UP_MS, undefined, { ref: false })]).catch((error: unknown) => {
      if (error instanceof RefusedAddress) throw new InvalidInput('url', `url is refused. ${error.message}`);
    });
  }
}
