import { quoted } from '@cw/core/input/nearest';
import { InvalidInput } from '@cw/core/invalid-input';
import { signalValue } from '@cw/core/readings/items';
import { BAD } from '@cw/core/readings/readings';
import { SIGNALS } from '@cw/core/readings/signals';
import { Feed } from '@cw/core/sources/feed';
import { readSamples } from '@cw/core/sources/formats/index';
import { shownSample } from '@cw/core/sources/formats/samples';
import { confine, interpret } from '@cw/core/sources/interpret';
import type { Source } from '@cw/core/sources/source';
import { toIso } from '@cw/core/time';
import { now } from '@cw/runtime/clock';
import { Injectable } from '@nestjs/common';
import type { PastedMessage, Preview } from './sources.schemas';
import { SourcesService } from './sources.service';

const MAX_ENTRIES = 1000;

/** Shows what a message would become, by the code that ingest runs. It stores nothing. */
@Injectable()
export class PreviewService {
  constructor(private readonly sources: SourcesService) {}

  async preview(source: Source, pasted: PastedMessage): Promise<Preview> {
    const feed = new Feed('', source);
    const message = { topic: topicOf(feed, pasted), payload: bytesOf(pasted) };
    const sites = await this.sources.sitesOfCouplings(source);
    const [outcome] = interpret(message.topic, { at: now() }, [feed], () => readSamples(source, message));
    // The values of a coupling that is yet to be configured are shown, beside the problem.
    const { faults } = confine(outcome, (couplingId, site) => sites.get(couplingId) === site);
    const values = outcome.values.filter(({ value }) => !Number.isNaN(value));
    return {
      readings: values.slice(0, MAX_ENTRIES).map(({ tag, couplingId, signal, time, value }) => ({
        ...{ tag, coupling: couplingId, signal: SIGNALS[signal], ts: toIso(time) },
        value: value === BAD ? null : signalValue(signal, value),
        bad: value === BAD,
      })),
      unmapped: outcome.unmapped.slice(0, MAX_ENTRIES).map(({ sample }) => shownSample(sample)),
      problems: faults.slice(0, MAX_ENTRIES).map(({ reason, message }) => ({ reason, message })),
      truncated: Math.max(values.length, outcome.unmapped.length, faults.length) > MAX_ENTRIES,
    };
  }
}

function topicOf(feed: Feed, { topic }: PastedMessage): string {
  const { source, format } = feed;
  if (topic !== undefined) {
    if (feed.hears(topic)) return topic;
    throw new InvalidInput('topic', `topic ${quoted(topic)} does not match the source's, ${quoted(source.topic)}.`);
  }
  if (!/[+#]/.test(source.topic)) return source.topic;
  if (format !== 'value' && format !== 'sparkplug') return '';
  throw new InvalidInput('topic', `topic is required: for the format ${format}, it is part of the tag's name.`);
}

function bytesOf({ payload, payloadBase64 }: PastedMessage): Buffer {
  if ((payload === undefined) === (payloadBase64 === undefined))
    throw new InvalidInput('payload', 'Give either payload or payloadBase64.');
  if (payloadBase64 !== undefined) return Buffer.from(payloadBase64, 'base64');
  return Buffer.from(typeof payload === 'string' ? payload : JSON.stringify(payload));
}
