import { resolveConfiguration } from '@cw/core/configuration/index';
import { referenceLimit, scaleWarning } from '@cw/core/configuration/plausibility';
import { versionAt } from '@cw/core/engine/timeline';
import type { Equipment } from '@cw/core/equipment/equipment';
import { quoted } from '@cw/core/input/nearest';
import { InvalidInput } from '@cw/core/invalid-input';
import { signalValue } from '@cw/core/readings/items';
import { BAD } from '@cw/core/readings/readings';
import { SIGNALS } from '@cw/core/readings/signals';
import { Feed, targetOf } from '@cw/core/sources/feed';
import { readSamples } from '@cw/core/sources/formats/index';
import { shownSample } from '@cw/core/sources/formats/samples';
import { confine, interpret, type Value } from '@cw/core/sources/interpret';
import { parseMapping, type Source } from '@cw/core/sources/source';
import { toIso } from '@cw/core/time';
import { now } from '@cw/runtime/clock';
import { CouplingStore } from '@cw/store/couplings/coupling-store';
import { groupBy } from '@cw/store/database/sql';
import { Injectable } from '@nestjs/common';
import type { MappingPreview, MappingTrial, PastedMessage, Preview } from './sources.schemas';
import { SourcesService } from './sources.service';

const MAX_ENTRIES = 1000;

/** Shows what a message would become, by the code that ingest runs. It stores nothing. */
@Injectable()
export class PreviewService {
  constructor(
    private readonly sources: SourcesService,
    private readonly couplings: CouplingStore,
  ) {}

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
      warnings: await this.warnings(source.site, values.slice(0, MAX_ENTRIES)),
      truncated: Math.max(values.length, outcome.unmapped.length, faults.length) > MAX_ENTRIES,
    };
  }

  async previewMapping({ site, format }: Source, trial: MappingTrial): Promise<MappingPreview> {
    const mapping = parseMapping(format, trial.mapping);
    const { signal, convert } = targetOf(mapping);
    const numbers = trial.values.map(convert);
    const equipment = await this.equipmentOf(mapping.coupling, site);
    const limit = equipment && referenceLimit(mapping.signal, equipment);
    const unknown = `The site ${site} has no coupling ${mapping.coupling}.`;
    return {
      values: trial.values.map((sent, index) =>
        Number.isNaN(numbers[index])
          ? { sent, value: null, bad: sent !== null }
          : { sent, value: signalValue(signal, numbers[index]), bad: false },
      ),
      limit: limit ? { name: limit.name, value: limit.value } : null,
      warning: equipment ? (scaleWarning(mapping.signal, numbers, equipment) ?? null) : unknown,
    };
  }

  private async warnings(site: string, values: Value[]): Promise<string[]> {
    const warnings: string[] = [];
    for (const [couplingId, own] of groupBy(values, (value) => value.couplingId)) {
      const equipment = await this.equipmentOf(couplingId, site);
      for (const ofTag of groupBy(own, ({ target }) => target).values()) {
        const [{ tag, signal }] = ofTag;
        const warning =
          equipment &&
          scaleWarning(
            SIGNALS[signal],
            ofTag.map(({ value }) => value),
            equipment,
          );
        if (warning) warnings.push(`${quoted(tag)} on ${couplingId}: ${warning}`);
      }
    }
    return warnings;
  }

  private async equipmentOf(couplingId: string, site: string): Promise<Equipment | undefined> {
    const coupling = await this.couplings.find(couplingId, [site]);
    return coupling && resolveConfiguration(versionAt(coupling.versions, now()).configuration).equipment;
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
