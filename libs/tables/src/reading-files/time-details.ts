import { InvalidInput } from '@cw/core/invalid-input';
import { DAY, type Micros, SECOND } from '@cw/core/time';
import { parseEither } from '../cells/numbers';
import { quoted, textOf } from '../sheets/sheet';
import type { Columns } from './columns';
import { elapsedUnitOf } from './elapsed';
import type { Mapping } from './mapping';
import { SHIFT, stampOf, type TimeColumns, type TimePart } from './time-columns';

const MINUTE = 60 * SECOND;
const part = (words: string): RegExp => new RegExp(`^(time(stamp)?|ts|zeit)?(${words})$`);
/** Each counts up to `within`. */
const PARTS: { name: RegExp; each: Micros; within: Micros }[] = [
  { name: /^(hour|hr|hh|stunde)$/, each: 60 * MINUTE, within: DAY + MINUTE },
  { name: /^(minutes?|minuten)$/, each: MINUTE, within: 60 * MINUTE },
  { name: /^(seconds?|secs?|ss|sekunden?|sek)$/, each: SECOND, within: MINUTE },
  {
    name: part('ms|msecs?|mseconds?|msek|millis?|millitm|millisecs?|milliseconds?|millisekunden?'),
    each: 1000,
    within: SECOND,
  },
  { name: part('[uμ]s|[uμ]secs?|micros|microseconds?|mikrosekunden?'), each: 1, within: SECOND },
  { name: part('ns|nsecs?|nanos|nanoseconds?'), each: 0.001, within: SECOND },
  { name: /^((fraction(al)?|frac)(of)?|sub(?=s))(secs?|seconds?)?$/, each: SECOND, within: SECOND },
];

/** The columns that hold what the time leaves out. One whose values are too large for that is something else. */
function findParts(columns: Columns, time: TimeColumns): TimePart[] {
  const clocks = columns.rows.map(({ cells }) => stampOf(cells, time)?.clock?.sinceMidnight ?? 0);
  return PARTS.flatMap(({ name, each, within }) => {
    if (clocks.some((clock) => clock % within !== 0)) return [];
    const limit = within / each;
    const column = columns.free.find((free) => {
      const { key, unit = '' } = columns.headings[free];
      if (!name.test(key) && !(key.length !== 2 && name.test(key + unit.toLowerCase()))) return false;
      const counts = columns.sample(free).map((cell) => parseEither(textOf(cell)));
      return counts.filter((count) => count >= 0 && count < limit).length > 0.9 * counts.length;
    });
    columns.claim(column, 'time');
    return column === undefined ? [] : { column, each, limit };
  });
}

/** Whether 06:00-14:00 and its like are shifts. An offset from UTC is at most 12 hours back, and hardly varies. */
function areShifts(columns: Columns, { stamp, clock }: TimeColumns, { timezone }: Mapping): boolean {
  const column = clock ?? stamp;
  const spans = columns.sample(column).flatMap((cell) => {
    const [, hour, minute, dash, endHour, endMinute] = SHIFT.exec(textOf(cell)) ?? [];
    return dash ? { cell, dash, from: +hour + +minute / 60, to: +endHour + +endMinute / 60 } : [];
  });
  const ends = spans.map(({ to }) => to);
  if (spans.some(({ dash, to }) => dash !== '-' || to > 12) || Math.max(...ends) - Math.min(...ends) > 1) return true;
  const isLog = new Set(ends).size === 1 && spans.some(({ from }) => from !== spans[0].from);
  if (spans.length === 0 || isLog || spans.some(({ from, to }) => (to - from + 24) % 24 > 12)) return false;
  if (!/^\d{4}-/.test(textOf(spans[0].cell)) || timezone !== undefined) return true;
  throw new InvalidInput(
    'timezone',
    `Column ${quoted(columns.nameOf(column))}: ${quoted(spans[0].cell)} may be a shift, or a time with its offset from ` +
      'UTC. For a shift, set timezone. For an offset, write the time with its seconds.',
  );
}

/** Adds what the first rows show about a time: shifts, columns for its smaller parts, a time of day left empty. */
export function withTimeDetails(columns: Columns, found: TimeColumns, mapping: Mapping): TimeColumns {
  const { stamp, clock } = found;
  if (
    clock !== undefined &&
    elapsedUnitOf(columns, clock) &&
    !columns.sample(clock).some((cell) => /[:T]/.test(textOf(cell)))
  ) {
    const name = columns.nameOf(clock);
    throw new InvalidInput(
      'start',
      `Column ${quoted(name)} counts elapsed time, and is no time of day. Set ts=${name}, and start to the time of the first row.`,
    );
  }
  const dates = columns.sample(stamp).map(textOf);
  const clockOptional = clock !== undefined && new Set(dates).size >= dates.length / 4;
  const time = { ...found, shifts: areShifts(columns, found, mapping), clockOptional };
  const parts = findParts(columns, time);
  return parts.length > 0 ? { ...time, parts } : time;
}
