import sql from 'sql-template-tag';
import { inUnicodeForm, withoutInvisibles } from '../../platform/i18n/typed-text.js';

// +44 20 7946 0958, (+44) 20 7946 0958, (555) 010-0001 x12
const PHONE_NUMBER = /^(\+|\(\+)?(?=.*\d)[\d ().x/-]{3,30}$/;
// With the minus sign, and the long-vowel mark that a Japanese keyboard types for a hyphen.
const DASH = /[\p{Dash_Punctuation}\u2212\u30fc]/gu;
// Arabic and Persian. The last hexadecimal digit of each one's code is its value.
const EASTERN_DIGIT = /[\u0660-\u0669\u06f0-\u06f9]/g;

/** `phoneKey` in SQL, as the index `users_phone_unique` has it. */
export const STORED_PHONE_KEY = sql`regexp_replace(regexp_replace(phone, '[^0-9]', '', 'g'), '^00', '')`;

/** Keeps a number's layout, in ASCII digits, spaces and hyphens. */
export function normalizePhone(phone: string): string {
  return inUnicodeForm('NFKC', withoutInvisibles(phone))
    .replace(DASH, '-')
    .replace(EASTERN_DIGIT, (digit) => String(digit.charCodeAt(0) % 16))
    .trim();
}

export function isPhoneNumber(phone: string): boolean {
  return PHONE_NUMBER.test(phone);
}

/** What two spellings of one number have in common: the digits, without the `00` that stands for `+`. */
export function phoneKey(phone: string | null | undefined): string | undefined {
  return phone?.replace(/\D/g, '').replace(/^00/, '');
}

/** Whether a number as typed is the stored one. */
export function isSamePhone(typed: string, stored: string | null): boolean {
  return phoneKey(normalizePhone(typed)) === phoneKey(stored);
}
