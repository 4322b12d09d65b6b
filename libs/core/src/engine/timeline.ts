import type { Equipment } from '../equipment/equipment';
import { NONE, rowAfter, type Readings } from '../readings/readings';
import { SIGNAL, type Signal } from '../readings/signals';
import type { Micros } from '../time';
import type { RuleSet, Slot } from './rule-set';

export interface Version {
  /** In force from this time until the next version's. The first holds from the beginning. */
  from: Micros;
  equipment: Equipment;
  /** Earlier readings are not judged. */
  installedAt: Micros;
  /** The engine keeps here which rules apply. */
  applying?: { rules: RuleSet; equipment: Equipment; slots: readonly Slot[] };
}

/** What happened beside the readings, and bears on what they mean. */
export type Intervention =
  | { kind: 'replacement'; at: Micros }
  /** `tripAt` names the disengagement, so that a job never ends one that its fitter did not know of. */
  | { kind: 'reengagement'; at: Micros; tripAt: Micros }
  /** The reading of this time was entered by a person. */
  | { kind: 'hand-reading'; at: Micros }
  /**
   * Nothing had arrived for the time between `after` and `at`. With `values-held`, a live link showed that the last
   * values still stood. A late reading for that time makes it void.
   */
  | { kind: 'values-held' | 'stream-paused'; at: Micros; after: Micros };

/** Values of one signal that a person struck out, both ends included. */
export interface VoidedRange {
  signal: Signal;
  from: Micros;
  to: Micros;
}

/** What people have said about a coupling. With its readings and the rules, this decides its history. */
export interface Timeline {
  rules: RuleSet;
  /** By id, for the rules that came with an upgrade: the time from which they judge. */
  ruleStarts?: Record<string, Micros>;
  /** In order of `from`; never empty. */
  versions: Version[];
  /** In order of `at`. */
  interventions: Intervention[];
  voided: VoidedRange[];
}

export function versionAt<V extends { from: Micros }>(versions: readonly V[], time: Micros): V {
  let index = versions.length - 1;
  while (index > 0 && versions[index].from > time) index--;
  return versions[index];
}

export function withoutVoided(readings: Readings, voided: readonly VoidedRange[]): Readings {
  const { times } = readings;
  let { columns } = readings;
  for (const { signal, from, to } of voided) {
    const column = columns[SIGNAL[signal]];
    if (!column || to < times[0] || from > times[times.length - 1]) continue;
    if (column === readings.columns[SIGNAL[signal]]) columns = columns.with(SIGNAL[signal], column.slice());
    columns[SIGNAL[signal]]!.fill(NONE, rowAfter(readings, from - 1), rowAfter(readings, to));
  }
  return columns === readings.columns ? readings : { times, columns };
}
