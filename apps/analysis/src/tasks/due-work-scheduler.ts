import { Batcher } from '@cw/runtime/batcher';
import { now } from '@cw/runtime/clock';
import { Handover } from '@cw/runtime/handover/handover';
import { Database } from '@cw/store/database/database';
import { takeDueCouplings } from '@cw/store/jobs/planning';
import { Injectable } from '@nestjs/common';

/** Tells a coupling's analysis, wherever it runs, that there is something to look at. */
@Injectable()
export class DueWorkScheduler {
  private readonly batcher = new Batcher<string>((ids) => {
    const at = now();
    return this.handover.send([...new Set(ids)].map((couplingId) => ({ couplingId, at })));
  });

  constructor(
    private readonly database: Database,
    private readonly handover: Handover,
  ) {}

  /** Passes on at once what the API leaves in the inbox. */
  follow(): void {
    this.database.listener.on('inbox', (couplingId) => {
      if (couplingId !== undefined) this.nudge(couplingId);
    });
  }

  /** Nudges the couplings whose due date, silence or forgotten inbox entry has come. */
  async sweep(again = false): Promise<void> {
    for (const couplingId of await takeDueCouplings(this.database, now(), again)) this.nudge(couplingId);
  }

  /** One that is lost at shutdown is made up for by the next sweep. */
  private nudge(couplingId: string): void {
    this.batcher.add(couplingId).catch(() => {});
  }
}
