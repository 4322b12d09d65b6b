import { ByteReader } from '@cw/core/readings/bytes';
import { gunzipSync } from 'node:zlib';

/** Our own batches stay below 1 MB, and so do those that Kafka takes by default. */
const MAX_BATCH_BYTES = 64 * 1024 * 1024;
/** Java's Snappy streams begin with this and two versions. Blocks follow, each after its length. */
const XERIAL_MARK = Buffer.from('82534e4150505900', 'hex');
const XERIAL_HEADER_BYTES = 16;

function withinLimit(bytes: number): number {
  if (bytes > MAX_BATCH_BYTES) throw new RangeError(`it unpacks to more than ${MAX_BATCH_BYTES} bytes`);
  return bytes;
}

function snappyBlocks(packed: Buffer): Buffer[] {
  if (!packed.subarray(0, XERIAL_MARK.length).equals(XERIAL_MARK)) return [packed];
  const blocks: Buffer[] = [];
  for (let at = XERIAL_HEADER_BYTES; at < packed.length; at += 4 + packed.readUInt32BE(at))
    blocks.push(packed.subarray(at + 4, at + 4 + packed.readUInt32BE(at)));
  return blocks;
}

/** Kafka's codecs. A broker may be set to use any of them, whatever the producer sent. Each is loaded at its first use. */
export const DECOMPRESS = {
  gzip: async (packed) => gunzipSync(packed, { maxOutputLength: MAX_BATCH_BYTES }),

  async snappy(packed) {
    const { uncompressSync } = await import('snappy');
    const blocks = snappyBlocks(packed);
    // A block begins with its unpacked length.
    withinLimit(blocks.reduce((bytes, block) => bytes + new ByteReader(block).unsigned(), 0));
    return Buffer.concat(blocks.map((block) => uncompressSync(block) as Buffer));
  },

  async lz4(packed) {
    // LZ4 shrinks nothing by more than 255 times, which bounds what this takes before it is refused.
    const unpacked = await (await import('lz4-napi')).decompressFrame(packed);
    withinLimit(unpacked.length);
    return unpacked;
  },

  async zstd(packed) {
    const { Decompress } = await import('fzstd');
    const blocks: Uint8Array[] = [];
    let bytes = 0;
    new Decompress((block) => {
      bytes = withinLimit(bytes + block.length);
      blocks.push(block);
    }).push(packed, true);
    return Buffer.concat(blocks);
  },
} satisfies Record<string, (packed: Buffer) => Promise<Buffer>>;
