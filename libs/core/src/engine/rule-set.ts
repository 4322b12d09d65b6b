import type { Equipment } from '../equipment/equipment';
import type { Finding } from '../findings/findings';
import { SIGNAL } from '../readings/signals';
import type { AlertDefinition, Rule, RuleInfo } from './rule';
import type { State } from './state';

/** In the bits that call a rule, those of bad values lie this far above those of good ones. */
export const BAD_BITS = 15;
const ANY_GOOD = (1 << BAD_BITS) - 1;

/** A rule with what the fold needs for each reading, in the same fields for all rules: V8 reads those faster. */
export interface Slot {
  rule: Rule;
  /** Its place among a state's memories. */
  index: number;
  calledBy: number;
  step: Rule['step'];
  screen: Rule['screen'];
  wake: Rule['wake'];
  newMemory: Rule['memory'];
}

type About = Pick<Finding, 'kind' | 'subject'>;

/** Finds the rule and the definition of an alert. */
export class AlertIndex<R extends RuleInfo> {
  private readonly byKey = new Map<string, { rule: R; definition: AlertDefinition }>();

  constructor(rules: readonly R[]) {
    const [ids, limits] = [rules.map(({ id }) => id), rules.flatMap((rule) => Object.keys(rule.limits ?? {}))];
    for (const names of [ids, limits, rules.flatMap(({ alerts }) => Object.keys(alerts))]) {
      const twice = names.find((name, index) => names.indexOf(name) !== index);
      if (twice !== undefined) throw new Error(`Two rules declare "${twice}".`);
    }
    for (const rule of rules)
      for (const [key, definition] of Object.entries(rule.alerts)) this.byKey.set(key, { rule, definition });
  }

  /** Undefined for an alert of a rule that this release no longer has. */
  find({ kind, subject }: About): { rule: R; definition: AlertDefinition } | undefined {
    return this.byKey.get(`${kind}/${subject.split(':')[0]}`) ?? this.byKey.get(kind);
  }
}

export class RuleSet extends AlertIndex<Rule> {
  readonly all: readonly Rule[];
  readonly slots: readonly Slot[];
  readonly waking: readonly Slot[];
  private readonly lists = new Map<string, readonly Slot[]>();

  /** Each rule has limits and a memory of its own type, which the engine only passes on. */
  constructor(rules: readonly RuleInfo[]) {
    super(rules as readonly Rule[]);
    this.all = rules as readonly Rule[];
    this.slots = this.all.map((rule, index) => ({
      rule,
      index,
      calledBy: calledBy(rule),
      step: rule.step,
      screen: rule.screen,
      wake: rule.wake,
      newMemory: rule.memory,
    }));
    this.waking = this.slots.filter(({ wake }) => wake);
  }

  /** Couplings with the same rules share one list, which then stays in the processor's cache. */
  applyingTo(equipment: Equipment): readonly Slot[] {
    const slots = this.slots.filter(({ rule }) => rule.applies?.(equipment) ?? true);
    const key = slots.map(({ index }) => index).join();
    if (!this.lists.has(key)) this.lists.set(key, slots);
    return this.lists.get(key)!;
  }

  /** What the readings so far leave the rules unable to see. */
  gaps({ memories }: State, equipment: Equipment): string[] {
    const gaps: string[] = [];
    memories.forEach((memory, index) => {
      const gap = memory !== null && this.all[index].gap?.(memory, equipment);
      if (gap) gaps.push(gap);
    });
    return gaps;
  }
}

function calledBy({ step, calledFor, signals }: Rule): number {
  if (!step) return 0;
  if (calledFor) return calledFor === 'any-value' ? ANY_GOOD : ANY_GOOD | (ANY_GOOD << BAD_BITS);
  return signals.reduce((bits, signal) => bits | (1 << SIGNAL[signal]), 0);
}
