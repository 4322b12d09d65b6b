import type { Readings } from '../readings/readings';
import { parseIso } from '../time';
import { MAX_MAGNITUDE } from './invalid-values';
import { tightened } from './loose-json';

export const MAX_PAYLOAD_BYTES = 4 * 1024 * 1024;
export const MAX_PAYLOAD_READINGS = 100_000;
/** Further problems of one payload are counted, not described. */
export const MAX_PROBLEMS = 100;

export const DEAD_LETTER_REASONS = [
  'malformed',
  'no-signal',
  'bad-value',
  'bad-time',
  'too-large',
  'bad-topic',
  'unknown-coupling',
  'forbidden',
  'unknown-alias',
] as const;
export type DeadLetterReason = (typeof DEAD_LETTER_REASONS)[number];

/** Why a payload, or one reading in it, cannot be used. */
export class Refusal extends Error {
  constructor(
    readonly reason: DeadLetterReason,
    message: string,
  ) {
    super(message);
  }
}

export interface Problem {
  /** The reading's place in the payload, from 1. */
  row: number;
  reason: DeadLetterReason;
  message: string;
}

export type SignalValue = [signal: number, value: number];

export interface Decoded {
  readings: Readings;
  accepted: number;
  /** Readings with a problem. The good values of one whose time is right are used all the same. */
  rejected: number;
  problems: Problem[];
  /** The first problem that is more than a value marked invalid. Those are stored as bad, and need no dead letter. */
  fault?: Problem;
  /** How many entries were dated by their arrival. */
  untimed?: number;
  /** A bit for each signal that was null somewhere. */
  nulls?: number;
  /** The values that were refused for their time, and the first such refusal. */
  misdated?: { problem: Problem; values: SignalValue[] };
}

/** A sender's value, short enough for a message. */
export function quoted(value: unknown): string {
  if (typeof value === 'object' && value !== null) return Array.isArray(value) ? 'a list' : 'an object';
  return typeof value === 'string' ? JSON.stringify(value.slice(0, 60)) : String(value);
}

export function checkSize(payload: Buffer): void {
  if (payload.length > MAX_PAYLOAD_BYTES) {
    throw new Refusal('too-large', `The payload has ${payload.length} bytes; the limit is ${MAX_PAYLOAD_BYTES}.`);
  }
}

const PADDING = [...Buffer.from('\0 \r\n')];

/** Text as gateways send it: perhaps after a byte-order mark, or padded with zeros to the size of a buffer. */
export function payloadText(payload: Buffer): string {
  checkSize(payload);
  const start = payload[0] === 0xef && payload[1] === 0xbb && payload[2] === 0xbf ? 3 : 0;
  let end = payload.length;
  while (end > start && PADDING.includes(payload[end - 1])) end--;
  return payload.toString('utf8', start, end);
}

export function parseJson(payload: Buffer): unknown {
  const text = payloadText(payload);
  try {
    return parseLoosely(text);
  } catch (error) {
    throw new Refusal('malformed', `The payload is not JSON: ${(error as Error).message}.`);
  }
}

/** JSON, also as small controllers write it. The error is that of the text as it was sent. */
export function parseLoosely(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    try {
      return JSON.parse(tightened(text));
    } catch {
      throw error;
    }
  }
}

/** Whether this would be a time, if only it had an offset. */
export function lacksOffset(time: unknown): time is string {
  return typeof time === 'string' && !Number.isNaN(parseIso(`${time.trim()}Z`));
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

/** A number, also where it is written as text. NaN for anything else. */
export function toNumber(value: unknown): number {
  const number = typeof value === 'string' && value.length < 64 && NUMBER.test(value.trim()) ? Number(value) : value;
  return typeof number === 'number' && Math.abs(number) <= MAX_MAGNITUDE ? number : NaN;
}

/** 1 or 0 for the ways of writing true and false. NaN for anything else. */
export function toSwitch(value: unknown): number {
  const word = typeof value === 'string' ? value.trim().toLowerCase() : value;
  if (word === true || word === 'true' || word === 'on' || word === 'yes') return 1;
  if (word === false || word === 'false' || word === 'off' || word === 'no') return 0;
  const number = toNumber(value);
  return number === 0 || number === 1 ? number : NaN;
}

/** The problems of a payload as one reason and one sentence, for its dead letter; undefined if it needs none. */
export function summary({ accepted, rejected, fault }: Decoded): Pick<Refusal, 'reason' | 'message'> | undefined {
  if (!fault || accepted + rejected === 1) return fault;
  const count = `${rejected} of ${accepted + rejected} readings were rejected${accepted > 0 ? ' and the others used' : ''}.`;
  return { reason: fault.reason, message: `${count} Reading ${fault.row}: ${fault.message}` };
}
