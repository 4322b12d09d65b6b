import type { Principal } from '@cw/core/access/roles';
import { now } from '@cw/runtime/clock';
import { MAX_BRIDGED_TOPICS, type BridgedMessages } from '@cw/store/sources/bridged-messages';
import { createHash } from 'node:crypto';
import type { Publish } from './packet-reader';

/**
 * Mosquitto sends several copies of a message: one for each attempt to connect. They come in one burst with whatever it
 * had queued, which a pause ends.
 */
const [LONGEST_BURST_MS, PAUSE_MS] = [10_000, 500];

/** One connection of a bridge. Both calls are for its retained messages only. */
export interface BridgeVisit {
  isCopy(message: Publish): boolean;
  stored(message: Publish): void;
}

/**
 * On each connection a bridge sends its retained messages again, and nothing marks them as old. This knows a copy by
 * the payload that its topic last had.
 */
export class BridgeCopies {
  private digests = new Map<string, string>();
  private readonly unsaved = new Map<string, string>();

  constructor(private readonly store: Pick<BridgedMessages, 'read' | 'write'>) {}

  async load(): Promise<void> {
    this.digests = await this.store.read();
  }

  async save(): Promise<void> {
    const changes = [...this.unsaved];
    if (changes.length > 0) await this.store.write(changes, now());
    for (const [id, digest] of changes) if (this.unsaved.get(id) === digest) this.unsaved.delete(id);
  }

  visit(sender: Principal): BridgeVisit {
    const since = Date.now();
    const seen = new Set<string>();
    let [unstored, lastAt, inBurst] = [0, Infinity, true];
    const idOf = (topic: string): string => digestOf(`${sender.id}/${topic}`);
    return {
      isCopy: ({ topic, payload }) => {
        const [id, digest, at] = [idOf(topic), digestOf(payload), Date.now()];
        inBurst &&= at - since < LONGEST_BURST_MS && (unstored > 0 || at - lastAt < PAUSE_MS);
        const isFirst = !seen.has(id) && seen.size < MAX_BRIDGED_TOPICS;
        if (isFirst) seen.add(id);
        const repeats = this.digests.get(id) === digest;
        remember(this.digests, id, digest);
        unstored++;
        return repeats && (isFirst || inBurst);
      },
      stored: ({ topic, payload }) => {
        [unstored, lastAt] = [unstored - 1, Date.now()];
        remember(this.unsaved, idOf(topic), digestOf(payload));
      },
    };
  }
}

function remember(digests: Map<string, string>, id: string, digest: string): void {
  if (digests.set(id, digest).size > MAX_BRIDGED_TOPICS) digests.delete(digests.keys().next().value!);
}

function digestOf(content: string | Buffer): string {
  return createHash('sha256').update(content).digest().toString('base64url', 0, 16);
}
