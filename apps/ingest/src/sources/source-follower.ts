import { THINGSBOARD_CALLS } from '@cw/core/sources/formats/thingsboard';
import { Batcher } from '@cw/runtime/batcher';
import { Lifetime } from '@cw/runtime/lifetime';
import { keepTrying } from '@cw/runtime/retry';
import { SourceStore } from '@cw/store/sources/sources';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { MqttTransport } from '../mqtt/mqtt-transport';
import { UnmappedTagTracker } from './unmapped-tag-tracker';
import { SourceCatalogue, type Entry } from './source-catalogue';
import { SparkplugHost } from './sparkplug-host';

/** Makes the subscriptions follow the sources, and tells the API when a source is in effect. */
@Injectable()
export class SourceFollower implements OnModuleInit {
  private readonly runs = new Batcher<void>(() => keepTrying('follow the sources', this.lifetime, () => this.follow()));
  private stopped = false;

  constructor(
    private readonly catalogue: SourceCatalogue,
    private readonly transport: MqttTransport,
    private readonly host: SparkplugHost,
    private readonly unmappedTags: UnmappedTagTracker,
    private readonly store: SourceStore,
    private readonly lifetime: Lifetime,
  ) {}

  /** Before the first connection: the session's waiting messages come at once, and need their sources. */
  async onModuleInit(): Promise<void> {
    await this.catalogue.refresh();
    await this.runs.add();
    const again = (): void => void this.runs.add().catch(() => {});
    this.catalogue.onChange(again);
    this.transport.onConnected(again);
    this.host.onChange(again);
    this.lifetime.onStop(() => {
      this.stopped = true;
      return this.runs.idle();
    });
  }

  private async follow(): Promise<void> {
    if (this.stopped) return;
    const { entries } = this.catalogue;
    const sparkplug = entries.filter(({ feed }) => feed.format === 'sparkplug');
    const others = entries.filter(({ feed }) => feed.format !== 'sparkplug');
    const filters = (some: Entry[]): string[] => some.map(({ feed }) => feed.filter);
    const calls = others.some(({ feed }) => feed.format === 'thingsboard') ? [THINGSBOARD_CALLS] : [];
    await this.mark(others, await this.transport.follow([...filters(others), ...calls]));
    await this.mark(sparkplug, await this.host.follow(filters(sparkplug)));
  }

  private async mark(entries: Entry[], refusedFilters: Set<string> | undefined): Promise<void> {
    if (!refusedFilters) return;
    for (const entry of entries) {
      const { feed, version } = entry;
      const refused = refusedFilters.has(feed.filter);
      if (entry.refused === refused) continue;
      if (refused)
        this.lifetime.log.warn("The plant's broker refused a source's topic", { source: feed.id, topic: feed.filter });
      await this.unmappedTags.forgetMappedBy(feed);
      await this.store.markApplied(feed.id, version, refused);
      entry.refused = refused;
    }
  }
}
