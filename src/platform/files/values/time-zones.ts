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

/** A fixed offset in milliseconds ahead of UTC, or an IANA zone whose offset depends on the date. */
export type TimeZone = { offset: number; zone?: undefined } | { zone: string; offset?: undefined };

const ianaNames = new Set<string>();

/** `UTC`, `CET`, `ET` or `Europe/Berlin`, in any case. */
export function timeZoneNamed(written: string): TimeZone | undefined {
  const name = written.trim().toLowerCase();
  const hours = OFFSETS.get(name);
  if (hours !== undefined) return { offset: hours * 3_600_000 };
  const zone = REGIONS.get(name) ?? (name.includes('/') && isIanaName(name) ? name : undefined);
  return zone === undefined ? undefined : { zone };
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
