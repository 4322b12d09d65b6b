import type { Arrival } from '../payload/arrival';
import {
  lacksOffset,
  MAX_PAYLOAD_READINGS,
  MAX_PROBLEMS,
  quoted,
  Refusal,
  type DeadLetterReason,
  type SignalValue,
} from '../payload/decoded';
import { meansInvalid } from '../payload/invalid-values';
import { unknownCoupling } from '../payload/topic';
import { BAD, NONE, ReadingsBuilder, type Readings } from '../readings/readings';
import { SIGNAL, SIGNALS } from '../readings/signals';
import { parseTime, wrongClock, type Micros } from '../time';
import type { Feed, Target } from './feed';
import type { Sample, Samples } from './formats/samples';

export interface Fault {
  reason: DeadLetterReason;
  message: string;
  sourceId: string;
  couplingId?: string;
}

export interface Value {
  tag: string;
  sourceId: string;
  couplingId: string;
  signal: number;
  /** The mapping that it came by. */
  target: Target;
  time: Micros;
  /** BAD for bad quality; NONE where the tag came without a value. */
  value: number;
}

/** What one message means for one site. */
export interface Outcome {
  site: string;
  values: Value[];
  /** The first few. */
  faults: Fault[];
  unmapped: { sourceId: string; sample: Sample }[];
  /** The most values of one tag that were dated by their arrival. They follow each other a microsecond apart. */
  untimed: number;
  /** By coupling, for all of them: its first fault, and the values that were refused for their time. */
  refused?: Map<string, Pick<Fault, 'reason' | 'message'> & { misdated: SignalValue[] }>;
}

/** What is gathered while a message is read. */
interface Progress {
  topic: string;
  arrival: Arrival;
  untimed: Map<Target, number>;
  unreadable: [Outcome, Value][];
}

/**
 * Puts a message through the sources that hear it. `read` gives its samples in a source's format, or throws.
 * Sources may share a topic: what one of them maps is not unmapped, and what one can read is not malformed.
 */
export function interpret(
  topic: string,
  arrival: Arrival,
  feeds: readonly Feed[],
  read: (feed: Feed) => Samples,
): Outcome[] {
  const outcomes = new Map<string, Outcome>();
  const unreadable: [Outcome, Fault][] = [];
  const progress: Progress = { topic, arrival, untimed: new Map(), unreadable: [] };
  let understood = false;
  for (const group of readingAlike(feeds)) {
    const [{ id: sourceId, site, format }] = group;
    if (!outcomes.has(site)) outcomes.set(site, { site, values: [], faults: [], unmapped: [], untimed: 0 });
    const outcome = outcomes.get(site)!;
    const others = feeds.filter((feed) => feed.format === format && !group.includes(feed));
    try {
      const { list, faults } = read(group[0]);
      for (const sample of list) {
        const mapped = map(outcome, sample, group, progress);
        // Any bytes pass for a bare value, so reading them proves nothing.
        understood ||= mapped || format !== 'value';
        if (!mapped && !others.some((feed) => feed.targetsOf(sample, topic).length > 0))
          outcome.unmapped.push({ sourceId, sample });
      }
      const own = faults.map((fault) => ({ ...fault, sourceId }));
      if (list.length > 0) outcome.faults.unshift(...own);
      else for (const fault of own) unreadable.push([outcome, fault]);
    } catch (error) {
      const { reason, message } = error instanceof Refusal ? error : new Refusal('malformed', String(error));
      if (reason === 'too-large') Object.assign(outcome, { values: [], faults: [{ reason, message, sourceId }] });
      else unreadable.push([outcome, { reason, message, sourceId }]);
    }
  }
  if (!understood) for (const [outcome, fault] of unreadable) outcome.faults.push(fault);
  if (progress.unreadable.length > 0) for (const outcome of outcomes.values()) markUnreadable(outcome, progress);
  return [...outcomes.values()];
}

function readingAlike(feeds: readonly Feed[]): Iterable<Feed[]> {
  const groups = new Map<string, Feed[]>();
  for (const feed of feeds) {
    const key = `${feed.site}/${feed.format}/${feed.source.timePath ?? ''}`;
    if (!groups.get(key)?.push(feed)) groups.set(key, [feed]);
  }
  return groups.values();
}

/** False if none of the sources maps the sample. */
function map(outcome: Outcome, sample: Sample, feeds: Feed[], progress: Progress): boolean {
  let mapped = false;
  for (const feed of feeds) {
    for (const target of feed.targetsOf(sample, progress.topic)) {
      mapped = true;
      addValue(outcome, sample, feed, target, progress);
    }
  }
  if (outcome.values.length <= MAX_PAYLOAD_READINGS) return mapped;
  throw new Refusal('too-large', `The payload maps to more than ${MAX_PAYLOAD_READINGS} values; split it.`);
}

function addValue(outcome: Outcome, sample: Sample, feed: Feed, target: Target, progress: Progress): void {
  const { at, retained } = progress.arrival;
  const { tag, value: raw } = sample;
  const { couplingId, signal } = target;
  const dated = (time: Micros, value: number): Value => ({
    tag,
    sourceId: feed.id,
    couplingId,
    signal,
    target,
    time,
    value,
  });
  const refuse = (reason: DeadLetterReason, message: string): void => {
    if (outcome.faults.length < MAX_PROBLEMS) outcome.faults.push({ reason, message, sourceId: feed.id, couplingId });
    outcome.refused ??= new Map();
    const { refused } = outcome;
    if (!refused.has(couplingId)) refused.set(couplingId, { reason, message, misdated: [] });
    const value = reason === 'bad-time' ? target.convert(raw) : NONE;
    if (!Number.isNaN(value)) refused.get(couplingId)!.misdated.push([signal, value]);
  };

  const byArrival = feed.source.time === 'arrival' && !sample.historical;
  const stated = byArrival ? undefined : (sample.time ?? undefined);
  const time = stated === undefined ? nextArrival(outcome, target, progress) : timeOf(stated, feed, at);
  const wrong = Number.isNaN(time) ? unreadableTime(stated, feed) : wrongClock(time, at);
  const bad = target.isBad(sample) || meansInvalid(raw);
  // A tag that was never read has no proper time, and its fault must show all the same.
  if (retained && (stated === undefined || (bad && wrong))) return;
  if (bad) return void outcome.values.push(dated(wrong ? at : time, BAD));
  if (raw === null || raw === undefined) return void outcome.values.push(dated(at, NONE));
  if (sample.missingTime !== undefined && !byArrival)
    return refuse('bad-time', `The message has no ${quoted(sample.missingTime)}; correct timePath.`);
  if (wrong) {
    const cure =
      lacksOffset(stated) && !feed.localTimes
        ? "set the source's timezone"
        : "check the gateway's clock and the source's format, or set the source's time to arrival";
    return refuse('bad-time', `The time of ${quoted(tag)}, ${quoted(stated)}, ${wrong}; ${cure}.`);
  }
  const value = target.convert(raw);
  if (!Number.isNaN(value)) return void outcome.values.push(dated(time, value));
  const wanted = signal === SIGNAL.disengaged ? 'true or false' : 'a number within ±1e15';
  refuse('bad-value', `${quoted(tag)} is ${quoted(raw)}; ${SIGNALS[signal]} takes ${wanted}.`);
  if (progress.unreadable.length < MAX_PAYLOAD_READINGS) progress.unreadable.push([outcome, dated(time, BAD)]);
}

function nextArrival(outcome: Outcome, target: Target, { arrival, untimed }: Progress): Micros {
  const before = untimed.get(target) ?? 0;
  untimed.set(target, before + 1);
  outcome.untimed = Math.max(outcome.untimed, before + 1);
  return arrival.at + before;
}

function timeOf(stated: unknown, { localTimes }: Feed, arrivedAt: Micros): Micros {
  const time = parseTime(stated);
  return Number.isNaN(time) && localTimes && typeof stated === 'string' ? localTimes.read(stated, arrivedAt) : time;
}

function unreadableTime(stated: unknown, { localTimes }: Feed): string {
  if (!lacksOffset(stated)) return 'is neither ISO 8601 with an offset nor an epoch';
  return localTimes ? `does not exist in ${localTimes.name}` : 'has no offset';
}

/** What cannot be read beside another signal's good value is marked bad, or the coupling would look watched. */
function markUnreadable(outcome: Outcome, { unreadable }: Progress): void {
  const good = new Map<string, number>();
  for (const { couplingId, signal, value } of outcome.values)
    if (Number.isFinite(value)) good.set(couplingId, (good.get(couplingId) ?? 0) | (1 << signal));
  for (const [owner, value] of unreadable)
    if (owner === outcome && (good.get(value.couplingId) ?? 0) & ~(1 << value.signal)) outcome.values.push(value);
}

/** Takes out the values of couplings that are not on the source's site, and notes a fault for each such coupling. */
export function confine(outcome: Outcome, isOnSite: (couplingId: string, site: string) => boolean): Outcome {
  const { site } = outcome;
  const strangers = new Map<string, Fault>();
  const values = outcome.values.filter(({ couplingId, sourceId }) => {
    if (isOnSite(couplingId, site)) return true;
    if (strangers.has(couplingId)) return false;
    const { reason, message } = unknownCoupling({ site, couplingId }, 'source');
    strangers.set(couplingId, { reason, message, sourceId, couplingId });
    return false;
  });
  return { ...outcome, values, faults: [...outcome.faults, ...strangers.values()] };
}

/** A coupling whose tags all came without a value gets no rows. */
export function readingsByCoupling(values: readonly Value[]): Map<string, Readings> {
  const builders = new Map<string, ReadingsBuilder>();
  for (const { couplingId, time, signal, value } of values) {
    if (!builders.has(couplingId)) builders.set(couplingId, new ReadingsBuilder());
    if (!Number.isNaN(value)) builders.get(couplingId)!.add(time, signal, value);
  }
  return new Map([...builders].map(([couplingId, builder]) => [couplingId, builder.build()]));
}

/** The faults of a message as one, for its dead letter. */
export function chiefFault({ faults, values }: Outcome): Fault | undefined {
  if (faults.length === 0) return undefined;
  const more = faults.length > 1 ? ' The message has further faults.' : '';
  const used = values.length > 0 ? ' Its good values were used.' : '';
  return { ...faults[0], message: faults[0].message + more + used };
}

/** The same words whether or not another site has a source for the topic. */
export const NO_SOURCE = {
  reason: 'bad-topic',
  message: 'Publish to cw/v1/{site}/{couplingId}, or create a source for this topic and replay this message.',
} as const;
