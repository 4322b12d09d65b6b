import { Lifetime } from '@cw/runtime/lifetime';
import { Log } from '@cw/runtime/log';
import type { Settings } from '@cw/runtime/settings';
import { StartupError } from '@cw/runtime/startup-error';

/** Runs `work`, then stops all that it started. `stopped` resolves at Ctrl-C, and rejects if a part fails for good. */
export async function withLifetime<Result>(
  settings: Settings,
  work: (lifetime: Lifetime, stopped: Promise<void>) => Promise<Result>,
): Promise<Result> {
  const lifetime = new Lifetime(new Log(settings.CW_LOG_LEVEL));
  const stopped = new Promise<void>((resolve, reject) => {
    // npm passes Ctrl-C on, so it comes twice: the handlers stay, and a repeat does not cut the shutdown short.
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => resolve());
    void lifetime.failure.then((error) => reject(new StartupError(error.message)));
  });
  stopped.catch(() => {});
  // A library's stray rejection during an outage must not end a process that has readings in hand.
  process.on('unhandledRejection', (error) => lifetime.log.error(error, 'Unhandled rejection'));
  try {
    return await work(lifetime, stopped);
  } finally {
    await lifetime.stop();
  }
}

/** The work's result, unless the command is stopped first. */
export function unless<Result>(stopped: Promise<void>, work: Promise<Result>): Promise<Result> {
  return Promise.race([work, stopped.then(() => Promise.reject(new StartupError('Interrupted.')))]);
}
