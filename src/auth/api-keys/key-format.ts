/** A key is `airside_<kind>_<64 hex digits>`. Scanners know it by its prefix, and the kind says which table its owner is in. */
import { randomBytes } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';

const KEY_BYTES = 32;
const BEARER_KEY = /^bearer +(?<key>airside_(?<kind>[a-z\d]+)_[\da-f]{64})$/i;

export interface PresentedKey {
  key: string;
  kind: string;
}

export function newKey(kind: string): string {
  return `airside_${kind}_${randomBytes(KEY_BYTES).toString('hex')}`;
}

/** Reads `Authorization: Bearer <key>`, and no other header. */
export function keyIn({ authorization = '' }: IncomingHttpHeaders): PresentedKey | undefined {
  return BEARER_KEY.exec(authorization)?.groups as PresentedKey | undefined;
}
