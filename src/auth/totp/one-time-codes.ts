/** RFC 6238 as every authenticator app has it: SHA-1, six digits, 30 seconds. */
import { Secret, TOTP } from 'otpauth';

const SECRET_BYTES = 20;
// One step either way, for a clock that is a little off and for the time that typing takes.
const WINDOW = 1;
const SIX_DIGITS = /^\d{6}$/;

export function newSecret(): string {
  return new Secret({ size: SECRET_BYTES }).base32;
}

export function uriOf(secret: string, issuer: string, email: string): string {
  return new TOTP({ secret, issuer, label: email }).toString();
}

/** Apps show `123 456`, and some keyboards type full-width digits. */
export function withoutLayout(code: string): string {
  return code.normalize('NFKC').replace(/[\s-]/g, '');
}

export function looksLikeOneTimeCode(code: string): boolean {
  return SIX_DIGITS.test(withoutLayout(code));
}

export function latestAcceptedStep(): number {
  return TOTP.counter() + WINDOW;
}

/** The step whose code this is, if it is a current one and later than `lastStep`. */
export function stepOf(code: string, secret: string, lastStep = 0): number | null {
  if (!looksLikeOneTimeCode(code)) return null;
  const totp = new TOTP({ secret });
  const timestamp = Date.now();
  const offset = totp.validate({ token: withoutLayout(code), timestamp, window: WINDOW });
  if (offset === null) return null;
  const step = totp.counter({ timestamp }) + offset;
  return step > lastStep ? step : null;
}
