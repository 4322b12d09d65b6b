import { createReadStream, createWriteStream } from 'node:fs';
import { mkdtemp, rm, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, posix } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { InvalidInput } from '@cw/core/invalid-input';
import { inMebibytes, MAX_XLSX_EXPANSION_RATIO, TooLarge } from '../limits';
import { Archive } from './archive';
import { kindOf, notATable } from './file-kind';
import { listed } from './sheet';

/** A file with its packing taken off. The caller closes it. */
export interface TableFile {
  path: string;
  sizeBytes: number;
  /** Absent for text. */
  workbook?: Archive;
  close(): Promise<void>;
}

export interface FileLimits {
  maxBytes: number;
  /** Also chooses among the files of a zip. */
  sheet?: string;
}

async function* gunzipped(path: string): AsyncGenerator<Buffer> {
  const packed = createReadStream(path);
  const plain = packed.pipe(createGunzip());
  packed.on('error', (error) => plain.destroy(error));
  try {
    yield* plain;
  } catch (error) {
    throw new InvalidInput('file', `The gzip file is damaged (${(error as Error).message}). Pack it again.`);
  } finally {
    packed.destroy();
  }
}

function isWorkbook(archive: Archive): boolean {
  if (archive.has('xl/workbook.bin')) throw notATable('a binary XLSB workbook');
  if (archive.has('word/document.xml')) throw notATable('a Word document');
  if (archive.has('Index/Document.iwa')) throw notATable('a Numbers document');
  return ['_rels/.rels', 'xl/workbook.xml', 'content.xml'].some((part) => archive.has(part));
}

function packedTable(archive: Archive, wanted: string | undefined): string {
  const names = archive.names.filter((name) => !/\/$|^__MACOSX\/|(^|\/)\.[^/]*$/.test(name));
  const chosen = names.length === 1 ? names[0] : names.find((name) => [name, posix.basename(name)].includes(wanted!));
  if (chosen !== undefined) return chosen;
  if (names.length === 0) throw new InvalidInput('file', 'The zip file is empty. Pack it again.');
  throw new InvalidInput('sheet', `The zip file holds ${listed(names)}. Choose one with sheet=NAME.`);
}

async function unpacked(content: AsyncIterable<Buffer>, packedBytes: number, maxBytes: number): Promise<TableFile> {
  const limit = Math.min(maxBytes, packedBytes * MAX_XLSX_EXPANSION_RATIO);
  async function* bounded(): AsyncGenerator<Buffer> {
    let bytes = 0;
    for await (const chunk of content) {
      if ((bytes += chunk.length) > limit) {
        const most = `${MAX_XLSX_EXPANSION_RATIO} times its size, or ${inMebibytes(maxBytes)}`;
        throw new TooLarge(`The file unpacks to more than ${most}. Unpack it, and split it if need be.`);
      }
      yield chunk;
    }
  }
  const folder = await mkdtemp(join(tmpdir(), 'coupling-watch-'));
  const remove = (): Promise<void> => rm(folder, { recursive: true, force: true });
  try {
    const path = join(folder, 'table');
    await pipeline(bounded(), createWriteStream(path));
    const file = await openFile(path, { maxBytes }, true);
    return { ...file, close: () => file.close().then(remove) };
  } catch (error) {
    await remove();
    throw error;
  }
}

/** Opens text, a workbook, or a gzip or zip of either. */
export async function openFile(path: string, { maxBytes, sheet }: FileLimits, wasPacked = false): Promise<TableFile> {
  const { size: sizeBytes } = await stat(path);
  if (sizeBytes > maxBytes) {
    throw new TooLarge(`The file has ${inMebibytes(sizeBytes)}; the limit is ${inMebibytes(maxBytes)}. Split it.`);
  }
  const kind = await kindOf(path);
  if (kind === 'text') return { path, sizeBytes, close: async () => {} };
  const archive = kind === 'zip' ? await Archive.open(path) : undefined;
  let staysOpen = false;
  try {
    staysOpen = archive !== undefined && isWorkbook(archive);
    if (staysOpen) return { path, sizeBytes, workbook: archive, close: async () => archive?.close() };
    if (wasPacked) throw notATable('packed twice');
    return await unpacked(archive?.bytes(packedTable(archive, sheet)) ?? gunzipped(path), sizeBytes, maxBytes);
  } finally {
    if (!staysOpen) archive?.close();
  }
}
