import type { Settings } from '@cw/runtime/settings';
import { StartupError } from '@cw/runtime/startup-error';
import { createServer, type Server, type Socket } from 'node:net';
import { createServer as createTlsServer } from 'node:tls';

const HANDSHAKE_MS = 10_000;
/** A client that has finished sending may still be waiting for its acknowledgements. */
const OPTIONS = { noDelay: true, allowHalfOpen: true };

/** With a certificate in the settings, the MQTT port takes TLS only. */
export function mqttListener(settings: Settings, welcome: (socket: Socket) => void): Server {
  const { CW_TLS_CERT_FILE: cert, CW_TLS_KEY_FILE: key } = settings;
  if (!cert) return createServer(OPTIONS, welcome);
  try {
    return createTlsServer({ cert, key, ...OPTIONS, handshakeTimeout: HANDSHAKE_MS }, welcome).on(
      'tlsClientError',
      (_error, socket) => socket.destroy(),
    );
  } catch (error) {
    throw new StartupError(
      `CW_TLS_CERT_FILE and CW_TLS_KEY_FILE must name a PEM certificate and its unencrypted key (${(error as Error).message}).`,
    );
  }
}
