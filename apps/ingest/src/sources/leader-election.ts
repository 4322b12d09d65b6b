import type { Lifetime } from '@cw/runtime/lifetime';
import type { Listener } from '@cw/store/database/listener';

const SPARKPLUG_HOST_LOCK = 72707461;
const TRY_EVERY_MS = 1000;

/**
 * Of the ingests on one plant's broker, only one can be the Sparkplug host: aliases and `seq` need all of a node's
 * messages. The others stand by. `changed` hears when this one becomes the host, or finds that it no longer is.
 */
export function electLeader(listener: Listener, lifetime: Lifetime, changed: (leading: boolean) => void): void {
  let [leading, sure, asking] = [false, false, false];
  const ask = async (): Promise<void> => {
    if (asking || (leading && sure)) return;
    asking = true;
    const held = await listener.hold(SPARKPLUG_HOST_LOCK).catch(() => undefined);
    [asking, sure] = [false, held !== undefined];
    if (held !== undefined && held !== leading) changed((leading = held));
  };
  // The lock goes with the database connection.
  listener.on('sources', (id) => (sure &&= id !== undefined));
  const timer = setInterval(() => void ask(), TRY_EVERY_MS).unref();
  lifetime.onStop(() => clearInterval(timer));
  void ask();
}
