import { valuesOf } from '../flows/person.js';
import type { Assertion } from '../flows/protocol.js';
import type { OidcProvider } from './oidc-options.js';

type Claims = Assertion['claims'];

/** The ID token's claims win. But an address and the mark that it is verified are taken from one place. */
export function mergeClaims({ claims: names }: OidcProvider, idToken: Claims, userInfo: Claims): Claims {
  const { email = 'email', emailVerified = 'email_verified' } = names;
  const sources = [idToken, userInfo].map((claims) => ({
    address: valuesOf(claims, email)[0],
    mark: valuesOf(claims, emailVerified)[0],
  }));
  // An ID token may have the address alone, and leave the mark to UserInfo.
  const complete = sources.find(({ address, mark }) => address && mark);
  const chosen = complete ?? sources.find(({ address }) => address);
  // A mark without an address vouches for nothing, but it can still warn.
  const warning = sources.find(({ mark }) => mark && /^(false|0)$/i.test(mark));
  return { ...userInfo, ...idToken, [email]: chosen?.address, [emailVerified]: (complete ?? warning)?.mark };
}
