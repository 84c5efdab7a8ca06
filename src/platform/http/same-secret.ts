import { createHash, timingSafeEqual } from 'node:crypto';

/** Takes as long however much of a guess is right. */
export function isSameSecret(given: string, expected: string): boolean {
  return timingSafeEqual(digestOf(given), digestOf(expected));
}

// Equal lengths, as timingSafeEqual needs.
function digestOf(text: string): Buffer {
  return createHash('sha256').update(text).digest();
}
