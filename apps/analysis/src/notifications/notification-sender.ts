import { slackBody, teamsBody } from '@cw/core/notifications/chat';
import { nextAttemptAt } from '@cw/core/notifications/notification';
import { signatureHeaders } from '@cw/core/notifications/signature';
import { now } from '@cw/runtime/clock';
import { Log } from '@cw/runtime/log';
import { SETTINGS, type Settings } from '@cw/runtime/settings';
import { Database } from '@cw/store/database/database';
import { claimNext, markNotSent, markSent, PATIENCE_S, type Claimed } from '@cw/store/notifications/delivery';
import { Inject, Injectable } from '@nestjs/common';
import { mail } from './mail';
import { NotSent } from './not-sent';
import { post } from './post';

const STOP_GRACE_MS = 1000;

/** Sends what is due. Claims are in the database, so any number of these can run for one subscription. */
@Injectable()
export class NotificationSender {
  private readonly underWay = new Map<AbortController, Promise<unknown>>();
  private stopping = false;

  constructor(
    private readonly database: Database,
    private readonly log: Log,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  /** Ends at the first failure, so that a dead receiver costs a few attempts a second however many messages wait. */
  async deliver(subscriptionId: string): Promise<void> {
    const attempts = new Set<Promise<void>>();
    let [ended, failed] = [0, false];
    while (!failed && !this.stopping) {
      const endedBefore = ended;
      const claimed = await claimNext(this.database, subscriptionId, now());
      if (claimed) {
        const attempt = this.attempt(claimed).then((sent) => {
          attempts.delete(attempt);
          ended++;
          failed ||= !sent;
        });
        attempts.add(attempt);
      } else if (ended === endedBefore) {
        if (attempts.size === 0) return;
        await Promise.race(attempts);
      }
    }
    await Promise.all(attempts);
  }

  /** What is cut short is tried again after the next start. */
  async stop(): Promise<void> {
    this.stopping = true;
    const timer = setTimeout(() => {
      for (const attempt of this.underWay.keys()) attempt.abort(new NotSent('The service stopped during the attempt.'));
    }, STOP_GRACE_MS);
    await Promise.all(this.underWay.values());
    clearTimeout(timer);
  }

  private attempt(claimed: Claimed): Promise<boolean> {
    const patience = new AbortController();
    const patienceS = PATIENCE_S[claimed.subscription.channel];
    const timer = setTimeout(
      () => patience.abort(new NotSent(`The receiver did not answer within ${patienceS} s.`)),
      this.stopping ? STOP_GRACE_MS : patienceS * 1000,
    );
    const givenUp = new Promise<never>((_, reject) => {
      patience.signal.addEventListener('abort', () => reject(patience.signal.reason as Error));
    });
    const outcome = Promise.race([givenUp, this.send(claimed, patience.signal)])
      .then(
        () => markSent(this.database, claimed.notification, now()).then(() => true),
        (error: unknown) => this.recordFailure(claimed, error).then(() => false),
      )
      .catch((error: unknown) => {
        this.log.error(error, 'Could not record an attempt to notify; it will be repeated');
        return false;
      })
      .finally(() => {
        clearTimeout(timer);
        this.underWay.delete(patience);
      });
    this.underWay.set(patience, outcome);
    return outcome;
  }

  private async send({ subscription, notification }: Claimed, signal: AbortSignal): Promise<void> {
    const { channel, url, secret, to } = subscription;
    if (channel === 'email') return mail(notification, to, this.settings);
    const message = notification.message!;
    const body = JSON.stringify(
      channel === 'webhook' ? message : { slack: slackBody, teams: teamsBody }[channel](message),
    );
    const headers = channel === 'webhook' ? signatureHeaders(secret!, notification.id, now(), body) : {};
    return post({ url: new URL(url!), body, headers }, this.settings.CW_WEBHOOK_ALLOW, signal);
  }

  private async recordFailure({ notification }: Claimed, cause: unknown): Promise<void> {
    if (!(cause instanceof NotSent)) this.log.error(cause, 'Could not send a notification');
    const { message, final, acceptedBy } =
      cause instanceof NotSent ? cause : new NotSent("The service's log has the cause.");
    const retryAt = final ? null : nextAttemptAt(notification, now());
    await markNotSent(this.database, notification, { error: message, acceptedBy, retryAt });
    if (retryAt !== null && notification.attempts > 1) return;
    const fields = { subscription: notification.subscriptionId, notification: notification.id, reason: message };
    this.log.warn(retryAt === null ? 'Gave up a notification' : 'A notification failed; trying again', fields);
  }
}
