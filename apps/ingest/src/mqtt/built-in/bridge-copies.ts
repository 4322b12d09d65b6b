import type { Principal } from '@cw/core/access/roles';
import { now } from '@cw/runtime/clock';
import { MAX_BRIDGED_TOPICS, type BridgedMessages } from '@cw/store/sources/bridged-messages';
import { createHash } from 'node:crypto';
import type { Publish } from './packet-reader';

/** A bridge sends its copies straight after connecting, behind whatever it had queued. */
const COPIES_WITHIN_MS = 10_000;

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
    const until = Date.now() + COPIES_WITHIN_MS;
    const copied = new Set<string>();
    const idOf = (topic: string): string => digestOf(`${sender.id}/${topic}`);
    return {
      isCopy: ({ topic, payload, dup }) => {
        const [id, digest] = [idOf(topic), digestOf(payload)];
        const before = this.digests.get(id);
        remember(this.digests, id, digest);
        if (copied.has(id) || Date.now() > until) return false;
        // A topic has one copy. It may be the first message that is seen of it, and it follows any that is sent again.
        if (before === undefined || (before === digest && !dup)) copied.add(id);
        return before === digest;
      },
      stored: ({ topic, payload }) => remember(this.unsaved, idOf(topic), digestOf(payload)),
    };
  }
}

function remember(digests: Map<string, string>, id: string, digest: string): void {
  if (digests.set(id, digest).size > MAX_BRIDGED_TOPICS) digests.delete(digests.keys().next().value!);
}

function digestOf(content: string | Buffer): string {
  return createHash('sha256').update(content).digest().toString('base64url', 0, 16);
}
