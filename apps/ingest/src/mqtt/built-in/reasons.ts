import type { Verdict } from '@cw/store/dead-letters/dead-letters';

/** MQTT 5's reason codes. */
export const CODE = {
  success: 0x00,
  noMatchingSubscribers: 0x10,
  noSubscriptionExisted: 0x11,
  unspecified: 0x80,
  malformedPacket: 0x81,
  protocolError: 0x82,
  unsupportedVersion: 0x84,
  invalidClientId: 0x85,
  badCredentials: 0x86,
  notAuthorized: 0x87,
  serverUnavailable: 0x88,
  shuttingDown: 0x8b,
  badAuthenticationMethod: 0x8c,
  keepAliveTimeout: 0x8d,
  sessionTakenOver: 0x8e,
  invalidTopicName: 0x90,
  packetIdNotFound: 0x92,
  invalidTopicAlias: 0x94,
  packetTooLarge: 0x95,
  quotaExceeded: 0x97,
  noSharedSubscriptions: 0x9e,
} as const;

/** Why a connection or a message is refused, for an MQTT 5 client and for the log. */
export interface Reason {
  code: number;
  message: string;
}

/** What ends a connection. */
export class Violation extends Error implements Reason {
  constructor(
    readonly code: number,
    message: string,
  ) {
    super(message);
  }
}

/** MQTT 3.1.1 has these few, and only for CONNACK. */
export const RETURN_CODES = new Map<number, number>([
  [CODE.success, 0],
  [CODE.unsupportedVersion, 1],
  [CODE.invalidClientId, 2],
  [CODE.serverUnavailable, 3],
  [CODE.badCredentials, 4],
]);

/**
 * A dead letter is kept and can be replayed, so its code is no failure: some gateways send a failed message again for
 * ever, and nothing behind it. Only one for another site fails.
 */
export function reasonOf({ reason, message }: Verdict): Reason {
  const unheard = reason === 'bad-topic' || reason === 'unknown-coupling';
  const code = reason === 'forbidden' ? CODE.notAuthorized : unheard ? CODE.noMatchingSubscribers : CODE.success;
  return { code, message: `${reason}: ${message}` };
}
