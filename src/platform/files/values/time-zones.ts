import { anyOf, inOrder } from '../patterns.js';
import { HOUR, MINUTE } from './time-units.js';

/** Names that follow daylight saving. */
const REGIONS = new Map([
  ['et', 'America/New_York'],
  ['ct', 'America/Chicago'],
  ['mt', 'America/Denver'],
  ['pt', 'America/Los_Angeles'],
]);

/** Hours ahead of UTC. CST and IST are left out, because each names several zones. */
const OFFSETS = new Map(
  Object.entries({
    z: 0,
    utc: 0,
    gmt: 0,
    est: -5,
    edt: -4,
    cdt: -5,
    mst: -7,
    mdt: -6,
    pst: -8,
    pdt: -7,
    bst: 1,
    cet: 1,
    cest: 2,
    eet: 2,
    eest: 3,
    sgt: 8,
    hkt: 8,
    jst: 9,
    kst: 9,
    aest: 10,
    aedt: 11,
  }),
);

/** `utc+2` or `gmt -05:00`. */
const OFFSET_AFTER_UTC = /(?:utc|gmt) ?(?<afterUtc>[+-]\d\d?(?::?\d\d)?)/;
/** `+02`, `-0500` or `+02:00 utc`. One digit would be a count of days, as in `00:45+1`. */
const BARE_OFFSET = /(?<bare>[+-]\d\d(?::?\d\d)?)(?: utc)?/;
const WORD_END = /(?![\w:])/;
const LEADING_OFFSET = inOrder(/^ ?/, anyOf(OFFSET_AFTER_UTC, BARE_OFFSET), WORD_END);
/** `cet`, `(et)` or `[europe/berlin]`. */
const LEADING_NAME = inOrder(/^ ?/, /[([]?(?<name>[a-z][a-z_/-]*)[)\]]?/, WORD_END);

/** A fixed offset in milliseconds ahead of UTC, or an IANA zone whose offset depends on the date. */
export type TimeZone = { offset: number; zone?: undefined } | { zone: string; offset?: undefined };

const ianaNames = new Set<string>();

/** `UTC`, `CET`, `ET` or `Europe/Berlin`, in any case. */
export function timeZoneNamed(written: string): TimeZone | undefined {
  const name = written.trim().toLowerCase();
  const hours = OFFSETS.get(name);
  if (hours !== undefined) return { offset: hours * HOUR };
  const zone = REGIONS.get(name) ?? (name.includes('/') && isIanaName(name) ? name : undefined);
  return zone === undefined ? undefined : { zone };
}

/** Splits off the offset or zone that a lower-case text starts with, if any. */
export function takeZone(text: string): { zone?: TimeZone; rest: string } {
  const offset = LEADING_OFFSET.exec(text);
  if (offset) {
    const { afterUtc, bare } = offset.groups!;
    return { zone: { offset: readOffset(afterUtc ?? bare!) }, rest: text.slice(offset[0].length) };
  }
  const named = LEADING_NAME.exec(text);
  const zone = named && timeZoneNamed(named.groups!.name!);
  return zone ? { zone, rest: text.slice(named[0].length) } : { rest: text };
}

/** `+2`, `-0500` or `+05:30`, in milliseconds. NaN for an offset that no zone has. */
export function readOffset(text: string): number {
  const sign = text.startsWith('-') ? -1 : 1;
  const digits = text.slice(1).replace(':', '');
  const hasMinutes = digits.length > 2;
  const hours = Number(hasMinutes ? digits.slice(0, -2) : digits);
  const minutes = hasMinutes ? Number(digits.slice(-2)) : 0;
  if (hours > 14 || minutes > 59) return NaN;
  return sign * (hours * HOUR + minutes * MINUTE);
}

function isIanaName(timeZone: string): boolean {
  if (ianaNames.has(timeZone)) return true;
  try {
    new Intl.DateTimeFormat('en', { timeZone });
  } catch {
    return false;
  }
  ianaNames.add(timeZone);
  return true;
}
