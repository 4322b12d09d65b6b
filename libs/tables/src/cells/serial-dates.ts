import { DAY, type Micros, SECOND } from '@cw/core/time';

export const SERIAL_OF_1970 = 25_569;

/**
 * A share of a day as a time. Spreadsheets keep milliseconds at best, and a number that was saved with few decimals
 * stands for the whole second that it was rounded from.
 */
export function dayShareToTime(days: number): Micros {
  const exact = (days - Math.floor(days)) * DAY;
  const second = Math.round(exact / SECOND) * SECOND;
  const error = Math.abs(exact - second);
  if (error < 500 || error <= (DAY / 2) * 10 ** -(String(days).split('.')[1]?.length ?? 0)) return second;
  return Math.round(exact / 1000) * 1000;
}

/** A spreadsheet's count of days as the time on a wall clock, written as if that clock showed UTC. */
export function serialToWallTime(serial: number): Micros {
  return (Math.floor(serial) - SERIAL_OF_1970) * DAY + dayShareToTime(serial);
}
