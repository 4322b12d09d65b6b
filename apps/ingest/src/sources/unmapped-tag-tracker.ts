import type { Feed } from '@cw/core/sources/feed';
import { shownSample, type Sample } from '@cw/core/sources/formats/samples';
import type { Outcome } from '@cw/core/sources/interpret';
import type { Micros } from '@cw/core/time';
import { Batcher } from '@cw/runtime/batcher';
import { Lifetime } from '@cw/runtime/lifetime';
import { storable } from '@cw/store/dead-letters/dead-letters';
import { MAX_UNMAPPED_TAGS, UnmappedTagStore, type Traffic, type UnmappedTag } from '@cw/store/sources/unmapped-tags';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { createHash } from 'node:crypto';
import type { Delivery } from '../delivery';
import { SourceCatalogue } from './source-catalogue';

const WRITE_EVERY_MS = 500;
/** Over all sources, between two writes. */
const MAX_WAITING = 50_000;

interface SeenTag {
  topic: string;
  sample: Sample;
  count: number;
  firstSeenAt: Micros;
  lastSeenAt: Micros;
}

interface Seen extends Traffic {
  tags: Map<string, SeenTag>;
}

/** Counts the tags that no source maps. No acknowledgement waits for this, so a crash may lose the last moment's. */
@Injectable()
export class UnmappedTagTracker implements OnModuleInit {
  private bySource = new Map<string, Seen>();
  private waiting = 0;
  private readonly writes = new Batcher<void>(() => this.write());

  constructor(
    private readonly store: UnmappedTagStore,
    private readonly catalogue: SourceCatalogue,
    private readonly lifetime: Lifetime,
  ) {}

  onModuleInit(): void {
    const timer = setInterval(() => void this.writes.add(), WRITE_EVERY_MS).unref();
    this.lifetime.onStop(() => {
      clearInterval(timer);
      return this.writes.add();
    });
  }

  note({ topic, receivedAt, sender }: Delivery, feeds: Feed[], outcomes: Outcome[]): void {
    const sharedSender = sender !== undefined && sender.sites?.length !== 1;
    for (const { id, site } of feeds) {
      const seen = this.bySource.get(id);
      if (seen?.site === site)
        Object.assign(seen, { lastMessageAt: receivedAt, sharedSender: seen.sharedSender || sharedSender });
      else this.bySource.set(id, { site, lastMessageAt: receivedAt, sharedSender, tags: new Map() });
    }
    // A Sparkplug tag comes on the topics of births and of data.
    const origin = feeds[0].format === 'sparkplug' ? '' : topic.slice(0, 500);
    for (const { unmapped } of outcomes) {
      for (const {
        sourceId,
        sample: { siblings, ...sample },
      } of unmapped) {
        const { tags } = this.bySource.get(sourceId)!;
        const key = `${origin}\0${sample.tag}\0${sample.labels?.size ? JSON.stringify(shownSample(sample).where) : ''}`;
        const before = tags.get(key);
        if (before) Object.assign(before, { topic, sample, count: before.count + 1, lastSeenAt: receivedAt });
        else if (tags.size < MAX_UNMAPPED_TAGS && this.waiting++ < MAX_WAITING)
          tags.set(key, { topic, sample, count: 1, firstSeenAt: receivedAt, lastSeenAt: receivedAt });
      }
    }
  }

  /** Takes the tags that a source now maps off the list. One that its `where` leaves out returns with its next value. */
  async forgetMappedBy(feed: Feed): Promise<void> {
    await this.writes.add();
    const listed = await this.store.named([...feed.targets.keys()]);
    const mapped = listed.filter(({ site, topic, tag, labels }) => {
      const sample = { tag, value: null, labels: new Map<string, string>(Object.entries(JSON.parse(labels))) };
      return (
        site === feed.site && feed.hears(topic) && (feed.format === 'json' || feed.targetsOf(sample, topic).length > 0)
      );
    });
    await this.store.remove(mapped.map(({ id }) => id));
  }

  private async write(): Promise<void> {
    const { bySource } = this;
    [this.bySource, this.waiting] = [new Map(), 0];
    try {
      for (const [sourceId, { tags, ...traffic }] of bySource) {
        const { site } = traffic;
        const rows = [...tags]
          .filter(([, seenTag]) => !this.isMappedNow(site, seenTag))
          .map(([key, seenTag]) => rowOf(sourceId, site, key, seenTag));
        await this.store.add(sourceId, traffic, rows);
      }
    } catch (error) {
      this.lifetime.log.warn('Could not store the counts of unmapped tags', { cause: String(error) });
    }
  }

  private isMappedNow(site: string, { topic, sample }: SeenTag): boolean {
    return this.catalogue.hearing(topic).some((feed) => feed.site === site && feed.targetsOf(sample, topic).length > 0);
  }
}

function rowOf(sourceId: string, site: string, key: string, { topic, sample, ...tally }: SeenTag): UnmappedTag {
  const { tag, where, value, bad } = shownSample(sample);
  const id = createHash('sha256')
    .update(JSON.stringify([sourceId, key]))
    .digest('base64url');
  const texts = {
    tag: storable(tag),
    topic: storable(topic),
    labels: JSON.stringify(where),
    value: JSON.stringify(value),
  };
  return { id, sourceId, site, ...texts, bad, ...tally };
}
