import type { GraphqlContext } from '../../platform/graphql/context.js';
import { sendInCookie, travelsByCookie, withoutCookieToken } from '../cookies/cookie-transport.js';
import { clearCookie } from '../cookies/session-cookie.js';
import { callerOf, setCaller, type Viewer } from '../viewer.js';
import { credentialOf } from './credential.model.js';

export const CREDENTIAL_HEADERS = ['access-token', 'token-type', 'client', 'expiry', 'uid', 'authorization'];

/** Makes the rest of the operation run as this viewer, and tells the client: in its cookie, or in graphql_devise's six headers. */
export function setViewer(context: GraphqlContext, viewer: Viewer | null): void {
  if (!viewer) return removeViewer(context);
  if (travelsByCookie(context, viewer)) sendInCookie(context, viewer);
  else if (viewer.apiKey) removeHeaders(context);
  else sendInHeaders(context, viewer);
  setCaller(context, withoutCookieToken(context, viewer));
}

function removeViewer(context: GraphqlContext): void {
  const leaving = callerOf(context);
  if (leaving && travelsByCookie(context, leaving)) clearCookie(context);
  removeHeaders(context);
  setCaller(context, null);
}

function removeHeaders({ reply }: GraphqlContext): void {
  for (const name of CREDENTIAL_HEADERS) reply.removeHeader(name);
}

function sendInHeaders(context: GraphqlContext, viewer: Viewer): void {
  const { accessToken, tokenType, client, expiry, uid } = credentialOf(viewer);
  const headers = {
    'access-token': accessToken,
    'token-type': tokenType,
    client,
    expiry: String(expiry),
    uid,
  };
  const authorization = `Bearer ${Buffer.from(JSON.stringify(headers)).toString('base64')}`;
  const sent = { ...headers, uid: asHeaderValue(uid), authorization };
  for (const [name, value] of Object.entries(sent)) context.reply.header(name, value);
}

/** Headers are ASCII, so the other characters of an address are percent-encoded. */
function asHeaderValue(uid: string): string {
  return uid.replace(/[^ -~\p{Surrogate}]+/gu, encodeURIComponent);
}
