import type { Principal } from '@cw/core/access/roles';
import { DEAD_LETTER_REASONS } from '@cw/core/payload/decoded';
import { METRICS, METRICS_CONTENT_TYPE, metricsText, watchProcess } from '@cw/runtime/metrics';
import { Queues } from '@cw/runtime/queues';
import { readBacklog } from '@cw/store/commits/backlog';
import { Database } from '@cw/store/database/database';
import { Controller, StreamableFile } from '@nestjs/common';
import { Caller } from '../http/access';
import { Problem } from '../http/problems';
import { Route } from '../http/route';

/** Served by every role, since each process has counters of its own. */
@Controller('metrics')
export class MetricsController {
  constructor(
    private readonly database: Database,
    private readonly queues: Queues,
  ) {
    watchProcess();
  }

  @Route('GET', '', { needs: 'read', summary: 'Metrics in Prometheus text', answers: 'text/plain' })
  async metrics(@Caller() caller: Principal): Promise<StreamableFile> {
    if (caller.sites) throw new Problem(403, 'The metrics cover all sites. Use a token that is not confined to some.');
    const { deadLetters, queues } = await readBacklog(this.database);
    for (const reason of DEAD_LETTER_REASONS) METRICS.deadLetters.set({ reason }, deadLetters[reason] ?? 0);
    for (const [queue, depth] of Object.entries({ ...queues, ...(await this.queues.depths()) }))
      METRICS.queueDepth.set({ queue }, depth);
    return new StreamableFile(Buffer.from(await metricsText()), { type: METRICS_CONTENT_TYPE });
  }
}
