import type { Page } from '@cw/store/database/pages';
import type { AlertView } from '@cw/store/alerts/alert';
import type { JobView } from '@cw/store/jobs/job';
import type { ApiClient } from '../client/api-client';

/** Prints each alert and job when it appears, and again when its state changes. */
export class Ticker {
  private readonly shown = new Map<string, string>();
  private quiet = false;

  constructor(private readonly api: ApiClient) {}

  /** Takes what there is now as known, so that the history is not printed. */
  async skipHistory(): Promise<void> {
    this.quiet = true;
    await this.printNews();
    this.quiet = false;
  }

  async printNews(): Promise<void> {
    const alerts = await this.api.request<Page<AlertView>>('GET', '/v1/alerts');
    for (const { id, coupling, kind, severity, state, message } of alerts.items.toReversed()) {
      const active = state === 'active';
      this.print(id, 'ALERT', coupling, kind, active ? severity : state, active ? message : '');
    }
    const jobs = await this.api.request<Page<JobView>>('GET', '/v1/jobs');
    for (const { id, coupling, kind, state, dueAt } of jobs.items.toReversed()) {
      this.print(id, 'JOB', coupling, kind, state, state === 'open' ? `Due ${dueAt.slice(0, 10)}.` : '');
    }
  }

  private print(id: string, what: string, coupling: string, kind: string, state: string, text: string): void {
    if (this.shown.get(id) === state) return;
    this.shown.set(id, state);
    if (this.quiet) return;
    const clock = new Date().toTimeString().slice(0, 8);
    console.log(
      [clock, what.padEnd(5), coupling.padEnd(10), kind.padEnd(16), state.padEnd(9), text].join('  ').trimEnd(),
    );
  }
}
