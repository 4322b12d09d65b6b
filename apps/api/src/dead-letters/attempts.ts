import { Refusal, summary } from '@cw/core/payload/decoded';
import { decodeNative } from '@cw/core/payload/native';
import { unknownCoupling } from '@cw/core/payload/topic';
import type { Readings } from '@cw/core/readings/readings';
import type { Feed } from '@cw/core/sources/feed';
import { isOwnTopic } from '@cw/core/sources/filters';
import { isChatter, readSamples } from '@cw/core/sources/formats/index';
import { Samples } from '@cw/core/sources/formats/samples';
import { chiefFault, confine, interpret, NO_SOURCE, readingsByCoupling } from '@cw/core/sources/interpret';
import { isOfFrozenTime } from '@cw/core/sources/repeated-times';
import { addMetrics, addressOf, Definitions, type Definition } from '@cw/core/sources/sparkplug/metrics';
import { decodePayload } from '@cw/core/sources/sparkplug/payload';
import type { DeadLetter, Verdict } from '@cw/store/dead-letters/dead-letters';

export interface Attempt {
  letter: DeadLetter;
  readings: [couplingId: string, readings: Readings][];
  refusal?: Verdict;
}

/** Whether it is for the sources to say what becomes of the letter. */
export function isForSources({ topic, reason, sourceId }: DeadLetter): boolean {
  return !isOwnTopic(topic) && (sourceId !== null || reason === 'bad-topic');
}

/** `sites` says where each coupling is. */
export function attempt(letter: DeadLetter, feeds: Feed[], sites: Map<string, string>): Attempt {
  const unchanged = {
    letter,
    readings: [],
    refusal: { reason: letter.reason as Refusal['reason'], message: letter.detail },
  };
  if (letter.reason === 'too-large' || letter.payload.length < letter.sizeBytes) return unchanged;
  const byPayload = feeds.some(({ id, source }) => id === letter.sourceId && source.time !== 'arrival');
  if (byPayload && isOfFrozenTime(letter)) return unchanged;
  if (isForSources(letter)) return throughSources(letter, feeds, sites);
  // A letter that was forbidden, or had no proper topic, names no coupling.
  return letter.couplingId === null ? unchanged : asNative(letter, letter.couplingId, sites.get(letter.couplingId));
}

function asNative(letter: DeadLetter, couplingId: string, siteOfCoupling: string | undefined): Attempt {
  const { site, payload, receivedAt, retained } = letter;
  try {
    const decoded = decodeNative(Buffer.from(payload), { at: receivedAt, retained });
    const known = siteOfCoupling !== undefined && siteOfCoupling === (site ?? siteOfCoupling);
    if (decoded.readings.times.length > 0 && !known) throw unknownCoupling({ site: site ?? '', couplingId });
    return { letter, readings: [[couplingId, decoded.readings]], refusal: summary(decoded) };
  } catch (error) {
    if (error instanceof Refusal) return { letter, readings: [], refusal: error };
    throw error;
  }
}

/** By the sources as they are now, but only those of the sites that the message could reach when it came. */
function throughSources(letter: DeadLetter, feeds: Feed[], sites: Map<string, string>): Attempt {
  const { topic, site, senderSites, receivedAt: at, retained } = letter;
  const reached = feeds.filter((feed) =>
    site === null ? senderSites.length === 0 || senderSites.includes(feed.site) : feed.site === site,
  );
  const hearers = reached.filter((feed) => feed.hears(topic));
  if (hearers.length === 0) {
    const harmless = reached.some(({ format }) => isChatter(format, topic));
    return { letter, readings: [], refusal: harmless ? undefined : NO_SOURCE };
  }
  const outcomes = interpret(topic, { at, retained }, hearers, (feed) => samplesOf(letter, feed)).map((outcome) =>
    confine(outcome, (couplingId, own) => sites.get(couplingId) === own),
  );
  const readings = outcomes.flatMap(({ values }) => [...readingsByCoupling(values)]);
  const fault = outcomes.map(chiefFault).find(Boolean);
  const [stray] = outcomes.flatMap(({ unmapped }) => unmapped.slice(0, 1));
  if (fault || readings.length > 0 || !stray) return { letter, readings, refusal: fault };
  const message = 'No source maps any tag of this message. Map one, and replay it.';
  return { letter, readings, refusal: { reason: 'no-signal', message, sourceId: stray.sourceId } };
}

/** Sparkplug data is read by the birth that held when it came, of which the letter keeps the mapped metrics. */
function samplesOf({ topic, payload: bytes, metricDefinitions }: DeadLetter, { source }: Feed): Samples {
  const payload = Buffer.from(bytes);
  if (metricDefinitions === null) return readSamples(source, { topic, payload });
  const samples = new Samples();
  const definitions = new Definitions(JSON.parse(metricDefinitions) as Definition[]);
  addMetrics(addressOf(topic), decodePayload(payload), definitions, samples);
  return samples;
}
