import { InvalidInput } from '@cw/core/invalid-input';
import { type Micros, SECOND, toIso } from '@cw/core/time';
import type { WallClock } from '../cells/wall-clock';
import { quoted } from '../sheets/sheet';

const HOUR = 3600 * SECOND;

/** The rows that fall into one repeated hour. */
interface Passage {
  firstRow: number;
  firstWall: Micros;
  rows: number;
  /** The largest step each way between its rows, and the row after that step. */
  up?: { size: Micros; row: number };
  down?: { size: Micros; row: number };
  lastRow: number;
  lastWall: Micros;
  /** The steps into it and out of it. Absent where the file begins or ends there. */
  stepIn?: Micros;
  stepOut?: Micros;
}

/** Follows the times of a run of rows, to learn which way it goes and where the clock was put back. */
export class RowOrder {
  firstRowBack?: number;
  private last = NaN;
  private current?: Passage;
  private readonly passages = new Map<Micros, Passage>();
  private readonly steps = { up: 0, down: 0 };
  private readonly stepsInPassages = { up: 0, down: 0 };

  constructor(private readonly wallClock: WallClock) {}

  /** `time` is a wall time, or else an instant. */
  see(time: Micros, isWall: boolean, row: number): void {
    const step = time - this.last;
    const way = step > 0 ? 'up' : step < 0 ? 'down' : undefined;
    if (step < 0) this.firstRowBack ??= row;
    const putBackAt = isWall ? this.wallClock.putBackAt(time) : undefined;
    let passage = putBackAt === undefined ? undefined : this.passages.get(putBackAt);
    if (putBackAt !== undefined && !passage) {
      const stepIn = Number.isNaN(step) ? undefined : step;
      passage = { firstRow: row, firstWall: time, rows: 0, lastRow: row, lastWall: time, stepIn };
      this.passages.set(putBackAt, passage);
    }
    const inside = passage !== undefined && passage === this.current;
    if (way) (inside ? this.stepsInPassages : this.steps)[way]++;
    if (this.current && !inside) this.current.stepOut = step;
    if (passage) {
      if (inside && way && Math.abs(step) > (passage[way]?.size ?? 0)) passage[way] = { size: Math.abs(step), row };
      Object.assign(passage, { rows: passage.rows + 1, lastRow: row, lastWall: time });
    }
    [this.last, this.current] = [time, passage];
  }

  /** Whether the rows can be handed on as they come. */
  get oldestFirst(): boolean {
    return this.steps.down === 0 && !this.newestFirst;
  }

  /** Whether all steps outside repeated hours go one way. */
  get sorted(): boolean {
    return this.steps.up === 0 || this.steps.down === 0;
  }

  private get newestFirst(): boolean {
    const { up, down } = this.steps.up === this.steps.down ? this.stepsInPassages : this.steps;
    return down > up;
  }

  /** Whether a row in the hour around `putBackAt` is of the second time round. Undefined if the order does not tell. */
  isSecond(putBackAt: Micros, row: number): boolean | undefined {
    const passage = this.passages.get(putBackAt);
    const { newestFirst } = this;
    if (!passage || !this.mostlySorted) return undefined;
    const hourly = passage.rows === 2 && passage.firstWall === passage.lastWall;
    const turn = hourly ? passage.lastRow : passage[newestFirst ? 'up' : 'down']?.row;
    if (turn !== undefined) return row >= turn !== newestFirst;
    // The hour is passed once. That tells only if the file ends or begins in it, close to its neighbouring row.
    const { stepIn, stepOut } = passage;
    if (stepOut === undefined && Math.abs(stepIn ?? HOUR) < HOUR) return newestFirst;
    return stepIn === undefined && Math.abs(stepOut ?? HOUR) < HOUR ? !newestFirst : undefined;
  }

  private get mostlySorted(): boolean {
    const { up, down } = this.steps;
    return Math.min(up, down) <= Math.max(1, (up + down) / 10);
  }

  /** Refuses the file if `tells` cannot place the rows of some repeated hour. */
  requireTold(column: string, tells: (putBackAt: Micros, row: number) => boolean | undefined): void {
    for (const [putBackAt, { firstRow, firstWall }] of this.passages) {
      if (tells(putBackAt, firstRow) !== undefined) continue;
      throw new InvalidInput(
        'repeatedHour',
        `Row ${firstRow}, column ${quoted(column)}: ${toIso(firstWall).slice(0, 19).replace('T', ' ')} came twice in ` +
          `${this.wallClock.zone.name}, and the order of the rows does not tell which is meant. ` +
          'Set repeatedHour=first (summer time) or repeatedHour=second.',
      );
    }
  }
}
