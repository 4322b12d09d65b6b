/** Codes of the network, of PostgreSQL (connection, resources, shutdown, read-only) and of Prisma's connection layer. */
const CODES = /^(ECONN|EPIPE|ETIMEDOUT|EHOSTUNREACH|ENOTFOUND|08|53|57P|25006|P100|P1017|P2024|P2028)/;
const MESSAGES =
  /connection (terminated|error)|timeout exceeded when trying to connect|database system is|read-only transaction|can't reach database|closed the connection/i;

/** Whether a failure means that the database is away, rather than that the request was wrong. */
export function isUnavailable(error: unknown): boolean {
  const { code = '', message = '' } = (error ?? {}) as { code?: string; message?: string };
  return CODES.test(String(code)) || MESSAGES.test(message);
}

/** Deadlocks, serialization failures and locks that did not come are nobody's fault either. */
const CONFLICTS = /^(40|55P03)/;

/** Whether the same work may well succeed when it is tried again. */
export function isPassing(error: unknown): boolean {
  return isUnavailable(error) || CONFLICTS.test(String((error as { code?: string } | undefined)?.code));
}
