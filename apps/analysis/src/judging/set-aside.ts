import { unpack } from '@cw/core/readings/codec';
import type { Micros } from '@cw/core/time';
import type { InboxRow } from '@cw/store/inbox/inbox';
import type { SetAsideFacts } from '@cw/store/judging/judging';
import type { Changes } from '../recording/changes';
import { takeIn } from './take-in';
import type { Delivery, Work } from './work';

/** A coupling that an error keeps from being judged. Its readings are stored, and a replay tries to catch up. */
export class SetAside {
  /** The earliest reading that was stored since the replay began, which that may have missed. */
  missedFrom: Micros = Infinity;
  lastDelivery?: Delivery;

  constructor(
    readonly facts: SetAsideFacts,
    readonly since: Micros,
    public error: unknown,
  ) {}

  startCatchingUp(): void {
    this.missedFrom = Infinity;
  }

  store(work: Work, inbox: InboxRow[], changes: Changes): void {
    const { id, key, after, upgradedAt } = this.facts;
    const { arrived, deliveries, byHand } = takeIn(
      { id, upgradedAt, start: after },
      work,
      inbox.filter(isReadable),
      changes,
    );
    for (const at of byHand) changes.interventions.push({ couplingId: id, kind: 'hand-reading', at });
    this.lastDelivery = deliveries.at(-1) ?? this.lastDelivery;
    if (arrived.times.length === 0) return;
    changes.parts.push({ couplingId: id, key, readings: arrived });
    this.missedFrom = Math.min(this.missedFrom, arrived.times.find((time) => time > after) ?? Infinity);
  }
}

/** A damaged entry stays where it is, and may be why the coupling is set aside. */
function isReadable({ readings }: InboxRow): boolean {
  try {
    if (readings) unpack(readings);
    return true;
  } catch {
    return false;
  }
}
