import { AppError, forbidden } from '../../platform/errors/app-error.js';
import type { GraphqlContext } from '../../platform/graphql/context.js';
import { hasHeaderCredentials } from '../sessions/request-credentials.js';
import type { Viewer } from '../viewer.js';
import { type CookieRefusal, cookieRefusal, TRANSPORT_HEADER } from './cookie-origins.js';
import { clearCookie, hasWrittenCookie, readCookie, writeCookie } from './session-cookie.js';

/** What a request that asks for a cookie means for a sign-in. */
export interface CookieWish {
  /** Why it cannot have one. */
  refusal?: CookieRefusal;
  /** The session in the cookie that a new one would replace. */
  replacedSessionId?: string;
}

// By request, for those whose cookie counted: its session, or null if that has ended.
const cookieSessions = new WeakMap<object, Pick<Viewer, 'sessionId' | 'client'> | null>();

export function checkTransport({ request: { headers }, settings }: GraphqlContext): void {
  const transport = headers[TRANSPORT_HEADER];
  if (transport === undefined) return;
  if (transport !== 'cookie') throw new AppError('BAD_USER_INPUT', 'UNKNOWN_SESSION_TRANSPORT');
  // The session in the headers would have to move into a cookie.
  const refusal = hasHeaderCredentials(headers) && cookieRefusal(headers, settings);
  if (refusal) throw forbidden(refusal);
}

/** The cookie's token, unless the headers have credentials of their own or the page is not trusted. */
export function tokenInCookie(context: GraphqlContext): string | undefined {
  const { headers } = context.request;
  const token = readCookie(context);
  if (!token || hasHeaderCredentials(headers) || cookieRefusal(headers, context.settings)) return undefined;
  return token;
}

export function noteCookieSession({ request }: GraphqlContext, viewer: Viewer | null): void {
  cookieSessions.set(request, viewer);
}

export function cookieWishOf(context: GraphqlContext): CookieWish | undefined {
  if (!asksForCookie(context)) return undefined;
  const { request, settings } = context;
  return {
    refusal: cookieRefusal(request.headers, settings),
    replacedSessionId: cookieSessions.get(request)?.sessionId,
  };
}

/** Whether the session came by cookie or goes to one. No header can take a session out of its cookie. */
export function travelsByCookie(context: GraphqlContext, viewer: Viewer): boolean {
  if (viewer.apiKey) return false;
  // By `client`, since reauthenticating gives a session another id.
  return asksForCookie(context) || cookieSessions.get(context.request)?.client === viewer.client;
}

/** The viewer as resolvers get it: they cannot give away a token that they never see. */
export function withoutCookieToken(context: GraphqlContext, viewer: Viewer): Viewer {
  return travelsByCookie(context, viewer) ? { ...viewer, token: '' } : viewer;
}

/** Only a token that is news is sent, so that a slow answer does not put an old one back. */
export function sendInCookie(context: GraphqlContext, { token, expiresAt }: Viewer): void {
  const { request, reply, settings } = context;
  // A shared cache takes care with Authorization, but not with a cookie.
  reply.header('cache-control', 'no-store');
  // A viewer that was taken from the context has none.
  if (!token || token === readCookie(context)) return;
  const refusal = cookieRefusal(request.headers, settings);
  if (refusal) throw forbidden(refusal);
  writeCookie(context, token, expiresAt);
}

/**
 * For a request that is being refused, which takes no time. The slow answer to a public query
 * could arrive after the next sign-in, and would clear the new cookie.
 */
export function clearDeadCookie(context: GraphqlContext): void {
  const isDead = cookieSessions.get(context.request) === null;
  if (isDead && !hasWrittenCookie(context)) clearCookie(context);
}

function asksForCookie({ request }: GraphqlContext): boolean {
  return request.headers[TRANSPORT_HEADER] === 'cookie';
}
