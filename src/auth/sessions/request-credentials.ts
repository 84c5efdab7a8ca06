import type { IncomingHttpHeaders } from 'node:http';
import { unescape } from 'node:querystring';
import { normalizeEmail } from '../emails/email-address.js';

// `%41` stays, because an address may have it, and `%00` could not be looked up.
const ENCODED_BEYOND_ASCII = /(%[89a-f][\da-f])+/gi;

export interface RequestCredentials {
  token: string;
  client?: string;
  uid?: string;
}

/**
 * Reads `Authorization: Bearer <JWT>`, the headers `access-token`, `client` and `uid`, or graphql_devise's
 * base64 bearer value. Never the URL, which ends up in logs. As in the gem, a header wins over the bearer value.
 */
export function credentialsIn(headers: IncomingHttpHeaders): RequestCredentials | null {
  const bearer = headers.authorization?.split(' ').at(-1) ?? '';
  const isJwt = bearer.includes('.');
  const packed = isJwt || !bearer ? {} : unpack(bearer);
  const token = textOf(headers['access-token'] ?? (isJwt ? bearer : packed['access-token']));
  if (!token) return null;
  // Node reads header bytes as Latin-1.
  const uidHeader =
    typeof headers.uid === 'string' ? Buffer.from(headers.uid, 'latin1').toString() : undefined;
  return { token, client: textOf(headers.client ?? packed.client), uid: textOf(uidHeader ?? packed.uid) };
}

/** Good or bad. A proxy's `Authorization: Basic` is none. */
export function hasHeaderCredentials(headers: IncomingHttpHeaders): boolean {
  return /^bearer /i.test(headers.authorization ?? '') || credentialsIn(headers) !== null;
}

/** A `uid` may be any spelling of its address, percent-encoded or not. */
export function normalizeUid(uid: string): string {
  return normalizeEmail(uid.replace(ENCODED_BEYOND_ASCII, (encoded) => unescape(encoded)));
}

function unpack(bearer: string): Record<string, unknown> {
  try {
    return Object(JSON.parse(Buffer.from(bearer, 'base64').toString())) as Record<string, unknown>;
  } catch {
    return {};
  }
}

function textOf(value: unknown): string | undefined {
  return typeof value === 'string' && !value.includes('\0') ? value : undefined;
}
