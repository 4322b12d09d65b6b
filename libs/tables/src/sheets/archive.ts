import { crc32 } from 'node:zlib';
import { InvalidInput } from '@cw/core/invalid-input';
import { SaxesParser } from 'saxes';
import { type Entry, openPromise, type ZipFile } from 'yauzl';
import {
  inMebibytes,
  MAX_ROW_CHARS,
  MAX_XLSX_EXPANDED_BYTES,
  MAX_XLSX_EXPANSION_RATIO,
  MAX_XLSX_PARTS,
  MAX_XLSX_TEXT_BYTES,
  TooLarge,
} from '../limits';

/** Names come without their namespace prefix. */
export interface XmlHandlers {
  open(name: string, attributes: Record<string, string | undefined>): void;
  text?(text: string): void;
  close?(name: string): void;
}

const MAX_XML_DEPTH = 64;

export function damagedWorkbook(cause: string): InvalidInput {
  return new InvalidInput(
    'file',
    `The file is not a readable XLSX workbook, ODS or zip file (${cause}). Save it again as XLSX or CSV.`,
  );
}

function explained(error: unknown): Error {
  if (error instanceof InvalidInput || error instanceof TooLarge) return error;
  return damagedWorkbook(String((error as Error).message).slice(0, 120));
}

/** The XML parts of a workbook. Sizes are checked before unpacking, and a part that outgrows its stated size fails. */
export class Archive {
  private readonly parts = new Map<string, Entry>();

  private constructor(private readonly zip: ZipFile) {}

  static async open(path: string): Promise<Archive> {
    let archive: Archive | undefined;
    try {
      archive = new Archive(await openPromise(path, { autoClose: false, validateEntrySizes: true }));
      await archive.list();
      return archive;
    } catch (error) {
      archive?.close();
      throw explained(error);
    }
  }

  private async list(): Promise<void> {
    if (this.zip.entryCount > MAX_XLSX_PARTS) {
      throw new TooLarge(`The workbook has more than ${MAX_XLSX_PARTS} parts. Save the one sheet that is needed.`);
    }
    const limit = Math.min(MAX_XLSX_EXPANDED_BYTES, this.zip.fileSize * MAX_XLSX_EXPANSION_RATIO);
    let expanded = 0;
    for await (const entry of this.zip.eachEntry()) {
      this.parts.set(entry.fileName.toLowerCase(), entry);
      expanded += entry.uncompressedSize;
    }
    if (expanded <= limit) return;
    throw new TooLarge(
      `The workbook unpacks to ${inMebibytes(expanded)}. The limit is ${MAX_XLSX_EXPANSION_RATIO} times its size, ` +
        `and ${inMebibytes(MAX_XLSX_EXPANDED_BYTES)} at most. Save the sheet as CSV.`,
    );
  }

  close(): void {
    this.zip.close();
  }

  get names(): string[] {
    return [...this.parts.values()].map(({ fileName }) => fileName);
  }

  has(part: string): boolean {
    return this.parts.has(part.toLowerCase());
  }

  /** Parses a part whose content the caller keeps in memory. */
  async load(part: string, handlers: XmlHandlers): Promise<void> {
    if ((this.parts.get(part.toLowerCase())?.uncompressedSize ?? 0) > MAX_XLSX_TEXT_BYTES) {
      throw new TooLarge(`The workbook's text is over ${inMebibytes(MAX_XLSX_TEXT_BYTES)}. Save the sheet as CSV.`);
    }
    const pieces = this.stream(part, handlers);
    while (!(await pieces.next()).done);
  }

  /** A part's content, unpacked. */
  async *bytes(part: string): AsyncGenerator<Buffer> {
    const entry = this.parts.get(part.toLowerCase());
    if (!entry) throw damagedWorkbook(`it has no ${part.slice(0, 80)}`);
    if (entry.isEncrypted()) throw damagedWorkbook('it has a password');
    let checksum = 0;
    try {
      for await (const chunk of (await this.zip.openReadStreamPromise(entry)) as AsyncIterable<Buffer>) {
        checksum = crc32(chunk, checksum);
        yield chunk;
      }
    } catch (error) {
      throw explained(error);
    }
    if (checksum !== entry.crc32) throw damagedWorkbook('a checksum is wrong');
  }

  /** Parses a part piece by piece, and yields the share that has been read after each. */
  async *stream(part: string, handlers: XmlHandlers): AsyncGenerator<number> {
    const parser = boundedParser(handlers);
    const decoder = new TextDecoder();
    let bytes = 0;
    try {
      for await (const chunk of this.bytes(part)) {
        bytes += chunk.length;
        parser.write(decoder.decode(chunk, { stream: true }));
        yield bytes / this.parts.get(part.toLowerCase())!.uncompressedSize;
      }
      parser.end();
    } catch (error) {
      throw explained(error);
    }
  }
}

/** An XML parser that holds a bounded amount, whatever it is fed. It expands no entity that a document defines. */
function boundedParser(handlers: XmlHandlers): { write(xml: string): void; end(): void } {
  const parser = new SaxesParser({ position: false, xmlns: false });
  const local = (name: string): string => name.slice(name.indexOf(':') + 1);
  let depth = 0;
  let charsSinceTag = 0;
  parser.on('opentag', ({ name, attributes }) => {
    if (++depth > MAX_XML_DEPTH) throw damagedWorkbook(`it nests deeper than ${MAX_XML_DEPTH} levels`);
    charsSinceTag = 0;
    handlers.open(local(name), attributes);
  });
  parser.on('closetag', ({ name }) => {
    depth--;
    handlers.close?.(local(name));
  });
  parser.on('text', (text) => handlers.text?.(text));
  parser.on('cdata', (text) => handlers.text?.(text));
  return {
    write(xml) {
      charsSinceTag += xml.length;
      parser.write(xml);
      if (charsSinceTag <= 2 * MAX_ROW_CHARS) return;
      throw new TooLarge(`A cell of the workbook is longer than ${MAX_ROW_CHARS} characters. Shorten it.`);
    },
    end: () => void parser.close(),
  };
}
