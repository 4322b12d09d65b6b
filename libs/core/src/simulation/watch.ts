import { nextConfirmation } from '../engine/confirmations';
import { evaluate, standing } from '../engine/evaluate';
import { initialState } from '../engine/state';
import type { Timeline } from '../engine/timeline';
import { disengagementsOf, type DisengagementFinding } from '../findings/disengagements';
import type { Finding } from '../findings/findings';
import { rowAfter, slice, type Readings } from '../readings/readings';
import { RULES } from '../rules';
import { SECOND, seconds, type Micros } from '../time';
import { equipmentOf } from './equipment';
import type { Sampling } from './installation';
import { secondOf, timeOf, type Run } from './truth';

/** A fast gateway sends its samples in messages of this length. A slow one sends each as it is read. */
const MESSAGE: Micros = seconds(0.09);

export interface Findings {
  alerts: Finding[];
  disengagements: DisengagementFinding[];
}

/** What a user would have seen at one moment. */
export interface Look {
  atS: number;
  /** Those that are final, then those that stand. */
  findings: Findings;
  /** The disengagement, by its time, whose job a fitter had to finish just now because the readings had not ended it. */
  finishedByHand?: Micros;
}

/** Feeds a run to the engine as a live gateway would, and looks at the findings after each message. */
export function* watch(run: Run, sampling: Sampling): Generator<Look> {
  const version = { from: 0, equipment: equipmentOf(run.configuration), installedAt: 0 };
  const timeline: Timeline = { rules: RULES, versions: [version], interventions: [], voided: [] };
  const final: Finding[] = [];
  const rounds = run.truth.backAtWorkS.map(timeOf);
  let state = initialState();

  for (const { at, readings } of messages(run, run.periodS < 60)) {
    if (readings) {
      const evaluation = evaluate(timeline, state, readings);
      state = evaluation.state;
      final.push(...evaluation.findings);
    }
    // As analysis does: what a rule waits for is recorded once its time has passed without a reading.
    const confirmation = nextConfirmation(timeline, state, sampling === 'sparkplug');
    if (confirmation && confirmation.at <= at + 1) timeline.interventions.push(confirmation);
    else if (!readings) continue;
    const alerts = final.concat(standing(timeline, state));
    const disengagements = disengagementsOf(alerts);

    let finishedByHand: Micros | undefined;
    if (at >= rounds[0]) {
      finishedByHand = disengagements.find((trip) => trip.reengagedAt === null && trip.at < rounds[0])?.at;
      if (finishedByHand) timeline.interventions.push({ kind: 'reengagement', at: at + 1, tripAt: finishedByHand });
      rounds.shift();
    }
    yield { atS: secondOf(at), findings: { alerts, disengagements }, finishedByHand };
  }
}

/** With `ticking`, each second without readings gives a message without them. */
function* messages(run: Run, ticking: boolean): Generator<{ at: Micros; readings?: Readings }> {
  const { times } = run.readings;
  for (let row = 0; row < times.length;) {
    const end = rowAfter(run.readings, times[row] + MESSAGE);
    yield { at: times[end - 1], readings: slice(run.readings, row, end) };
    const next = times[end] ?? timeOf(run.seconds);
    if (ticking) for (let at = times[end - 1] + SECOND; at < next; at += SECOND) yield { at };
    row = end;
  }
}
