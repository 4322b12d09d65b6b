import type { Log } from '@cw/runtime/log';
import type { Doorkeeper } from './gateway-connection';

const LINES_A_MINUTE = 30;

/** MQTT 3.1.1 cannot tell a client why it was closed, so the log does. A client that keeps trying cannot flood it. */
export function refusalLog(log: Log): Doorkeeper['refused'] {
  let [minute, lines] = [0, 0];
  return ({ message }, from, session) => {
    const thisMinute = Math.floor(Date.now() / 60_000);
    if (thisMinute !== minute) [minute, lines] = [thisMinute, 0];
    if (++lines <= LINES_A_MINUTE)
      log.warn(`Closed an MQTT connection. ${message}`, {
        from,
        tokenName: session?.sender.name,
        clientId: session?.clientId,
      });
  };
}
