import { type Micros, SECOND } from '@cw/core/time';
import type { Cell } from '../sheets/sheet';
import { parseEither } from './numbers';
import { dayShareToTime } from './serial-dates';

export interface Clock {
  sinceMidnight: Micros;
  /** Absent where the text does not tie the time to UTC. */
  offset?: Micros;
}

const MAX_CLOCK_CHARS = 64;
const HOUR = 3600 * SECOND;
const ZONE_HOURS: Record<string, number> = { z: 0, utc: 0, gmt: 0, cet: 1, mez: 1, cest: 2, mesz: 2 };

/** 0, 0.5, 0,25, 0.427083 and 6.9E-04. */
const DAY_SHARE = /^0([.,]\d{3,}(e-\d+)?)?$|^0[.,]\d$|^0,\d\d$|^[1-9][.,]?\d*e-\d+$/i;
const CLOCK = new RegExp(
  [
    /^(?:(\d{1,2})[:.](\d\d)(?:[:.](\d\d))?|(\d\d)(\d\d)(\d\d))/, // 10:15, 10.15.00, 101500
    /(?:(?<=\d\d[:.]?\d\d[:.]?\d\d|:\d\d:\d\d)(?:[.,](\d{1,20})|:(\d{3})))?/, // a fraction, only after seconds
    / *(?:uhr|h)?/,
    / *(?:([ap])\.?m\.?)?/,
    / *(z|utc|gmt|ces?t|mes?z)?/,
    / *(?:([-+])(\d\d?)(?::?(\d\d))?(?: [a-z]{3,4})?)?$/, // +01:00, +0100 CET
  ]
    .map(({ source }) => source)
    .join(''),
  'i',
);

/** Nearly every row has this form, and reading it by position takes a fraction of the time. */
const USUAL_CLOCK = /^(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:[.,]\d{1,6})?Z?$/;

function usualClock(text: string): Clock {
  const digit = (at: number): number => text.charCodeAt(at) - 48;
  const pair = (at: number): number => digit(at) * 10 + digit(at + 1);
  const isUtc = text.endsWith('Z');
  const end = text.length - (isUtc ? 1 : 0);
  let micros = 0;
  for (let at = 9; at < 15; at++) micros = micros * 10 + (at < end ? digit(at) : 0);
  return { sinceMidnight: ((pair(0) * 60 + pair(3)) * 60 + pair(6)) * SECOND + micros, offset: isUtc ? 0 : undefined };
}

/** A time of day: text, or a spreadsheet's share of a day. */
export function parseClock(cell: Cell): Clock | undefined {
  if (typeof cell === 'string' && USUAL_CLOCK.test(cell)) return usualClock(cell);
  if (typeof cell !== 'string' || DAY_SHARE.test(cell)) {
    const days = typeof cell === 'object' ? cell.value : typeof cell === 'string' ? parseEither(cell) : cell;
    return days >= 0 && days < 1 ? { sinceMidnight: dayShareToTime(days) } : undefined;
  }
  const wholeHour = /^([01]?\d|2[0-4]) *uhr$/i.exec(cell);
  if (wholeHour) return { sinceMidnight: +wholeHour[1] * HOUR };
  // 0.25 may be a quarter of a day or 25 past midnight.
  const match = cell.length <= MAX_CLOCK_CHARS && !/^0\.\d\d$/.test(cell) ? CLOCK.exec(cell) : null;
  if (!match) return undefined;
  const [minute, second] = [+(match[2] ?? match[5]), +(match[3] ?? match[6] ?? 0)];
  const [fraction, half, zone, sign] = [match[7] ?? match[8], match[9], match[10], match[11]];
  let hour = +(match[1] ?? match[4]);
  if (half && hour > 12) return undefined;
  if (half) hour = (hour % 12) + (half.toLowerCase() === 'p' ? 12 : 0);
  if (minute > 59 || second > 60 || hour > (minute + second === 0 ? 24 : 23)) return undefined;
  const micros = fraction ? Math.round(+fraction * 10 ** (6 - fraction.length)) : 0;
  const sinceMidnight = ((hour * 60 + minute) * 60 + second) * SECOND + micros;
  if (sign) {
    const [hours, minutes] = [+match[12], +(match[13] ?? 0)];
    if (hours > (sign === '-' ? 12 : 18) || minutes > 59) return undefined;
    return { sinceMidnight, offset: (sign === '-' ? -1 : 1) * (hours * 60 + minutes) * 60 * SECOND };
  }
  return { sinceMidnight, offset: zone ? ZONE_HOURS[zone.toLowerCase()] * HOUR : undefined };
}
