const NETWORK_CODES = /^(ECONN\w+|ETIMEDOUT|EPIPE|ENOTFOUND|ENOENT|EAI_AGAIN|E(HOST|NET)UNREACH)$/;
// SQLSTATE: connection lost, out of resources, cancelled or shutting down, deadlock, read-only after a failover.
const TRANSIENT_STATES = /^(08|53|57|40001|40P01|25006)/;
// The driver and the pools give these no code.
const TRANSIENT_MESSAGES =
  /Connection terminated|connection error and is not queryable|timeout exceeded when trying to connect|Timeout acquiring a connection|timeout expired|Connection ended unexpectedly/;

/** Whether the database, rather than the request, is at fault, so that the same request may work later. */
export function isDatabaseUnavailable(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  const code = String((error as { code?: unknown }).code);
  return NETWORK_CODES.test(code) || TRANSIENT_STATES.test(code) || TRANSIENT_MESSAGES.test(error.message);
}
