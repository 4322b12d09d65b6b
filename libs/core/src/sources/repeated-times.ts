import { quoted } from '../payload/decoded';
import { BAD } from '../readings/readings';
import { seconds, toIso, type Micros } from '../time';
import type { Target } from './feed';
import type { Fault, Outcome, Value } from './interpret';

/** A sender that counts in whole seconds repeats its time too, but not for this long, nor in so many messages. */
const FROZEN_AFTER = seconds(2);
const FROZEN_MESSAGES = 3;

const STANDS_STILL = 'stands still at';

interface Last {
  time: Micros;
  value: number;
  firstArrivedAt: Micros;
  lastArrivedAt: Micros;
  /** How many messages have had a new value at this time. */
  messages: number;
}

/** Of several values at one time only one is kept. This notices a tag whose time stands still while it changes. */
export class RepeatedTimes {
  private readonly last = new WeakMap<Target, Last>();

  /**
   * A change of quality under an old time is dated by its arrival, since a good value would otherwise hide it. A change
   * of value is a fault. `exact` says that the format's times are to the millisecond, so that one repeat is enough.
   */
  check(outcome: Outcome, at: Micros, exact: boolean): Outcome {
    const frozen = new Map<string, Fault>();
    const values = outcome.values.map((one) => {
      const { target, time, value } = one;
      if (Number.isNaN(value)) return one;
      const last = this.last.get(target);
      if (last?.time !== time) {
        this.last.set(target, { time, value, firstArrivedAt: at, lastArrivedAt: at, messages: 1 });
        return one;
      }
      const before = last.value;
      last.value = value;
      if (at === last.firstArrivedAt || value === before) return one;
      if (value === BAD || before === BAD) return { ...one, time: Math.max(time + 1, at) };
      if (at !== last.lastArrivedAt) last.messages++;
      last.lastArrivedAt = at;
      if (exact || (last.messages >= FROZEN_MESSAGES && at - last.firstArrivedAt > FROZEN_AFTER))
        frozen.set(one.couplingId, faultOf(one));
      return one;
    });
    return { ...outcome, values, faults: [...outcome.faults, ...frozen.values()] };
  }
}

/** Whether a dead letter is of this fault, which its message alone does not show. */
export function isOfFrozenTime({ reason, detail }: { reason: string; detail: string }): boolean {
  return reason === 'bad-time' && detail.includes(STANDS_STILL);
}

function faultOf({ tag, time, sourceId, couplingId }: Value): Fault {
  const cause = `The time of ${quoted(tag)} ${STANDS_STILL} ${toIso(time)} while its value changes, so only one value is kept.`;
  const cure = "Check the gateway's clock, or set the source's time to arrival and replay this message.";
  return { reason: 'bad-time', message: `${cause} ${cure}`, sourceId, couplingId };
}
