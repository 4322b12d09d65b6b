import { fields, nullish, oneOf, text, whole } from '@cw/core/input/fields';
import { identifierSchema } from '@cw/core/configuration/index';
import { SEVERITIES } from '@cw/core/findings/findings';
import { ALERT_KINDS } from '@cw/core/rules/wording';
import { JOB_KINDS } from '@cw/core/maintenance/job';
import { keyOf } from '@cw/core/notifications/signature';
import { CHANNELS, TOPICS } from '@cw/core/notifications/subscription';
import { toIso } from '@cw/core/time';
import { isoOrNull, time } from '@cw/store/findings/views';
import type { DeliveryHealth, SubscriptionRow } from '@cw/store/notifications/subscriptions';
import { z } from 'zod';

export const KINDS = [...ALERT_KINDS, ...JOB_KINDS] as const;

function listOf<Item extends z.ZodType>(item: Item, max: number, what: string): z.ZodArray<Item> {
  return z
    .array(item, { error: `must list 1 to ${max} ${what}, or be left out` })
    .min(1)
    .max(max);
}

const address = z
  .email({ pattern: z.regexes.html5Email, error: 'must be a mail address such as shift@example.com' })
  .max(254)
  .toLowerCase();

export const subscriptionInputSchema = fields({
  channel: oneOf(CHANNELS),
  ...nullish({
    url: text(2000)
      .refine(
        (url) => /^https?:\/\//i.test(url) && URL.canParse(url),
        'must be a URL that starts with https:// or http://',
      )
      .describe('For webhook, teams and slack. Left out, the stored one stays.'),
    secret: text(200)
      .refine(
        (secret) => /^[ -~]+$/.test(secret) && keyOf(secret),
        'must be whsec_ followed by base64, or be left out to have one made',
      )
      .describe('For webhook. Left out, the stored one stays, or one is made and shown once.'),
    to: z.preprocess((to) => (typeof to === 'string' ? [to] : to), listOf(address, 50, 'mail addresses')),
    minSeverity: oneOf(SEVERITIES),
    sites: listOf(identifierSchema, 1000, 'sites'),
    kinds: listOf(oneOf(KINDS), 100, 'kinds of alert or job'),
    topics: listOf(oneOf(TOPICS), 10, 'topics').describe('By default, what `kinds` and `escalateAfterS` imply.'),
    escalateAfterS: whole(1, 86_400).describe('Tells of a critical alert that is unacknowledged after this time.'),
  }),
});
export type SubscriptionInput = z.infer<typeof subscriptionInputSchema>;

export const subscriptionSchema = z.object({
  id: z.string(),
  channel: z.enum(CHANNELS),
  target: z.string().describe('The host, or the recipients.'),
  url: z.string().nullable().describe("Null where it may hold a credential: a chat's, or one with a login or a query."),
  to: z.array(z.string()).nullable(),
  minSeverity: z.enum(SEVERITIES),
  sites: z.array(z.string()).nullable(),
  kinds: z.array(z.string()).nullable(),
  topics: z.array(z.enum(TOPICS)),
  escalateAfterS: z.number().nullable(),
  createdAt: time,
  pending: z.number().describe('Messages that are being tried.'),
  failed: z.number().describe('Messages that were given up.'),
  lastSentAt: time.nullable(),
  lastError: z.string().nullable().describe('Of the messages that have not got through.'),
});
export type SubscriptionView = z.infer<typeof subscriptionSchema>;
export const savedSubscriptionSchema = subscriptionSchema.extend({
  secret: z.string().optional().describe('Only if it was made now.'),
});

export function orNull(list: string[]): string[] | null {
  return list.length > 0 ? list : null;
}

/** All that was chosen, and nothing that may be a credential. */
export function choicesOf(row: SubscriptionRow): Omit<SubscriptionView, keyof DeliveryHealth | 'url' | 'createdAt'> {
  const { id, channel, url, to, minSeverity, sites, kinds, topics, escalateAfterS } = row;
  const target = url ? new URL(url).host : to.join(', ');
  return {
    id,
    channel,
    target,
    to: orNull(to),
    minSeverity,
    sites: orNull(sites),
    kinds: orNull(kinds),
    topics,
    escalateAfterS,
  };
}

export function subscriptionView(row: SubscriptionRow, health: DeliveryHealth): SubscriptionView {
  const url = row.channel === 'webhook' ? new URL(row.url!) : undefined;
  return {
    ...choicesOf(row),
    url: url && !url.username && !url.password && !url.search ? row.url : null,
    createdAt: toIso(row.createdAt),
    ...health,
    lastSentAt: isoOrNull(health.lastSentAt),
  };
}
