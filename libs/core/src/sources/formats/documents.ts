import { unzipSync } from 'node:zlib';
import {
  checkSize,
  isRecord,
  MAX_PAYLOAD_BYTES,
  parseJson,
  parseLoosely,
  payloadText,
  quoted,
  Refusal,
} from '../../payload/decoded';
import type { Samples } from './samples';

/** Unpacks gzip or zlib, up to the size of a payload. */
export function inflate(bytes: Uint8Array): Buffer {
  try {
    return unzipSync(bytes, { maxOutputLength: MAX_PAYLOAD_BYTES });
  } catch (error) {
    if ((error as { code?: string }).code === 'ERR_BUFFER_TOO_LARGE')
      throw new Refusal('too-large', `Unpacked, the payload has more than ${MAX_PAYLOAD_BYTES} bytes; split it.`);
    throw new Refusal('malformed', `The compressed payload is damaged: ${(error as Error).message}.`);
  }
}

export function unpacked(payload: Buffer): Buffer {
  checkSize(payload);
  return payload[0] === 0x1f && payload[1] === 0x8b ? inflate(payload) : payload;
}

/** The objects of a JSON payload: one, a list of them, or one on each line. */
export function documents(payload: Buffer, samples: Samples): Record<string, unknown>[] {
  const bytes = unpacked(payload);
  try {
    return objects(parseJson(bytes), 'The payload', samples);
  } catch (error) {
    try {
      const lines = payloadText(bytes).trim().split('\n');
      return lines.flatMap((line) =>
        line.trim() === '' && lines.length > 1 ? [] : objects(parseLoosely(line), 'A line', samples),
      );
    } catch {
      throw error;
    }
  }
}

/** An object, or the objects of a list. Anything else is noted as a fault of `what`. */
export function objects(value: unknown, what: string, samples: Samples): Record<string, unknown>[] {
  return (Array.isArray(value) ? (value as unknown[]) : [value]).filter((entry) => {
    if (isRecord(entry)) return true;
    const found = entry === undefined ? 'is missing' : `holds ${quoted(entry)} in place of an object`;
    samples.skip(`${what} ${found}; check the source's format.`);
    return false;
  }) as Record<string, unknown>[];
}
