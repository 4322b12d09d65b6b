import { Batcher } from '@cw/runtime/batcher';
import { Lifetime } from '@cw/runtime/lifetime';
import { keepTrying } from '@cw/runtime/retry';
import {
  deadLetter,
  DeadLetterStore,
  type DeadLetter,
  type Undeliverable,
  type Verdict,
} from '@cw/store/dead-letters/dead-letters';
import { Injectable } from '@nestjs/common';
import type { Delivery } from './delivery';

/** Notes the verdict on the delivery too. Without a site of its own, a letter belongs to its sender's, if that has only one. */
export function letterOf(
  delivery: Delivery,
  verdict: Verdict,
  about: Pick<Undeliverable, 'site' | 'couplingId' | 'metricDefinitions'> = {},
): DeadLetter {
  const { topic, payload, receivedAt, retained, sender } = delivery;
  const { reason, message: detail, sourceId } = (delivery.refusal = verdict);
  const senderSites = sender?.sites ?? undefined;
  const site = about.site ?? (senderSites?.length === 1 ? senderSites[0] : undefined);
  return deadLetter({ topic, payload, receivedAt, retained, ...about, site, senderSites, sourceId, reason, detail });
}

/** Stores dead letters, many to a commit. */
@Injectable()
export class DeadLetterWriter extends Batcher<DeadLetter[]> {
  constructor(store: DeadLetterStore, lifetime: Lifetime) {
    super((batches) => keepTrying('store dead letters', lifetime, () => store.add(batches.flat())));
  }
}
