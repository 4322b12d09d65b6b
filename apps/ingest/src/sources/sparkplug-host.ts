import type { Feed } from '@cw/core/sources/feed';
import type { Outcome } from '@cw/core/sources/interpret';
import type { Heard } from '@cw/core/sources/sparkplug/edge-nodes';
import { Host } from '@cw/core/sources/sparkplug/host';
import { addressOf } from '@cw/core/sources/sparkplug/metrics';
import { decodePayload, rebirthRequest } from '@cw/core/sources/sparkplug/payload';
import { commandTopic, tagPrefix, type Address } from '@cw/core/sources/sparkplug/topic';
import type { Micros } from '@cw/core/time';
import { Batcher } from '@cw/runtime/batcher';
import { now } from '@cw/runtime/clock';
import { Handover, type Message } from '@cw/runtime/handover/handover';
import { Lifetime } from '@cw/runtime/lifetime';
import { keepTrying } from '@cw/runtime/retry';
import { SETTINGS, type Settings } from '@cw/runtime/settings';
import { Database } from '@cw/store/database/database';
import { LinkStore } from '@cw/store/sources/sparkplug-links';
import { Inject, Injectable, type OnModuleInit } from '@nestjs/common';
import type { Delivery } from '../delivery';
import { MqttTransport } from '../mqtt/mqtt-transport';
import { electLeader } from './leader-election';
import { SourceCatalogue } from './source-catalogue';

const TICK_MS = 200;
/** A hundred a second, so that a restart does not bring all births of a plant at once. */
const REBIRTHS_PER_TICK = 20;

export interface NodeMessage extends Heard {
  address: Address;
  /** As JSON, for a dead letter, whose aliases mean nothing after the next birth. */
  definitionsUsed: () => string | undefined;
}

/** Connects the Sparkplug host's decisions to the broker, the clock and the database. */
@Injectable()
export class SparkplugHost implements OnModuleInit {
  private host = new Host();
  private inCharge = false;
  private started = false;
  private changed = (): void => {};
  private readonly linkStore: LinkStore;
  private readonly linkWrites = new Batcher<void>(async () => {
    const changes = this.host.links.takeChanges();
    if (changes.length > 0)
      await keepTrying('store Sparkplug links', this.lifetime, () => this.linkStore.write(changes));
  });

  constructor(
    private readonly transport: MqttTransport,
    private readonly handover: Handover,
    private readonly catalogue: SourceCatalogue,
    private readonly database: Database,
    private readonly lifetime: Lifetime,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {
    this.linkStore = new LinkStore(database, settings.CW_MQTT_URL ? '' : settings.CW_MQTT_CLIENT_ID);
  }

  async onModuleInit(): Promise<void> {
    const { transport, lifetime } = this;
    transport.onConnected(() => (this.started = true));
    transport.host.on('connecting', () => this.host.startOver(now())).on('online', () => this.changed());
    this.catalogue.onChange((gone, come) => this.host.remap(gone, come, now()));
    const timer = setInterval(() => this.tick(), TICK_MS).unref();
    lifetime.onStop(() => clearInterval(timer));
    if (!this.settings.CW_MQTT_URL) await this.takeCharge(true);
    else electLeader(this.database.listener, lifetime, (leading) => void this.takeCharge(leading).catch(() => {}));
  }

  /** Hears when `follow` may have a new answer. */
  onChange(hear: () => void): void {
    this.changed = hear;
  }

  /** The filters that the broker refused; undefined unless this process is the host, and connected. */
  async follow(filters: string[]): Promise<Set<string> | undefined> {
    if (!this.started) return undefined;
    const refused = await this.transport.followAsHost(this.inCharge ? filters : []);
    return this.inCharge ? refused : undefined;
  }

  /** Throws a Refusal for a message that is not Sparkplug. */
  hear(site: string, { topic, payload, receivedAt }: Delivery, hearers: Feed[]): NodeMessage {
    const address = addressOf(topic);
    const feeds = hearers.filter((feed) => feed.site === site && feed.nodes.has(address.node));
    const heard = this.host.nodesOf(site).hear(address, decodePayload(payload), receivedAt, feeds.length > 0);
    const definitionsUsed = (): string | undefined => {
      if (address.kind !== 'DATA' || !heard.definitions) return undefined;
      const tags = new Set(
        heard.samples.list.map(({ tag }) => tag).filter((tag) => feeds.some(({ targets }) => targets.has(tag))),
      );
      return JSON.stringify(
        [...heard.definitions.byName.values()].filter(({ name }) => tags.has(tagPrefix(address) + name)),
      );
    };
    return { ...heard, address, definitionsUsed };
  }

  /** The messages for analysis, with what this one says about the life of its sender. */
  link(fromNode: NodeMessage, outcome: Outcome, messages: Message[], at: Micros): Message[] {
    const silent = this.host.relink(fromNode.address, fromNode, outcome, at);
    const link = fromNode.definitions ? 'up' : undefined;
    return [...messages.map((message): Message => ({ ...message, link })), ...down(silent, at)];
  }

  /** After the hand-over, so that a link is not forgotten before its end is durable. */
  saveLinks(): Promise<void> {
    return this.linkWrites.add();
  }

  private async takeCharge(leading: boolean): Promise<void> {
    const host = (this.host = new Host());
    this.inCharge = false;
    if (leading) {
      const links = await keepTrying('read Sparkplug links', this.lifetime, () => this.linkStore.read());
      for (const link of links) host.links.confirm(link);
      host.links.takeChanges();
      this.inCharge = this.host === host;
    }
    this.changed();
  }

  private tick(): void {
    const [{ host: session }, at] = [this.transport, now()];
    if (!session.online) this.host.links.doubt(this.host.links.all(), at);
    for (const [node, sites] of session.online ? this.host.takeRebirths(at, REBIRTHS_PER_TICK) : [])
      session.command(commandTopic(node), rebirthRequest(Math.floor(at / 1000)), sites);
    const silent = this.host.links.end(this.host.links.overdue(at));
    if (silent.length === 0) return;
    // It fails only at shutdown, and the next host then finds the links still stored.
    this.handover
      .send(down(silent, at))
      .then(() => this.saveLinks())
      .catch(() => {});
  }
}

function down(couplingIds: string[], at: Micros): Message[] {
  return couplingIds.map((couplingId) => ({ couplingId, at, link: 'down' }));
}
