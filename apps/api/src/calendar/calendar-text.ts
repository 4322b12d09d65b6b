import { SECOND, toDate, type Micros } from '@cw/core/time';
import type { JobRow } from '@cw/store/jobs/job';
import ical, { ICalEventStatus, ICalEventTransparency } from 'ical-generator';
import { DateTime } from 'luxon';

const EVENT_LENGTH = 3600 * SECOND;
const REFRESH_S = 900;
const PRIORITY = { urgent: 1, high: 3, normal: 5 };

export type CalendarJob = JobRow & { name: string | null; timezone: string };

/** iCalendar text has an escape for a line break and none for any other control character. */
function printable(text: string): string {
  return text.replace(/\r\n?|[\u0085\u2028\u2029]/g, '\n').replace(/[^\P{Cc}\n\t]/gu, ' ');
}

function description(job: CalendarJob): string {
  const due = DateTime.fromJSDate(toDate(job.dueAt), { zone: job.timezone }).toFormat('yyyy-MM-dd HH:mm');
  const lines = [
    job.reason,
    `Due: ${due} (${job.timezone})`,
    `State: ${job.state}`,
    job.assignee !== null && `Assignee: ${job.assignee}`,
    job.externalId !== null && `External id: ${job.externalId}`,
    job.note !== null && `Note: ${job.note}`,
    '',
    ...job.checklist.map((step, index) => `${index + 1}. ${step}`),
  ];
  return lines.filter((line) => line !== false).join('\n');
}

function statusOf({ state }: JobRow): ICalEventStatus {
  if (state === 'cancelled') return ICalEventStatus.CANCELLED;
  return state === 'open' ? ICalEventStatus.TENTATIVE : ICalEventStatus.CONFIRMED;
}

/** One event a job, at the time scheduled or else when it is due. Times are UTC, which every program turns into its own. */
export function calendarText(jobs: readonly CalendarJob[], now: Micros): string {
  const calendar = ical({ name: 'Coupling Watch', prodId: '//Coupling Watch//Jobs//EN', ttl: REFRESH_S });
  for (const job of jobs) {
    const start = job.scheduledFor ?? job.dueAt;
    const coupling = job.name ? `${job.couplingId} (${job.name})` : job.couplingId;
    calendar.createEvent({
      id: job.id,
      stamp: toDate(now),
      start: toDate(start),
      end: toDate(start + EVENT_LENGTH),
      summary: printable(`${job.kind}: ${coupling}`),
      description: printable(description(job)),
      location: printable(job.site),
      priority: PRIORITY[job.priority],
      status: statusOf(job),
      transparency: ICalEventTransparency.TRANSPARENT,
    });
  }
  return `${calendar.toString()}\r\n`;
}
