import { OutdatedStatement } from './statements.js';

const NETWORK_CODES = /^(ECONN\w+|ETIMEDOUT|EPIPE|ENOTFOUND|ENOENT|EAI_AGAIN|E(HOST|NET)UNREACH)$/;
// SQLSTATE: connection lost, out of resources, cancelled or shutting down, deadlock.
const TRANSIENT_STATES = /^(08|53|57|40001|40P01)/;
// The driver and the pools give these no code.
const TRANSIENT_MESSAGES =
  /Connection terminated|connection error and is not queryable|timeout exceeded when trying to connect|Timeout acquiring a connection|timeout expired|Connection ended unexpectedly/;

/** Whether the database, rather than the request, is at fault, so that the same request may work later. */
export function isDatabaseUnavailable(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  if (mayWorkOnNewConnection(error)) return true;
  const code = String((error as { code?: unknown }).code);
  return NETWORK_CODES.test(code) || TRANSIENT_STATES.test(code) || TRANSIENT_MESSAGES.test(error.message);
}

/** The statement changed nothing, and its connection has been retired. */
export function mayWorkOnNewConnection(error: unknown): boolean {
  return error instanceof OutdatedStatement || isReadOnlyRefusal(error);
}

export function isReadOnlyRefusal(error: unknown): boolean {
  const { code, routine } = error as { code?: string; routine?: string };
  // A standby refuses an unlogged table, such as the rate limits', before it sees that the statement writes.
  const isUnloggedOnStandby = code === '0A000' && routine === 'get_relation_info';
  return code === '25006' || isUnloggedOnStandby;
}
