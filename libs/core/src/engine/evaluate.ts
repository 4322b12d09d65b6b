import { BAD, lastTime, signalsOf, type Readings } from '../readings/readings';
import { judgeAlignment } from '../rules/alignment';
import { judgeConditions } from '../rules/conditions';
import { endUnchecked } from './episodes';
import { judgeLoad } from '../rules/load';
import { judgeQuality } from '../rules/quality';
import { endTrip, judgeTrips, reportTrip } from '../rules/trips';
import { forgetOlderUnit, judgeWear } from '../rules/wear';
import { seconds, type Micros } from '../time';
import { isCalm, passOver, worstOf } from './calm';
import { noFindings, type Findings } from '../findings/findings';
import type { Fold } from './fold';
import { copyState, type State } from './state';
import { versionAt, withoutVoided, type Intervention, type Timeline, type Version } from './timeline';

export interface Evaluation {
  state: State;
  /** The findings that these readings made final. `standing` gives the others. */
  findings: Findings;
}

/**
 * Folds readings, all later than `before.at`, into the state. Pure: however the readings are cut into calls, the last
 * state and the sum of the findings are the same.
 */
export function evaluate(timeline: Timeline, before: State, readings: Readings): Evaluation {
  const state = copyState(before);
  const findings = noFindings();
  advance(timeline, state, readings, findings);
  return { state, findings };
}

/** As `evaluate`, but it changes the state and adds to the findings that it is given. */
export function advance(timeline: Timeline, state: State, readings: Readings, findings: Findings): void {
  const counting = withoutVoided(readings, timeline.voided);
  const { times, columns } = counting;
  const fold = startFold(timeline, state, findings);
  const { values, valueTimes } = state;
  const signals = signalsOf(readings);
  let change = nextChange(timeline, state.at);

  for (let row = 0; row < times.length; row++) {
    const time = times[row];
    let good = 0;
    let bad = 0;
    for (let rest = signals; rest !== 0; rest &= rest - 1) {
      const signal = lowestSignal(rest);
      const value = columns[signal]![row];
      if (value > BAD) good |= 1 << signal;
      else if (value === BAD) bad |= 1 << signal;
    }
    if (good === 0 && bad === 0) continue;

    for (; change <= time; change = nextChange(timeline, change)) applyChanges(fold, timeline, change);
    fold.time = state.at = time;
    fold.fresh = good;
    for (let rest = good; rest !== 0; rest &= rest - 1) {
      const signal = lowestSignal(rest);
      values[signal] = columns[signal]![row];
      valueTimes[signal] = time;
    }
    if (good !== 0) state.readings++;
    if (time < fold.installedAt) continue;

    judgeQuality(fold, bad);
    if (good === 0) continue;
    judgeLoad(fold, bad);
    judgeTrips(fold);
    judgeAlignment(fold);
    judgeWear(fold);
    judgeConditions(fold);

    if (row === 0 && change > lastTime(counting) && staysCalm(timeline, fold, counting)) {
      passOver(fold, counting);
      row = times.length - 2;
    }
  }
}

function staysCalm(timeline: Timeline, fold: Fold, readings: Readings): boolean {
  const worst = worstOf(fold, readings);
  return worst !== undefined && isCalm(evaluate(timeline, fold.state, worst).state);
}

/** The findings that later readings may still change, with the effect of work done since the last reading. */
export function standing(timeline: Timeline, state: State): Findings {
  if (state.episodes.length === 0 && !state.trip) return noFindings();
  const fold = startFold(timeline, copyState(state), noFindings());
  const lastWork = timeline.interventions.at(-1)?.at ?? state.at;
  for (let change = nextChange(timeline, state.at); change <= lastWork; change = nextChange(timeline, change)) {
    applyChanges(fold, timeline, change);
  }
  for (const { alert } of fold.state.episodes) fold.closed.alerts.push(alert);
  if (fold.state.trip) reportTrip(fold.state.trip, fold.closed);
  return fold.closed;
}

function lowestSignal(bits: number): number {
  return 31 - Math.clz32(bits & -bits);
}

function startFold(timeline: Timeline, state: State, closed: Findings): Fold {
  const { equipment, installedAt } = versionAt(timeline.versions, state.at);
  return { time: state.at, fresh: 0, equipment, installedAt, state, closed };
}

function nextChange({ versions, interventions }: Timeline, after: Micros): Micros {
  let next = Infinity;
  for (let index = versions.length - 1; index > 0 && versions[index].from > after; index--) next = versions[index].from;
  for (let index = interventions.length - 1; index >= 0 && interventions[index].at > after; index--) {
    next = Math.min(next, interventions[index].at);
  }
  return next;
}

function applyChanges(fold: Fold, timeline: Timeline, time: Micros): void {
  fold.time = time;
  const version = versionAt(timeline.versions, time);
  if (version.from === time) applyVersion(fold, version);
  for (const intervention of timeline.interventions)
    if (intervention.at === time) applyIntervention(fold, intervention);
}

function applyVersion(fold: Fold, { equipment, installedAt }: Version): void {
  fold.equipment = equipment;
  fold.installedAt = installedAt;
  forgetOlderUnit(fold, installedAt);
  endUnchecked(fold);
  const cannotTrip = equipment.setpointNm === undefined && equipment.setpointN === undefined;
  if (cannotTrip) endTrip(fold);
}

function applyIntervention(fold: Fold, intervention: Intervention): void {
  if (intervention.kind === 'replacement') {
    forgetOlderUnit(fold, intervention.at);
    endTrip(fold);
    return;
  }
  const trip = fold.state.trip?.disengagement;
  // Late readings may have moved the trip a little since its job was finished.
  if (trip && trip.at <= intervention.tripAt + seconds(fold.equipment.limits.bounceS)) endTrip(fold);
}
