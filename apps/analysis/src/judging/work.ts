import { noReadings, type Readings } from '@cw/core/readings/readings';
import type { Micros } from '@cw/core/time';
import type { RulesInUse } from '@cw/core/upgrade/rules-in-use';
import type { Message } from '@cw/runtime/handover/handover';
import type { DeadLetter } from '@cw/store/dead-letters/dead-letters';
import type { Replay } from '@cw/store/replay/replay';
import type { CouplingRuntime } from './coupling-runtime';
import type { SetAside } from './set-aside';

export interface Replayed extends Replay {
  of: CouplingRuntime | SetAside;
  /** Set if today's rules took over in it. */
  upgrade?: RulesInUse;
  tookMs: number;
}

/** One caller's share of a commit. */
export interface Item {
  messages?: Message[];
  /** The Kafka offset that commits with the messages. */
  position?: { partition: number; nextOffset: string };
  deadLetters?: DeadLetter[];
  /** Couplings to look at, because a pause that their rules wait for has passed. */
  paused?: string[];
  replayed?: Replayed;
  replayFailed?: { of: CouplingRuntime | SetAside; error: unknown };
}

export interface Delivery extends Pick<Message, 'at' | 'link' | 'notice'> {
  readings: Readings;
}

/** All that one commit holds for one coupling. */
export interface Work {
  couplingId: string;
  deliveries: Delivery[];
  /** Set if the coupling's inbox, timeline and clock are to be looked at. */
  nudgedAt?: Micros;
  replayed?: Replayed;
  replayFailed?: Item['replayFailed'];
}

export function noWork(couplingId: string): Work {
  return { couplingId, deliveries: [], nudgedAt: undefined, replayed: undefined, replayFailed: undefined };
}

export function workByCoupling(items: Item[]): Work[] {
  const all = new Map<string, Work>();
  const workOf = (couplingId: string): Work => {
    let work = all.get(couplingId);
    if (!work) all.set(couplingId, (work = noWork(couplingId)));
    return work;
  };
  for (const { messages = [], paused = [], replayed, replayFailed } of items) {
    for (const { couplingId, at, readings, link, notice } of messages) {
      const work = workOf(couplingId);
      if (readings || link || notice) work.deliveries.push({ at, readings: readings ?? noReadings(), link, notice });
      else work.nudgedAt = Math.max(work.nudgedAt ?? 0, at);
    }
    for (const couplingId of paused) workOf(couplingId);
    const of = (replayed ?? replayFailed)?.of;
    if (!of) continue;
    const work = workOf(of.facts.id);
    work.replayed ??= replayed;
    work.replayFailed ??= replayFailed;
    work.nudgedAt ??= 0;
  }
  return [...all.values()];
}
