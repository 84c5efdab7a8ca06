import { randomUUID } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';

const PLAIN_ID = /^[\w.=-]{8,64}$/;

/** A load balancer's id is kept, so that its log and ours can be joined. */
export function requestIdOf({ headers }: { headers: IncomingHttpHeaders }): string {
  const id = headers['x-request-id'];
  return typeof id === 'string' && PLAIN_ID.test(id) ? id : randomUUID();
}
