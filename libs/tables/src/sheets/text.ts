import { isUtf8 } from 'node:buffer';
import { createReadStream } from 'node:fs';
import { InvalidInput } from '@cw/core/invalid-input';
import { decode, getDecoder } from 'iconv-lite';
import { quoted } from './sheet';

export interface TextOptions {
  encoding?: string;
  /** Set where free text is kept, so that another code page is asked about and not read as Windows-1252. */
  keepsText?: boolean;
}

interface Decoder {
  write(bytes: Buffer): string;
  end(): string | undefined;
}

const MARKS: [hex: string, encoding: string][] = [
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
];

/** The encoding that a file's first bytes prove, by a byte-order mark or by the zero bytes of UTF-16. */
export function wideEncoding(start: Buffer): string | undefined {
  const hex = start.toString('hex', 0, 4);
  const marked = MARKS.find(([mark]) => hex.startsWith(mark));
  if (marked) return marked[1];
  const sample = start.subarray(0, 1024);
  const zeros = [0, 0];
  sample.forEach((byte, index) => (zeros[index % 2] += byte === 0 ? 1 : 0));
  if (Math.abs(zeros[0] - zeros[1]) <= sample.length / 4) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

const LATIN = /^[\u00a0-\u017f\u2000-\u20ff\ufeff]+$/;
const WESTERN = /^[ÄÖÜäöüßÉéèêàçñÅÆØåæøáíóú°µ²³€„“”‘’«»–—…·\u00a0]+$/;

/** Decodes a line that is not UTF-8 as a whole. Both kinds meet in one file when text is pasted or files are joined. */
function decodeLegacyLine(latin1: string, keepsText: boolean): string {
  return latin1.replace(/[\x80-\xff]+/g, (run) => {
    const bytes = Buffer.from(run, 'latin1');
    if (isUtf8(bytes) && LATIN.test(bytes.toString())) return bytes.toString();
    const text = decode(bytes, 'windows-1252');
    if (!keepsText || !(text.includes('\ufffd') || (run.length >= 4 && !WESTERN.test(text)))) return text;
    throw new InvalidInput(
      'encoding',
      `The file is not UTF-8, and as Windows-1252 it holds ${quoted(text)}. ` +
        'Name its character set, such as encoding=windows-1251 or encoding=gbk, or save it as UTF-8.',
    );
  });
}

/** UTF-8 wherever it is valid, otherwise Windows-1252. */
function narrowDecoder(keepsText: boolean): Decoder {
  let rest: Buffer = Buffer.alloc(0);
  const decodeAll = (bytes: Buffer): string => {
    if (isUtf8(bytes)) return bytes.toString();
    return bytes.toString('latin1').replace(/[^\r\n]+/g, (line) => {
      if (!/[\x80-\xff]/.test(line)) return line;
      const lineBytes = Buffer.from(line, 'latin1');
      return isUtf8(lineBytes) ? lineBytes.toString() : decodeLegacyLine(line, keepsText);
    });
  };
  return {
    write(chunk) {
      const bytes = Buffer.concat([rest, chunk]);
      // Cutting after an ASCII byte never splits a character.
      const end = bytes.findLastIndex((byte) => byte < 0x80) + 1 || bytes.length;
      rest = bytes.subarray(end);
      return decodeAll(bytes.subarray(0, end));
    },
    end: () => decodeAll(rest),
  };
}

function decoderFor(start: Buffer, { encoding, keepsText = false }: TextOptions): Decoder {
  const known = wideEncoding(start) ?? (start.toString('hex', 0, 3) === 'efbbbf' ? undefined : encoding);
  return known ? getDecoder(known as Parameters<typeof getDecoder>[0]) : narrowDecoder(keepsText);
}

/** A file's text in pieces, without a byte-order mark. A mark outranks the `encoding` option. */
export async function* readText(path: string, options: TextOptions): AsyncGenerator<{ text: string; bytes: number }> {
  let decoder: Decoder | undefined;
  let bytes = 0;
  for await (const chunk of createReadStream(path) as AsyncIterable<Buffer>) {
    decoder ??= decoderFor(chunk, options);
    const text = decoder.write(chunk);
    const first = bytes === 0;
    bytes += chunk.length;
    yield { text: first ? text.replace(/^\ufeff/, '') : text, bytes };
  }
  yield { text: decoder?.end() ?? '', bytes };
}
