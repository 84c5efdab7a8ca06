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
