/** Times are shown and typed in the browser's time zone, year first. */
type Time = string | number | Date;

export const DAY_MS = 86_400_000;

/** As the value of a `datetime-local` field. */
export function localIso(time: Time): string {
  const date = new Date(time);
  return new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 23);
}

export function day(time: Time | null | undefined): string {
  return time ? localIso(time).slice(0, 10) : '–';
}

export function dateTime(time: Time | null | undefined, to: 'minutes' | 'seconds' = 'minutes'): string {
  if (!time) return '–';
  return localIso(time)
    .slice(0, to === 'minutes' ? 16 : 19)
    .replace('T', ' ');
}

export function clock(time: Time): string {
  return localIso(time).slice(11, 19);
}

/**
 * The API writes the times within its texts in UTC, which would disagree with the times shown beside them.
 * A quoted one is a sender's own, and stays.
 */
export function withLocalTimes(text: string): string {
  return text.replace(/(?<!")\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?Z/g, (iso) =>
    Date.parse(iso) ? dateTime(iso) : iso,
  );
}

export function duration(seconds: number | null | undefined): string {
  if (seconds === null || seconds === undefined) return '–';
  if (seconds < 90) return `${Math.round(seconds)} s`;
  if (seconds < 90 * 60) return `${Math.round(seconds / 60)} min`;
  if (seconds < 48 * 3600) return `${Math.round(seconds / 360) / 10} h`;
  return `${Math.round(seconds / 86_400)} days`;
}

export function secondsSince(time: Time): number {
  return (Date.now() - new Date(time).getTime()) / 1000;
}

export function ago(time: Time): string {
  const seconds = secondsSince(time);
  if (Math.abs(seconds) < 5) return 'just now';
  return seconds > 0 ? `${duration(seconds)} ago` : `in ${duration(-seconds)}`;
}
