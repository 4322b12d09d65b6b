import { IANAZone } from 'luxon';
import { DAY, parseIso, SECOND, wrongClock, type Micros } from '../time';

/** Clocks change only on a quarter of an hour. */
const STEP = 900 * SECOND;
const MAX_REMEMBERED = 1000;

/** Reads times that have no offset as those of one time zone. */
export class LocalTimes {
  private readonly zone: IANAZone;
  private readonly offsets = new Map<number, Micros>();

  constructor(readonly name: string) {
    this.zone = IANAZone.create(name);
  }

  /** In the hour that autumn repeats, it is the later time, unless that is yet to come. NaN in the hour that spring skips. */
  read(text: string, arrivedAt: Micros): Micros {
    const wall = parseIso(`${text.trim()}Z`);
    if (Number.isNaN(wall)) return NaN;
    const times = [wall - this.offsetAt(wall - DAY), wall - this.offsetAt(wall + DAY)].filter(
      (time) => time + this.offsetAt(time) === wall,
    );
    return times.findLast((time) => !wrongClock(time, arrivedAt)) ?? times.at(0) ?? NaN;
  }

  private offsetAt(time: Micros): Micros {
    const step = Math.floor(time / STEP);
    if (!this.offsets.has(step)) {
      if (this.offsets.size === MAX_REMEMBERED) this.offsets.clear();
      this.offsets.set(step, Math.round(this.zone.offset((step * STEP) / 1000) * 60) * SECOND);
    }
    return this.offsets.get(step)!;
  }
}
