import { createReadStream } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { InvalidInput } from '@cw/core/invalid-input';
import { wideEncoding } from './text';

const START_BYTES = 1024;

/** By the first bytes, read as Latin-1. */
const FOREIGN: [start: string, what: string][] = [
  ['\xd0\xcf\x11\xe0', 'an old XLS workbook, or one with a password'],
  ['%PDF', 'a PDF document'],
  ['\x89PNG', 'a picture'],
  ['\xff\xd8\xff', 'a picture'],
  ['TDSm', 'a binary TDMS recording'],
  ['MDF     ', 'a binary MDF recording'],
  ['MATLAB 5.0 MAT', 'a binary MATLAB file'],
  ['MATLAB 7.3 MAT', 'a binary MATLAB file'],
  ['\x89HDF', 'a binary HDF5 file'],
  ['PAR1\x15', 'a binary Parquet file'],
  ['SQLite format 3\0', 'a binary SQLite database'],
  ['7z\xbc\xaf', 'packed with 7-Zip'],
  ['Rar!\x1a', 'packed with RAR'],
  ['BZh91AY', 'packed with bzip2'],
  ['\xfd7zXZ', 'packed with xz'],
  ['\x28\xb5\x2f\xfd', 'packed with Zstandard'],
];

export function notATable(what: string): InvalidInput {
  return new InvalidInput('file', `The file is ${what}. Save it as plain CSV or XLSX.`);
}

/** A logger that loses power leaves a run of zero bytes in its text, so zeros alone prove nothing. */
function isBinary(start: Buffer): boolean {
  const controls = start.filter((byte) => byte > 0 && byte < 32 && (byte < 9 || byte > 13)).length;
  return controls > 2 && controls > start.length / 50 && !wideEncoding(start);
}

/** Tells by the first bytes what a file is, and refuses by name one that holds no table. */
export async function kindOf(path: string): Promise<'text' | 'zip' | 'gzip'> {
  const bytes = await buffer(createReadStream(path, { end: START_BYTES - 1 }));
  const start = bytes.toString('latin1');
  if (start.startsWith('PK\x03') || start.startsWith('PK\x05')) return 'zip';
  if (start.startsWith('\x1f\x8b')) return 'gzip';
  const foreign = FOREIGN.find(([mark]) => start.startsWith(mark));
  if (foreign) throw notATable(foreign[1]);
  if (start.startsWith('ustar', 257)) throw notATable('a tar archive');
  if (isBinary(bytes)) throw notATable('binary, and no table');
  return 'text';
}
