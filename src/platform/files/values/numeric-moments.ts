import type { Moment } from './moment.js';
import { DAY, SECOND } from './time-units.js';

const SPREADSHEET_EPOCH = Date.UTC(1899, 11, 30);

/** `46122` or `46122.6`, which covers 1982 to 2091. */
const SPREADSHEET_DAYS = /^[3-6]\d{4}([.,]\d+)?$/;
const UNIX_SECONDS = /^[12]\d{9}([.,]\d+)?$/;
const UNIX_MILLISECONDS = /^[12]\d{12}$/;
const YYYYMMDDHH = /^20[0-3]\d[01]\d[0-3]\d{3}$/;

/** Unix seconds or milliseconds, or a spreadsheet's count of days. */
export function readNumericMoment(text: string): Moment | undefined {
  const count = Number(text.replace(',', '.'));
  if (SPREADSHEET_DAYS.test(text)) return fromSpreadsheetDays(count);
  // Don't read YYYYMMDDHH as Unix seconds.
  if (YYYYMMDDHH.test(text)) return undefined;
  if (UNIX_SECONDS.test(text)) return fromInstant(Math.round(count * SECOND));
  if (UNIX_MILLISECONDS.test(text)) return fromInstant(count);
  return undefined;
}

/** The fraction is the time of day, to the nearest second. */
function fromSpreadsheetDays(count: number): Moment {
  const day = SPREADSHEET_EPOCH + Math.floor(count) * DAY;
  const seconds = Math.round((count % 1) * (DAY / SECOND));
  return { day, time: Number.isInteger(count) ? undefined : seconds * SECOND };
}

function fromInstant(instant: number): Moment {
  const time = instant % DAY;
  return { day: instant - time, time, offset: 0 };
}
