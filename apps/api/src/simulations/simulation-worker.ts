import { reportOn } from '@cw/core/simulation/report';
import type { SimulationRequest } from '@cw/core/simulation/request';
import { getPriority, setPriority } from 'node:os';
import { parentPort, workerData } from 'node:worker_threads';

// Elsewhere this would slow the whole process, not one thread.
if (process.platform === 'linux') setPriority(Math.min(19, getPriority() + 5));
parentPort!.postMessage(reportOn(workerData as SimulationRequest));
