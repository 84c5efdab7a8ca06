export const DAY = 86_400_000;

export function money(amount: number, currency: string, maximumFractionDigits?: number): string {
  return amount.toLocaleString(undefined, { style: 'currency', currency, maximumFractionDigits });
}

/** Dates and observed days are the same everywhere, so the reader's zone must not move them. */
export function day(
  date: string | number,
  options: Intl.DateTimeFormatOptions = { dateStyle: 'medium' },
): string {
  return new Date(date).toLocaleDateString(undefined, { ...options, timeZone: 'UTC' });
}

export function moment(instant: string): string {
  return new Date(instant).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
}

export function isoDate(instant: number = Date.now()): string {
  return new Date(instant).toISOString().slice(0, 10);
}

/** Today's date in a time zone, as YYYY-MM-DD. */
export function todayIn(timeZone: string): string {
  const format = new Intl.DateTimeFormat('en-US', {
    timeZone,
    year: 'numeric',
    month: '2-digit',
    day: '2-digit',
  });
  const parts = Object.fromEntries(format.formatToParts().map(({ type, value }) => [type, value]));
  return `${parts.year}-${parts.month}-${parts.day}`;
}

/** UTC days since 1970. */
export function dayNumber(instant: string): number {
  return Math.floor(Date.parse(instant) / DAY);
}

export function dayCount(days: number): string {
  return days === 1 ? '1 day' : `${days} days`;
}
