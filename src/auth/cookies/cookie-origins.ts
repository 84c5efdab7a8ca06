import type { IncomingHttpHeaders } from 'node:http';
import type { Settings } from '../../platform/config/settings.js';

export const TRANSPORT_HEADER = 'x-session-transport';

// Browsers keep a Secure cookie from these without TLS.
const LOOPBACK_HOST = /^(localhost|.+\.localhost|127(\.\d+){3}|\[::1\])$/;

export type CookieRefusal = 'COOKIE_NEEDS_HTTPS' | 'COOKIE_ORIGIN_NOT_ALLOWED';

/**
 * Why the page behind a request may neither use the cookie nor get one, if it may not. SameSite is not enough, since
 * it lets a sibling subdomain through; nor is CORS, which hides an answer but does not stop a form or a WebSocket.
 */
export function cookieRefusal(headers: IncomingHttpHeaders, settings: Settings): CookieRefusal | undefined {
  const { origin } = headers;
  if (origin === undefined) return isOwnWithoutOrigin(headers) ? undefined : 'COOKIE_ORIGIN_NOT_ALLOWED';
  // A sandboxed frame's origin is `null`.
  if (!URL.canParse(origin)) return 'COOKIE_ORIGIN_NOT_ALLOWED';
  const page = new URL(origin);
  if (settings.isProduction && !isSecure(page)) return 'COOKIE_NEEDS_HTTPS';
  return isTrusted(page, headers, settings) ? undefined : 'COOKIE_ORIGIN_NOT_ALLOWED';
}

/** A link, an image and a page's GET to its own server have no Origin. */
function isOwnWithoutOrigin(headers: IncomingHttpHeaders): boolean {
  const site = headers['sec-fetch-site'];
  // Only a script can add a header, and a script of another origin cannot leave Origin out.
  return site === undefined ? TRANSPORT_HEADER in headers : site === 'same-origin';
}

function isTrusted(page: URL, headers: IncomingHttpHeaders, settings: Settings): boolean {
  const site = headers['sec-fetch-site'];
  // The browser would drop the cookie, even for an origin that is listed.
  if (site === 'cross-site') return false;
  // The browser's word holds behind a proxy that rewrites Host.
  const isOwn = site === undefined ? page.host === headers.host : site === 'same-origin';
  if (isOwn) return true;
  return page.origin === new URL(settings.PUBLIC_URL).origin || settings.CORS_ORIGINS.includes(page.origin);
}

function isSecure({ protocol, hostname }: URL): boolean {
  return protocol === 'https:' || LOOPBACK_HOST.test(hostname);
}
