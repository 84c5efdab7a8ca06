import { parseCookie, stringifySetCookie } from 'cookie';
import type { Settings } from '../../platform/config/settings.js';
import type { GraphqlContext } from '../../platform/graphql/context.js';
import { cookiesSetBy, replaceCookies } from '../../platform/http/exchange.js';

export function readCookie({ request, settings }: GraphqlContext): string | undefined {
  const { cookie } = request.headers;
  return cookie ? parseCookie(cookie)[nameOf(settings)] : undefined;
}

/** Takes the place of what an earlier operation of the request has set. The application's own cookies stay. */
export function writeCookie({ reply, settings }: GraphqlContext, token: string, expiresAt: Date): void {
  const name = nameOf(settings);
  const cookie = stringifySetCookie({
    name,
    value: token,
    // Rather than a date, which the browser would compare with a clock that may be wrong.
    maxAge: Math.max(0, Math.floor((expiresAt.getTime() - Date.now()) / 1000)),
    path: '/',
    httpOnly: true,
    sameSite: 'strict',
    secure: settings.isProduction,
  });
  const others = cookiesSetBy(reply).filter((other) => !other.startsWith(`${name}=`));
  replaceCookies(reply, [...others, cookie]);
}

export function clearCookie(context: GraphqlContext): void {
  writeCookie(context, '', new Date(0));
}

export function hasWrittenCookie({ reply, settings }: GraphqlContext): boolean {
  return cookiesSetBy(reply).some((cookie) => cookie.startsWith(`${nameOf(settings)}=`));
}

/** The prefix keeps a sibling subdomain from planting a session of its own. It needs Secure. */
function nameOf({ isProduction }: Settings): string {
  return isProduction ? '__Host-airside-session' : 'airside-session';
}
