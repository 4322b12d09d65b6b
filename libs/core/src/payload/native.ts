import { BAD, ReadingsBuilder } from '../readings/readings';
import { SIGNAL, SIGNALS } from '../readings/signals';
import { parseTime, wrongClock, type Micros } from '../time';
import type { Arrival } from './arrival';
import {
  isRecord,
  lacksOffset,
  MAX_PAYLOAD_READINGS,
  MAX_PROBLEMS,
  parseJson,
  quoted,
  Refusal,
  toNumber,
  toSwitch,
  type DeadLetterReason,
  type Decoded,
  type Problem,
} from './decoded';
import { meansInvalid } from './invalid-values';
import { decodePlain } from './plain';

const SIGNAL_NUMBERS = new Map<string, number>(Object.entries(SIGNAL));

/** Reads one reading, a list of readings, or columns of samples. Throws a Refusal if none of it can be read. */
export function decodeNative(payload: Buffer, arrival: Arrival): Decoded {
  return decodePlain(payload, arrival.at) ?? decodeJson(parseJson(payload), arrival);
}

export function decodeJson(body: unknown, arrival: Arrival): Decoded {
  if (typeof body !== 'object' || body === null) {
    throw new Refusal('malformed', `The payload is ${quoted(body)}; send an object or a list of objects.`);
  }
  const decoder = new Decoder(arrival);
  if (Array.isArray(body)) for (const entry of body) decoder.entry(entry);
  else decoder.entry(body);
  return decoder.result();
}

class Decoder {
  private readonly builder = new ReadingsBuilder();
  private readonly problems: Problem[] = [];
  private row = 0;
  private accepted = 0;
  private rejected = 0;
  private fault?: Problem;
  private untimed?: number;
  private nulls?: number;
  private misdated: Decoded['misdated'];

  constructor(private readonly arrival: Arrival) {}

  result(): Decoded {
    return {
      readings: this.builder.build(),
      accepted: this.accepted,
      rejected: this.rejected,
      problems: this.problems,
      fault: this.fault,
      untimed: this.untimed,
      nulls: this.nulls,
      misdated: this.misdated,
    };
  }

  entry(entry: unknown): void {
    if (!isRecord(entry)) return this.refuse(1, 'malformed', `A reading is ${quoted(entry)}; send an object.`);
    const signals: number[] = [];
    const values: unknown[] = [];
    let samples = -1;
    let even = true;
    for (const name in entry) {
      const signal = SIGNAL_NUMBERS.get(name);
      if (signal === undefined) continue;
      const value = entry[name];
      signals.push(signal);
      values.push(value);
      if (!Array.isArray(value)) continue;
      if (samples >= 0 && value.length !== samples) even = false;
      samples = Math.max(samples, value.length);
    }
    const rows = Math.max(1, samples);
    if (signals.length === 0) return this.refuse(1, 'no-signal', `No known signal; use any of ${SIGNALS.join(', ')}.`);
    if (!even) return this.refuse(rows, 'malformed', 'The lists of samples differ in length; fill gaps with null.');

    const periodUs = samples < 0 ? 0 : toNumber(entry.periodMs) * 1000;
    if (samples >= 0 && !(periodUs >= 1)) {
      return this.refuse(rows, 'malformed', 'Lists of samples need periodMs, a number of 0.001 or more.');
    }
    const untimed = entry.ts === undefined || entry.ts === null;
    if (untimed && this.arrival.retained) return;
    const start = untimed ? this.nextArrival() : parseTime(entry.ts);
    if (Number.isNaN(start)) {
      const found = `ts is ${quoted(entry.ts)}${lacksOffset(entry.ts) ? ', which has no offset' : ''}`;
      return this.refuseTime(0, rows, signals, values, `${found}; send ISO 8601 with an offset, or an epoch.`);
    }
    this.reserve(rows);
    for (let sample = 0; sample < rows; sample++) {
      this.reading(start + Math.round(sample * periodUs), signals, values, sample, entry.ts);
    }
  }

  /** Entries without a time keep their order. */
  private nextArrival(): Micros {
    this.untimed ??= 0;
    return this.arrival.at + this.untimed++;
  }

  /** A single value beside lists of samples belongs to the first sample. */
  private reading(time: Micros, signals: number[], values: unknown[], sample: number, ts: unknown): void {
    const wrong = wrongClock(time, this.arrival.at);
    if (wrong) {
      const which = sample === 0 ? 'ts' : `Sample ${sample + 1} after ts`;
      return this.refuseTime(sample, 1, signals, values, `${which} ${quoted(ts)} ${wrong}; check the gateway's clock.`);
    }
    let unusable: [signal: number, raw: unknown][] | undefined;
    let used = false;
    for (let index = 0; index < signals.length; index++) {
      const given = values[index];
      const raw: unknown = Array.isArray(given) ? given[sample] : sample === 0 ? given : null;
      if (raw === null) this.nulls = (this.nulls ?? 0) | (1 << signals[index]);
      if (raw === null || raw === undefined) continue;
      const value = signals[index] === SIGNAL.disengaged ? toSwitch(raw) : toNumber(raw);
      if (Number.isNaN(value)) (unusable ??= []).push([signals[index], raw]);
      else {
        this.builder.add(time, signals[index], value);
        used = true;
      }
    }
    if (unusable) return this.refuseValues(time, unusable, used);
    this.row++;
    if (used) this.accepted++;
  }

  /** The values are not stored, but a trip among them must not go untold. */
  private refuseTime(first: number, rows: number, signals: number[], values: unknown[], message: string): void {
    const problem: Problem = { row: this.row + 1, reason: 'bad-time', message };
    this.refuse(rows, problem.reason, message);
    const misdated = (this.misdated ??= { problem, values: [] });
    for (let sample = first; sample < first + rows; sample++) {
      signals.forEach((signal, index) => {
        const given = values[index];
        const raw: unknown = Array.isArray(given) ? given[sample] : sample === 0 ? given : null;
        const value = signal === SIGNAL.disengaged ? toSwitch(raw) : toNumber(raw);
        if (!Number.isNaN(value)) misdated.values.push([signal, value]);
      });
    }
  }

  /** What cannot be read beside a good value is marked bad too, or the good one would make the coupling look watched. */
  private refuseValues(time: Micros, unusable: [signal: number, raw: unknown][], besideGood: boolean): void {
    for (const [signal, raw] of unusable) if (besideGood || meansInvalid(raw)) this.builder.add(time, signal, BAD);
    const unreadable = unusable.find(([, raw]) => !meansInvalid(raw));
    const [signal, raw] = unreadable ?? unusable[0];
    const wanted = signal === SIGNAL.disengaged ? 'true or false' : 'a number within ±1e15';
    this.refuse(1, 'bad-value', `${SIGNALS[signal]} is ${quoted(raw)}; send ${wanted}.`, unreadable !== undefined);
  }

  private refuse(rows: number, reason: DeadLetterReason, message: string, isFault = true): void {
    this.reserve(rows);
    const problem = { row: this.row + 1, reason, message };
    if (this.problems.length < MAX_PROBLEMS) this.problems.push(problem);
    if (isFault) this.fault ??= problem;
    this.row += rows;
    this.rejected += rows;
  }

  private reserve(rows: number): void {
    if (this.row + rows <= MAX_PAYLOAD_READINGS) return;
    throw new Refusal('too-large', `The payload has more than ${MAX_PAYLOAD_READINGS} readings; split it.`);
  }
}
