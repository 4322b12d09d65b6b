import { reaches } from '@cw/core/access/roles';
import { ArrivalOrder } from '@cw/core/payload/arrival';
import type { Notice } from '@cw/core/payload/notice';
import type { Feed } from '@cw/core/sources/feed';
import { isChatter, isExpected, readSamples } from '@cw/core/sources/formats/index';
import {
  chiefFault,
  confine,
  interpret,
  NO_SOURCE,
  readingsByCoupling,
  type Outcome,
} from '@cw/core/sources/interpret';
import { SourceNotices } from '@cw/core/sources/notices';
import { RepeatedTimes } from '@cw/core/sources/repeated-times';
import { isSparkplugTopic } from '@cw/core/sources/sparkplug/topic';
import { Handover, type Message } from '@cw/runtime/handover/handover';
import { Lifetime } from '@cw/runtime/lifetime';
import { keepTrying } from '@cw/runtime/retry';
import type { DeadLetter } from '@cw/store/dead-letters/dead-letters';
import { Injectable } from '@nestjs/common';
import type { Delivery } from '../delivery';
import { DeadLetterWriter, letterOf } from '../dead-letter-writer';
import { Registry } from '../registry';
import { UnmappedTagTracker } from './unmapped-tag-tracker';
import { SourceCatalogue } from './source-catalogue';
import { SparkplugHost, type NodeMessage } from './sparkplug-host';

interface Result {
  delivery: Delivery;
  outcome: Outcome;
  /** By coupling. */
  notices: Map<string, Notice>;
  fromNode?: NodeMessage;
}

/** Turns the messages outside `cw/v1/` into readings by way of the sources, or into dead letters. */
@Injectable()
export class SourceIntake {
  private turn: Promise<unknown> = Promise.resolve();
  private readonly order = new ArrivalOrder();
  private readonly repeatedTimes = new RepeatedTimes();
  private readonly notices = new SourceNotices();

  constructor(
    private readonly catalogue: SourceCatalogue,
    private readonly host: SparkplugHost,
    private readonly unmappedTags: UnmappedTagTracker,
    private readonly registry: Registry,
    private readonly handover: Handover,
    private readonly deadLetterWriter: DeadLetterWriter,
    private readonly lifetime: Lifetime,
  ) {}

  /** Resolves once all is durable. Batches are handed over in turn, so that no birth overtakes the death before it. */
  async take(deliveries: Delivery[]): Promise<void> {
    const handedOver = this.turn.then(() => this.handOver(deliveries));
    this.turn = handedOver.catch(() => {});
    await Promise.all(await handedOver);
  }

  private async handOver(deliveries: Delivery[]): Promise<unknown[]> {
    await this.catalogue.current;
    const letters: DeadLetter[] = [];
    const results = deliveries.flatMap((delivery) => this.read(delivery, letters));
    const isOnSite = await this.whereabouts(results);
    const messages: Message[] = [];
    for (const { delivery, outcome: unchecked, notices, fromNode } of results) {
      const at = delivery.receivedAt;
      const outcome = this.repeatedTimes.check(confine(unchecked, isOnSite), at, fromNode !== undefined);
      const byCoupling = readingsByCoupling(outcome.values);
      const own = [...byCoupling].map(([couplingId, readings]): Message => {
        const notice = delivery.retained ? { retained: true } : notices.get(couplingId);
        return { couplingId, at, readings, notice };
      });
      for (const message of fromNode ? this.host.link(fromNode, outcome, own, at) : own)
        if (message.link || message.readings?.times.length || message.notice?.nulls) messages.push(message);
      for (const [couplingId, notice] of delivery.retained ? [] : notices)
        if (!byCoupling.has(couplingId) && isOnSite(couplingId, outcome.site))
          messages.push({ couplingId, at, notice });
      const fault = chiefFault(outcome);
      if (!fault) continue;
      const metricDefinitions = fault.reason === 'unknown-alias' ? undefined : fromNode?.definitionsUsed();
      letters.push(letterOf(delivery, fault, { site: outcome.site, couplingId: fault.couplingId, metricDefinitions }));
    }
    return [
      messages.length > 0 && this.handover.send(messages).then(() => this.host.saveLinks()),
      letters.length > 0 && this.deadLetterWriter.add(letters),
    ];
  }

  private read(delivery: Delivery, letters: DeadLetter[]): Result[] {
    delivery.receivedAt = this.order.next(delivery.receivedAt);
    const { topic, sender, receivedAt: at, retained } = delivery;
    const sparkplug = isSparkplugTopic(topic);
    // A wide filter may bring Sparkplug into the persistent session too. A retained birth or death is out of date.
    if (sparkplug && (retained || !(sender || delivery.toHost))) return [];
    const reached = ({ site }: Feed): boolean => !sender || reaches(sender, site);
    const feeds = this.catalogue.hearing(topic).filter(reached);
    if (sparkplug && feeds.length > 0 && isChatter('sparkplug', topic)) return [];
    if (feeds.length === 0) {
      // What the plant's broker sends beyond the sources' topics is other people's business.
      if (sender && !this.catalogue.entries.some(({ feed }) => reached(feed) && isExpected(feed.format, delivery)))
        letters.push(letterOf(delivery, NO_SOURCE));
      return [];
    }
    const fromNodes = new Map<string, NodeMessage>();
    const outcomes = interpret(topic, { at, retained }, feeds, ({ site, source }) => {
      if (!sparkplug) return readSamples(source, delivery);
      fromNodes.set(site, this.host.hear(site, delivery, feeds));
      return fromNodes.get(site)!.samples;
    });
    this.order.take(at, Math.max(...outcomes.map(({ untimed }) => untimed)));
    this.unmappedTags.note(delivery, feeds, outcomes);
    return outcomes.map((outcome) => {
      const own = outcomes.length === 1 ? feeds : feeds.filter(({ site }) => site === outcome.site);
      return { delivery, outcome, notices: this.notices.of(outcome, own, at), fromNode: fromNodes.get(outcome.site) };
    });
  }

  private async whereabouts(results: Result[]): Promise<(couplingId: string, site: string) => boolean> {
    const sites = new Map<string, string>();
    const strangers = new Set<string>();
    const locate = (couplingId: string, site: string): void => {
      if (this.registry.remembers(couplingId, site)) sites.set(couplingId, site);
      else strangers.add(couplingId);
    };
    for (const { outcome, notices } of results) {
      for (const { couplingId } of outcome.values) locate(couplingId, outcome.site);
      for (const couplingId of notices.keys()) locate(couplingId, outcome.site);
    }
    if (strangers.size > 0) {
      const found = await keepTrying('look up couplings', this.lifetime, () => this.registry.lookUp([...strangers]));
      for (const [couplingId, site] of found) sites.set(couplingId, site);
    }
    return (couplingId, site) => sites.get(couplingId) === site;
  }
}
