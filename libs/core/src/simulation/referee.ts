import type { DisengagementFinding } from '../findings/disengagements';
import type { AlertKind, Finding } from '../findings/findings';
import { jobFor } from '../rules/wording';
import type { JobKind } from '../maintenance/job';
import type { Defect } from './installation';
import { overlaps, secondOf, type Run, type SensorFault, type TrueDefect, type TrueTrip } from './truth';
import type { Findings, Look } from './watch';

export const MISTAKES = [
  'missed-trip',
  'false-trip',
  'ended-while-open',
  'false-job',
  'missed-defect',
  'left-open',
  'false-sensor-fault',
] as const;
export type MistakeKind = (typeof MISTAKES)[number];

export const CERTAINTIES = ['confirmed', 'probable'] as const;
export type Certainty = (typeof CERTAINTIES)[number];

export interface Mistake {
  kind: MistakeKind;
  atS: number;
  detail: string;
  certainty?: Certainty;
  /** The sensor fault that was under way. */
  fault?: SensorFault;
  /** The readings allowed no better: that fault could not be told from a real event. */
  excused: boolean;
}

export interface FoundTrip {
  trip: TrueTrip;
  certainty: Certainty;
  /** From the release until a user could see it. */
  delayS: number;
}

export interface Verdict {
  /** As they stood at the end. */
  findings: Findings;
  found: FoundTrip[];
  reported: TrueDefect[];
  mistakes: Mistake[];
}

const REPORTED_BY: Record<Defect, [AlertKind, JobKind]> = {
  seized: ['failed-to-release', 'release-check'],
  'weak-springs': ['early-release', 'release-check'],
  wear: ['wear', 'replace'],
  misalignment: ['misalignment', 'realign'],
};

/** Holds all that a user would have seen against the truth. A mistake counts even if it is taken back later. */
export class Referee {
  private readonly mistakes = new Map<string, Mistake>();
  private readonly firstSeenS = new Map<TrueTrip, number>();
  private readonly falseJobs = new Map<Mistake, Finding>();
  private last: Look = { atS: 0, findings: { alerts: [], disengagements: [] } };
  /** Findings are dated by readings, so their times may be off by this much. */
  private readonly slackS: number;

  constructor(private readonly run: Run) {
    this.slackS = 1.5 * run.periodS + 0.5;
  }

  see(look: Look): void {
    const { disengagements, alerts } = look.findings;
    const before = this.last.findings;
    this.last = look;
    const seen: TrueTrip[] = [];
    for (const found of disengagements) {
      const trip = this.tripOf(found);
      if (trip && !seen.includes(trip)) {
        seen.push(trip);
        this.seeTrip(trip, found, look);
      } else this.seeFalseTrip(found, trip);
    }
    for (const trip of this.firstSeenS.keys()) {
      if (!seen.includes(trip) && look.atS < trip.reengagedAtS)
        this.note('ended-while-open', trip.atS, look.atS, 'the disengagement was withdrawn');
    }
    alerts.forEach((alert, index) => alert === before.alerts[index] || this.seeAlert(alert));
  }

  verdict(): Verdict {
    const { findings } = this.last;
    const found: FoundTrip[] = [];
    for (const trip of this.run.truth.trips) {
      const finding = findings.disengagements.find((candidate) => this.tripOf(candidate) === trip);
      if (finding) found.push({ trip, certainty: certaintyOf(finding), delayS: this.firstSeenS.get(trip)! - trip.atS });
      else if (trip.shownBy.length > 0)
        this.note('missed-trip', trip.atS, trip.atS, `shown by ${trip.shownBy.join(', ')}`);
    }
    const reported: TrueDefect[] = [];
    for (const defect of this.run.truth.defects) {
      const { kind, shown, fromS, toS } = defect;
      const [alertKind, job] = REPORTED_BY[kind];
      const reports = (alert: Finding): boolean =>
        alert.kind === alertKind &&
        jobFor(alert) === job &&
        secondOf(alert.raisedAt) <= toS &&
        secondOf(alert.clearedAt ?? Infinity) >= fromS - this.slackS;
      if (findings.alerts.some(reports)) reported.push(defect);
      else if (shown) this.note('missed-defect', fromS, fromS, kind);
    }
    for (const [mistake, alert] of this.falseJobs) {
      const same = (other: Finding): boolean =>
        other.kind === alert.kind && jobFor(other) === jobFor(alert) && since(other) === since(alert);
      if (findings.alerts.some(same)) continue;
      mistake.detail += ', later withdrawn';
      mistake.excused ||= mistake.fault?.recognisable === 'later';
    }
    return { findings, found, reported, mistakes: [...this.mistakes.values()].sort((a, b) => a.atS - b.atS) };
  }

  private tripOf({ at }: DisengagementFinding): TrueTrip | undefined {
    const atS = secondOf(at);
    return this.run.truth.trips.find((trip) => atS >= trip.atS - this.slackS && atS <= trip.reengagedAtS);
  }

  private seeTrip(trip: TrueTrip, found: DisengagementFinding, { atS, finishedByHand }: Look): void {
    if (!this.firstSeenS.has(trip)) this.firstSeenS.set(trip, atS);
    if (finishedByHand === found.at) this.note('left-open', trip.atS, atS, 'the machine was back at work', found);
    if (found.reengagedAt === null) return;
    const endedS = secondOf(found.reengagedAt);
    if (endedS < trip.reengagedAtS - this.slackS)
      this.note('ended-while-open', trip.atS, endedS, `re-engaged only at ${trip.reengagedAtS.toFixed(1)} s`, found);
  }

  private seeFalseTrip(found: DisengagementFinding, during: TrueTrip | undefined): void {
    const atS = secondOf(found.at);
    const detail = `taken from the ${found.evidence}${during ? ', a second one for one release' : ''}`;
    this.note('false-trip', atS, atS, detail, found);
  }

  private seeAlert(alert: Finding): void {
    const { warranted, sensorFaults } = this.run.truth;
    const atS = since(alert);
    if (alert.kind === 'sensor-fault' && sensorFaults.length === 0)
      this.note('false-sensor-fault', atS, atS, 'every sensor was sound');
    const job = jobFor(alert);
    if (job === null || alert.kind === 'trip') return;
    const isWarranted = warranted.some(
      (real) =>
        real.alert === alert.kind &&
        (real.severity ?? alert.severity) === alert.severity &&
        overlaps(real, atS, Math.min(this.last.atS, secondOf(alert.clearedAt ?? Infinity)) + this.slackS),
    );
    if (isWarranted) return;
    const mistake = this.note(
      'false-job',
      `${job} ${alert.kind} ${atS}`,
      atS,
      `the job ${job}, for the alert ${alert.kind}`,
    );
    if (!this.falseJobs.has(mistake)) this.falseJobs.set(mistake, alert);
  }

  /** Notes a mistake once for each `subject`. */
  private note(
    kind: MistakeKind,
    subject: string | number,
    atS: number,
    detail: string,
    found?: DisengagementFinding,
  ): Mistake {
    const key = `${kind} ${subject}`;
    let mistake = this.mistakes.get(key);
    if (!mistake) {
      const fault = this.run.truth.sensorFaults.findLast((one) => overlaps(one, atS - this.slackS, atS + this.slackS));
      const excused = fault?.recognisable === 'never' && !kind.startsWith('missed');
      mistake = { kind, atS, detail, certainty: found && certaintyOf(found), fault, excused };
      this.mistakes.set(key, mistake);
    }
    return mistake;
  }
}

/** When an alert began to call for its present job. */
function since({ criticalAt, raisedAt }: Finding): number {
  return secondOf(criticalAt ?? raisedAt);
}

function certaintyOf(found: DisengagementFinding): Certainty {
  return found.certainty ?? 'confirmed';
}
