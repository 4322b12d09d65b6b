import { resolveConfiguration, type Equipment } from '@cw/core/configuration/index';
import { referenceLimit, scaleWarning } from '@cw/core/configuration/plausibility';
import { versionAt, withoutVoided, type VoidedRange } from '@cw/core/engine/timeline';
import { countValues, withoutOutranked } from '@cw/core/readings/counts';
import { lastTime, noReadings, rowAfter, type Readings } from '@cw/core/readings/readings';
import { SIGNALS } from '@cw/core/readings/signals';
import { toIso, type Micros } from '@cw/core/time';
import type { StoredCoupling } from '@cw/store/couplings/coupling-store';
import { DamagedReadings } from '@cw/store/readings/stored-bytes';
import { counted } from '@cw/tables/readings';
import type { CouplingPreview } from './import.schemas';

const FIRST_VALUES = 5;
const SKIP_PAGES = 8;

/** NaN for no readings. */
function spanOf(readings: Readings): Micros {
  return lastTime(readings) - readings.times[0];
}

export function equipmentOf({ versions }: StoredCoupling, at: Micros): Equipment {
  return resolveConfiguration(versionAt(versions, at).configuration).equipment;
}

/** What becomes of values. */
export class Outcome {
  accepted = 0;
  stored = 0;
  bad = 0;
  voided = 0;
  outranked = 0;
  /** Why some values could not be held against the stored ones. */
  unchecked?: string;

  /** Says why values will never show. `repeated` is the number that gave way within the file. */
  warnings(repeated = 0): string[] {
    const stands = 'Of two values at the same time, the larger stands.';
    return [
      repeated > 0 && `Ignored: ${counted(repeated, 'value')} with the same time as another in the file. ${stands}`,
      this.outranked > 0 &&
        `Ignored: ${counted(this.outranked, 'value')} with the same time as a stored one. ${stands} ${HOW_TO_CORRECT}`,
      this.voided > 0 && `Ignored: ${counted(this.voided, 'value')} in a range that was voided. ${HOW_TO_CORRECT}`,
      this.unchecked && `Not all values could be compared with the stored ones. ${this.unchecked}`,
    ].filter((warning) => typeof warning === 'string');
  }
}

const HOW_TO_CORRECT = 'To correct a value, void it and enter the right one at a time outside the voided range.';

/** One coupling's part in an import: holds its new readings against the stored ones, and keeps a preview of them. */
export class ImportTarget {
  private accepted = 0;
  private range = { from: Infinity, to: -Infinity };
  private readonly signals: CouplingPreview['signals'] = [];
  /** One scan serves all blocks, since they come oldest first. */
  private scan?: { pages: AsyncGenerator<Readings>; held: Readings; passed: Micros; done: boolean };

  constructor(
    readonly coupling: StoredCoupling,
    private readonly voids: VoidedRange[],
    private readonly storedFrom: (time: Micros) => AsyncGenerator<Readings>,
  ) {}

  async take(readings: Readings, outcome: Outcome): Promise<void> {
    if (readings.times.length === 0) return;
    const unvoided = withoutVoided(readings, this.voids);
    const standing = await this.againstStored(unvoided).catch((error: unknown) => {
      // Damage among the old readings is no reason to refuse new ones.
      if (!(error instanceof DamagedReadings)) throw error;
      outcome.unchecked = error.message;
      this.pause();
      return unvoided;
    });
    const [all, outsideVoids, shown] = [readings, unvoided, standing].map(countValues);
    outcome.voided += all.good + all.bad - outsideVoids.good - outsideVoids.bad;
    outcome.outranked += outsideVoids.good + outsideVoids.bad - shown.good - shown.bad;
    outcome.accepted += shown.readings;
    outcome.stored += shown.good;
    outcome.bad += shown.bad;
    this.accepted += shown.readings;
    this.range = {
      from: Math.min(this.range.from, readings.times[0]),
      to: Math.max(this.range.to, lastTime(readings)),
    };
    readings.columns.forEach((column, signal) => column && this.sample(readings.times, column, signal));
  }

  /** Gives back the memory of the scan. */
  pause(): void {
    this.scan = undefined;
  }

  preview(): { preview: CouplingPreview; warnings: string[] } {
    const { id } = this.coupling;
    const equipment = equipmentOf(this.coupling, this.range.to);
    const found = this.signals.filter(({ first }) => first.length > 0);
    const signals = found.map((one) => {
      const limit = referenceLimit(one.signal, equipment);
      return { ...one, limit: limit ? { name: limit.name, value: limit.value } : null };
    });
    const warnings = found.flatMap(({ signal, min, max }) => {
      const warning = scaleWarning(signal, [min, max], equipment);
      return warning ? `${id}: ${warning}` : [];
    });
    const [from, to] = [toIso(this.range.from), toIso(this.range.to)];
    return { preview: { id, accepted: this.accepted, from, to, signals }, warnings };
  }

  private sample(times: Micros[], column: number[], signal: number): void {
    const seen = (this.signals[signal] ??= {
      signal: SIGNALS[signal],
      first: [],
      min: Infinity,
      max: -Infinity,
      limit: null,
    });
    let { min, max } = seen;
    for (let row = 0; row < column.length; row++) {
      const value = column[row];
      if (!Number.isFinite(value)) continue;
      if (seen.first.length < FIRST_VALUES) seen.first.push({ ts: toIso(times[row]), value });
      if (value < min) min = value;
      if (value > max) max = value;
    }
    Object.assign(seen, { min, max });
  }

  /** The readings without the values that give way to stored ones. */
  private async againstStored(readings: Readings): Promise<Readings> {
    const [from, to] = [readings.times[0], lastTime(readings)];
    if (!this.scan || from <= this.scan.passed) {
      this.scan = { pages: this.storedFrom(from), held: noReadings(), passed: -Infinity, done: false };
    }
    const { scan } = this;
    let standing = withoutOutranked(readings, scan.held);
    let skippedTo = -Infinity;
    while (!scan.done && lastTime(scan.held) < to) {
      // An inspector's rows are months apart, and the scan skips what a gateway sent between them.
      const next = readings.times[rowAfter(readings, lastTime(scan.held))];
      const far = next - lastTime(scan.held) > spanOf(scan.held) * SKIP_PAGES;
      if (far && next > skippedTo) scan.pages = this.storedFrom((skippedTo = next));
      const page = await scan.pages.next();
      if (page.done) scan.done = true;
      else if (page.value.times.length > 0) standing = withoutOutranked(standing, (scan.held = page.value));
    }
    scan.passed = to;
    return standing;
  }
}
