import { ALERT_KINDS } from '@cw/core/rules/wording';
import { InvalidInput } from '@cw/core/invalid-input';
import { JOB_KINDS } from '@cw/core/maintenance/job';
import { SECRET_PREFIX } from '@cw/core/notifications/signature';
import type { Topic } from '@cw/core/notifications/subscription';
import type { SubscriptionRow } from '@cw/store/notifications/subscriptions';
import { randomBytes } from 'node:crypto';
import type { SubscriptionInput } from './subscriptions.schemas';

function refuse(field: string, problem: string): never {
  throw new InvalidInput(field, `${field} ${problem}.`);
}

/** Where the messages go. What is never shown again need not be given again. */
export function receiverOf(
  input: SubscriptionInput,
  stored: SubscriptionRow | null,
): Pick<SubscriptionRow, 'channel' | 'url' | 'secret' | 'to'> {
  const { channel } = input;
  const kept = stored?.channel === channel ? stored : undefined;
  if (input.secret && channel !== 'webhook')
    refuse('secret', `is for the channel webhook, not ${channel}. Leave it out`);
  if (channel === 'email') {
    if (input.url) refuse('url', 'is not for the channel email. Give the recipients in to');
    return {
      channel,
      url: null,
      secret: null,
      to: [...new Set(input.to ?? refuse('to', 'is required: the mail addresses'))],
    };
  }
  if (input.to) refuse('to', `is for the channel email, not ${channel}. Leave it out`);
  const url = input.url ?? kept?.url ?? refuse('url', 'is required: where to post the messages');
  if (channel !== 'webhook') return { channel, url, secret: null, to: [] };
  return {
    channel,
    url,
    secret: input.secret ?? kept?.secret ?? SECRET_PREFIX + randomBytes(32).toString('base64'),
    to: [],
  };
}

/** A combination that could never send anything is refused, since nobody would notice until it mattered. */
export function topicsOf({ channel, topics, kinds, escalateAfterS }: SubscriptionInput): Topic[] {
  const names = (family: readonly string[]): boolean => kinds?.some((kind) => family.includes(kind)) ?? false;
  const [alerts, jobs] = [!kinds || names(ALERT_KINDS), !kinds || names(JOB_KINDS)];
  const chosen = new Set<Topic>(topics);
  if (!topics && alerts) chosen.add('alerts');
  if (!topics && names(JOB_KINDS)) chosen.add('jobs');
  if (escalateAfterS) chosen.add('escalations');

  const pages = chosen.has('alerts') || chosen.has('escalations');
  if (chosen.has('escalations') && !escalateAfterS) refuse('escalateAfterS', 'is required for the topic escalations');
  if (chosen.has('alert-updates') && !pages)
    refuse('topics', 'needs alerts or escalations for alert-updates to follow');
  if (pages && !alerts) refuse('kinds', 'names no kind of alert. Add one, or choose only the topic jobs');
  if (chosen.has('jobs') && !jobs) refuse('kinds', 'names no kind of job. Add one, or leave out the topic jobs');
  if (chosen.has('jobs') && channel !== 'webhook')
    refuse(topics ? 'topics' : 'kinds', `asks for jobs, which go only to the channel webhook, not ${channel}`);
  return [...chosen];
}
