import type { Equipment } from '../equipment/equipment';
import type { CommonLimits, LimitDefinition, Ratings } from '../equipment/limits';
import type { Finding, Severity } from '../findings/findings';
import type { JobKind } from '../findings/job-kinds';
import type { Signal } from '../readings/signals';
import type { Stretch } from './calm';
import type { Wake } from './confirmations';
import type { Fold } from './fold';
import type { Row } from './screening';
import type { Intervention } from './timeline';

export type Worded = Pick<Finding, 'kind' | 'subject' | 'severity' | 'value' | 'limit' | 'detail'>;

export interface AlertDefinition {
  label: string;
  /** Of the alert's value and limit. */
  unit: string | null;
  /** What was measured against which limit. `value` and `limit` come as text with their unit. */
  message(figures: { value: string; limit: string }, alert: Worded): string;
  /** What to do about it. */
  action: string | ((alert: Worded) => string);
  /** The job that it calls for, by severity. */
  jobs?: Partial<Record<Severity, JobKind>>;
  /** Where not every such alert calls for the job of its severity. */
  needsJob?(alert: Pick<Finding, 'clearedAt' | 'detail'>): boolean | Severity;
  /** How bad a stored alert is, where that is not its value. */
  rank?(alert: Worded): number;
}

/** What the API and the console say of a rule. */
export interface RuleInfo<Limit extends string = string> {
  id: string;
  /** Raise it whenever the rule would judge the same readings otherwise, or its memory changes. */
  version: number;
  summary: string;
  signals: readonly Signal[];
  /** The makers' figures that it reads. */
  ratings?: readonly (keyof Ratings)[];
  /** The other fields of the equipment that it reads. */
  settings?: readonly (keyof Equipment)[];
  limits?: Record<Limit, LimitDefinition>;
  /** By kind; `kind/subject` words one subject apart. A subject counts up to its first colon. */
  alerts: Record<string, AlertDefinition>;
  /** What a coupling's sensors may be unable to show, as lines for its `unchecked`. */
  gaps?: Record<string, string>;
}

/**
 * A rule sees the readings of one coupling, one at a time and in the order of their times. It is pure: all that it
 * remembers is in its memory and its open alerts. After an upgrade, those alerts may be another version's.
 */
export interface Rule<Limit extends string = string, Memory = unknown> extends RuleInfo<Limit> {
  /** While this is false the rule is not called, and the engine has cleared its alerts and its memory. */
  applies?(equipment: Equipment): boolean;
  /** It is called for a good value of one of its signals, unless it asks for any good value, or for bad and doubted ones too. */
  calledFor?: 'any-value' | 'any-value-or-mark';
  /** Its alerts and memory are about one unit, so the engine clears them when another is fitted. */
  belongsToUnit?: boolean;
  /** What it remembers at the start: plain JSON, with finite numbers. */
  memory?(): Memory;
  /** The memory of an earlier version as this one needs it. Without it, the fields that both have are kept. */
  carryForward?(stored: Record<string, unknown>, version: number): Memory;

  step?(fold: RuleFold<Limit>, memory: Memory): void;
  /**
   * One rule may see each reading before all others. It returns a bit for each signal whose value they must not see,
   * or, if it `mayWait`, WAIT for more `later` readings, having changed nothing.
   */
  screen?(fold: RuleFold<Limit>, memory: Memory, row: Row, later: readonly Row[], mayWait: boolean): number;
  /** Asks for a pause to be recorded, and passed to `workDone`, if nothing is read until then. */
  wake?(memory: Memory): Wake | undefined;
  /** Which of its `gaps` the readings leave, if any. */
  gap?(memory: Memory, equipment: Equipment): string | undefined;
  /** The configuration has changed, and the rule still applies. */
  configured?(fold: RuleFold<Limit>, memory: Memory): void;
  workDone?(fold: RuleFold<Limit>, memory: Memory, work: Intervention): void;

  /**
   * Declares the rule fit for the short cut: true if no reading of the stretch could raise an alert. It is asked only
   * while it has none open. Its `step` is then left out, and `passOver` must leave the memory as that would have.
   */
  isCalm?(stretch: Stretch, fold: RuleFold<Limit>, memory: Memory): boolean;
  passOver?(stretch: Stretch, fold: RuleFold<Limit>, memory: Memory): void;
}

export type RuleFold<Limit extends string> = Fold<CommonLimits & Record<Limit, number>>;

export function defineRule<Limit extends string = never, Memory = null>(
  rule: Rule<Limit, Memory>,
): Rule<Limit, Memory> {
  return rule;
}
