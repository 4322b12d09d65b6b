import type { Principal } from '@cw/core/access/roles';
import type { Micros } from '@cw/core/time';
import type { Verdict } from '@cw/store/dead-letters/dead-letters';

/** One MQTT message. */
export interface Delivery {
  topic: string;
  payload: Buffer;
  receivedAt: Micros;
  /** A broker's stored copy of an older message. */
  retained: boolean;
  /** Known on the built-in broker. The plant's broker does its own access control. */
  sender?: Principal;
  /** It came over the Sparkplug host's own connection to the plant's broker. */
  toHost?: boolean;
  /** Set once it has become a dead letter, for a sender that can be told why. */
  refusal?: Verdict;
}
