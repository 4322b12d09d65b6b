import type { Report } from '@cw/core/simulation/report';
import type { SimulationRequest } from '@cw/core/simulation/request';
import { Injectable } from '@nestjs/common';
import { once } from 'node:events';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { Problem } from '../http/problems';

const MAX_WAITING = 8;
const PATIENCE_S = 30;

/** Runs simulations one at a time, each in a thread of its own, so that live readings never wait for one. */
@Injectable()
export class SimulationThread {
  private last: Promise<unknown> = Promise.resolve();
  private waiting = 0;

  run(request: SimulationRequest): Promise<Report> {
    if (this.waiting >= MAX_WAITING)
      throw new Problem(429, `${MAX_WAITING} simulations are waiting already. Try again in a few seconds.`);
    this.waiting++;
    const signal = AbortSignal.timeout(PATIENCE_S * 1000);
    const report = this.last.then(() => simulate(request, signal)).finally(() => this.waiting--);
    this.last = report.catch(() => {});
    return report;
  }
}

async function simulate(request: SimulationRequest, signal: AbortSignal): Promise<Report> {
  const tooSlow = `The simulation was not done within ${PATIENCE_S} s. Try fewer overloads, or when the service is less busy.`;
  if (signal.aborted) throw new Problem(503, tooSlow);
  const worker = new Worker(join(__dirname, 'simulation-worker.js'), {
    workerData: request,
    resourceLimits: { maxOldGenerationSizeMb: 512 },
  });
  try {
    const [report] = (await once(worker, 'message', { signal })) as [Report];
    return report;
  } catch (error) {
    throw signal.aborted ? new Problem(503, tooSlow) : error;
  } finally {
    await worker.terminate();
  }
}
