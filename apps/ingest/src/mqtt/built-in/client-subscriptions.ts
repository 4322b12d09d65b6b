import { matches, misplacesWildcard } from '@cw/core/sources/filters';
import type { ISubscribePacket } from 'mqtt-packet';
import { CODE, Violation } from './reasons';

const MAX_FILTERS = 10_000;
const MAX_FILTER_CHARACTERS = 1024 * 1024;
/** Retain handling: always send the retained messages, or only for a new subscription. */
const [ALWAYS, IF_NEW] = [0, 1];

export interface Subscription {
  filter: string;
  retainAsPublished: boolean;
  identifier?: number;
}

/** One session's subscriptions. All are at QoS 0, so that nothing piles up for a subscriber that has gone. */
export class ClientSubscriptions {
  private readonly exact = new Map<string, Subscription>();
  private readonly wild = new Map<string, Subscription>();
  private characters = 0;

  /** Returns a reason code for each filter, and the subscriptions that are to get the retained messages. */
  add({ subscriptions, properties }: ISubscribePacket): { codes: number[]; catchingUp: Subscription[] } {
    checkFilters(subscriptions.map(({ topic }) => topic));
    const identifier = properties?.subscriptionIdentifier;
    if (identifier !== undefined && !identifier)
      throw new Violation(CODE.protocolError, 'A subscription identifier may not be 0.');
    const catchingUp = new Map<string, Subscription>();
    const codes = subscriptions.map(({ topic: filter, rap = false, rh = ALWAYS }) => {
      if (filter.startsWith('$share/')) return CODE.noSharedSubscriptions;
      const isNew = !this.tableOf(filter).has(filter);
      if (isNew && !this.hasRoomFor(filter)) return CODE.quotaExceeded;
      if (isNew) this.characters += filter.length;
      const subscription = { filter, retainAsPublished: rap, identifier };
      this.tableOf(filter).set(filter, subscription);
      if (rh === ALWAYS || (rh === IF_NEW && isNew)) catchingUp.set(filter, subscription);
      return CODE.success;
    });
    return { codes, catchingUp: [...catchingUp.values()] };
  }

  /** Returns a reason code for each filter. */
  remove(filters: string[]): number[] {
    checkFilters(filters);
    return filters.map((filter) => {
      if (!this.tableOf(filter).delete(filter)) return CODE.noSubscriptionExisted;
      this.characters -= filter.length;
      return CODE.success;
    });
  }

  matching(topic: string): Subscription[] {
    if (this.characters === 0) return [];
    const exact = this.exact.get(topic);
    return [...(exact ? [exact] : []), ...[...this.wild.values()].filter(({ filter }) => matches(filter, topic))];
  }

  private tableOf(filter: string): Map<string, Subscription> {
    return /[+#]/.test(filter) ? this.wild : this.exact;
  }

  private hasRoomFor(filter: string): boolean {
    return this.exact.size + this.wild.size < MAX_FILTERS && this.characters + filter.length <= MAX_FILTER_CHARACTERS;
  }
}

function checkFilters(filters: string[]): void {
  if (filters.length === 0) throw new Violation(CODE.protocolError, 'The packet names no topic filter.');
  if (filters.some((filter) => filter === '' || filter.includes('\0') || misplacesWildcard(filter)))
    throw new Violation(CODE.malformedPacket, 'A filter may have + only as a whole level, and # only as the last.');
}
