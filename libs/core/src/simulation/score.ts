import { installationName, type Installation } from './installation';
import { Random } from './random';
import { MISTAKES, Referee, type Mistake, type MistakeKind, type Verdict } from './referee';
import { simulate } from './simulate';
import { INSTALLATIONS } from './test-plant';
import type { Run } from './truth';
import { watch } from './watch';

export interface Counts extends Record<MistakeKind, number> {
  /** All releases, and those of them that the readings can show. */
  releases: number;
  trips: number;
  /** Releases that were found, shown or not, by the certainty that they were given. */
  confirmed: number;
  probable: number;
  /** Of the false trips, those that were called only probable. */
  falseProbable: number;
  /** False trips and false jobs that one bad value caused. */
  fromOneValue: number;
  /** Those that the readings can show. */
  defects: number;
  /** Mistakes that the readings left no way to avoid. No other count holds them. */
  excused: number;
  longestDelayS: number;
}

export interface ScoredRun {
  installation: Installation;
  seed: number;
  counts: Counts;
  mistakes: Mistake[];
}

/** Runs the rules over a simulated run, and holds what they say against its truth. */
export function judge(run: Run, { sampling }: Installation): Verdict {
  const referee = new Referee(run);
  for (const look of watch(run, sampling)) referee.see(look);
  return referee.verdict();
}

export function countsOf({ truth }: Run, { found, mistakes }: Verdict): Counts {
  const counted = mistakes.filter(({ excused }) => !excused);
  const count = <T>(items: T[], test: (item: T) => unknown): number => items.filter(test).length;
  const byKind = MISTAKES.map((kind) => [kind, count(counted, (mistake) => mistake.kind === kind)]);
  return {
    releases: truth.trips.length,
    trips: count(truth.trips, ({ shownBy }) => shownBy.length),
    confirmed: count(found, ({ certainty }) => certainty === 'confirmed'),
    probable: count(found, ({ certainty }) => certainty === 'probable'),
    ...(Object.fromEntries(byKind) as Record<MistakeKind, number>),
    falseProbable: count(counted, ({ kind, certainty }) => kind === 'false-trip' && certainty === 'probable'),
    fromOneValue: count(counted, ({ kind, fault }) => (kind === 'false-trip' || kind === 'false-job') && fault?.single),
    defects: count(truth.defects, ({ shown }) => shown),
    excused: mistakes.length - counted.length,
    longestDelayS: Math.max(0, ...found.filter(({ trip }) => trip.shownBy.length).map(({ delayS }) => delayS)),
  };
}

/** Of at least one run. */
export function totalOf(runs: readonly { counts: Counts }[]): Counts {
  const total = { ...runs[0].counts };
  for (const { counts } of runs.slice(1)) {
    for (const name of Object.keys(total) as (keyof Counts)[])
      total[name] = name === 'longestDelayS' ? Math.max(total[name], counts[name]) : total[name] + counts[name];
  }
  return total;
}

/** Goes round the installations, with new figures for each run, until the readings have shown so many trips. */
export function scorePlant(seed: number, trips: number, installations = INSTALLATIONS): ScoredRun[] {
  const runs: ScoredRun[] = [];
  let shown = 0;
  while (shown < trips) {
    const shownBefore = shown;
    for (const installation of installations) {
      const runSeed = new Random(seed, runs.length, installationName(installation)).whole(0, 999_999_999);
      const run = simulate(installation, runSeed);
      const verdict = judge(run, installation);
      const counts = countsOf(run, verdict);
      runs.push({ installation, seed: runSeed, counts, mistakes: verdict.mistakes });
      shown += counts.trips;
      if (shown >= trips) return runs;
    }
    // In a round without a trip to show, each run counts as one, so that there is an end.
    if (shown === shownBefore) shown += installations.length;
  }
  return runs;
}
