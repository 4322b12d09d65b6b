import { above, below } from '../compare';
import type { Equipment } from '../configuration/limits';
import { evaluate, standing } from '../engine/evaluate';
import { defineRule } from '../engine/rule';
import { RuleSet } from '../engine/rule-set';
import type { Finding } from '../findings/findings';
import { initialState } from '../engine/state';
import type { Timeline, Version } from '../engine/timeline';
import type { Readings } from '../readings/readings';
import { freshLoad, LOAD_SIGNALS } from '../rules/load';
import { overload } from '../rules/overload';
import { signalChecks } from '../rules/signal-checks';
import type { Micros } from '../time';

export const MAX_LISTED_OVERLOADS = 100;

const loadSeen = defineRule({
  id: 'load-seen',
  version: 1,
  summary: 'Notes whether any load was read.',
  signals: LOAD_SIGNALS,
  alerts: {},
  memory: () => ({ seen: false }),
  step(fold, memory) {
    memory.seen ||= !Number.isNaN(freshLoad(fold));
  },
  isCalm: (_, __, { seen }) => seen,
});
const TRIAL_RULES = new RuleSet([loadSeen, signalChecks, overload]);

export interface Setpoint {
  value: number;
  unit: 'Nm' | 'N';
}

export interface Trial {
  wouldTrip: number;
  /** Overloads that would have raised a warning and no more. */
  wouldWarn: number;
  /** The latest of those that would trip, newest first. */
  overloads: { at: Micros; peak: number }[];
  /** Whether any load was read at all. */
  hasLoad: boolean;
}

/** Runs the `overload` rule itself over blocks of readings, oldest first, as if the setpoint had always been another. */
export class SetpointTrial {
  private readonly timeline: Timeline;
  private readonly trial: Trial = { wouldTrip: 0, wouldWarn: 0, overloads: [], hasLoad: false };
  private state = initialState();

  constructor(versions: readonly Version[], { value, unit }: Setpoint) {
    const setpoint = { setpointNm: undefined, setpointN: undefined, [`setpoint${unit}`]: value };
    this.timeline = {
      rules: TRIAL_RULES,
      versions: versions.map((version) => ({ ...version, equipment: { ...version.equipment, ...setpoint } })),
      interventions: [],
      voided: [],
    };
  }

  add(readings: Readings): void {
    const { state, findings } = evaluate(this.timeline, this.state, readings);
    this.state = state;
    this.count(findings);
  }

  finish(): Trial {
    this.count(standing(this.timeline, this.state));
    return {
      ...this.trial,
      hasLoad: (this.state.memories[0] as { seen: boolean } | undefined)?.seen ?? false,
      overloads: this.trial.overloads.toReversed(),
    };
  }

  private count(alerts: Finding[]): void {
    const { trial } = this;
    for (const { kind, criticalAt, value } of alerts) {
      if (kind !== 'overload') continue;
      if (criticalAt === null) trial.wouldWarn++;
      else {
        trial.wouldTrip++;
        trial.overloads.push({ at: criticalAt, peak: value! });
      }
    }
    trial.overloads = trial.overloads.slice(-MAX_LISTED_OVERLOADS);
  }
}

export interface Verdict {
  allowed: boolean;
  /** Null where the coupling has no such limit. */
  withinRange: boolean | null;
  withinMaxTorque: boolean | null;
  objections: string[];
}

/** Whether the coupling can be set to this, and would still be protected by it. */
export function judgeSetpoint({ limits, setpointNm, setpointN }: Equipment, { value, unit }: Setpoint): Verdict {
  const [min, max] = [limits[`setpointMin${unit}`], limits[`setpointMax${unit}`]];
  const maxTorqueNm = unit === 'Nm' ? limits.maxTorqueNm : undefined;
  const tooLow = min !== undefined && below(value, min);
  const tooHigh = max !== undefined && above(value, max);
  const unprotected = maxTorqueNm !== undefined && above(value, maxTorqueNm);
  const objections = [
    (setpointNm ?? setpointN) === undefined && 'This coupling has no setpoint: it cannot disengage.',
    tooLow && `${value} ${unit} is under the adjustable range, which starts at ${min} ${unit}.`,
    tooHigh && `${value} ${unit} is over the adjustable range, which ends at ${max} ${unit}.`,
    unprotected && `${value} Nm is above TKmax (${maxTorqueNm} Nm): the coupling is overloaded before it disengages.`,
  ].filter((objection) => objection !== false);
  return {
    allowed: objections.length === 0,
    withinRange: (min ?? max) === undefined ? null : !tooLow && !tooHigh,
    withinMaxTorque: maxTorqueNm === undefined ? null : !unprotected,
    objections,
  };
}

/** The lowest setpoint in force at any time from `from` to `to`: the load above it was cut off by the coupling. */
export function knownUpTo(
  versions: readonly Version[],
  unit: Setpoint['unit'],
  from: Micros,
  to: Micros,
): number | null {
  const setpoints = versions
    .filter(
      (version, index) => version.from <= to && (versions[index + 1]?.from ?? Infinity) > Math.max(from, version.from),
    )
    .flatMap(({ equipment }) => equipment[`setpoint${unit}`] ?? []);
  return setpoints.length > 0 ? Math.min(...setpoints) : null;
}
